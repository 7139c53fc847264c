//! A job as the supervisor has it, and when it is next fetched.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Job;

/// The wait after a first failed fetch. It doubles with each further one, up to the value's own period.
const FIRST_RETRY: Duration = Duration::from_secs(4);
/// The wait before a stream is first started again. It doubles too.
const FIRST_RESTART: Duration = Duration::from_millis(500);
const LONGEST_RESTART: Duration = Duration::from_secs(60);
const MOST_DOUBLINGS: u32 = 24;

/// The right to fetch a job. There is one for each, so a fetch that hangs is never joined by a second.
pub struct Task {
    pub job: Arc<Job>,
    /// When its next fetch is due, or the one under way was.
    pub due: Instant,
    /// How many of its last fetches have failed.
    failures: u32,
}

impl Task {
    pub fn new(job: Arc<Job>, now: Instant) -> Self {
        Self { job, due: now, failures: 0 }
    }

    /// Sets the time of the next fetch. One that has outlasted its period is followed by the next at once.
    pub fn after_fetch(&mut self, period: Duration, has_failed: bool, now: Instant) {
        self.due = (self.due + period).max(now);
        if has_failed {
            self.due = self.due.min(now + self.growing_wait(FIRST_RETRY));
        } else {
            self.failures = 0;
        }
    }

    /// Sets the time at which a stream is started again, after it has run for `lasted`.
    pub fn after_stream(&mut self, lasted: Duration, now: Instant) {
        if lasted >= LONGEST_RESTART {
            self.failures = 0;
        }
        self.due = now + self.growing_wait(FIRST_RESTART).min(LONGEST_RESTART);
    }

    /// Counts a failure, and returns the wait after it.
    fn growing_wait(&mut self, first: Duration) -> Duration {
        let wait = first * (1 << self.failures);
        self.failures = (self.failures + 1).min(MOST_DOUBLINGS);
        wait
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::status::sources::fetch::job::tests::job;

    /// The seconds between a job's fetches, where `put_back` ends each at once.
    fn waits(count: usize, put_back: impl Fn(&mut Task, usize, Instant)) -> Vec<f64> {
        let mut task = Task::new(job("command = 'x'"), Instant::now());
        let wait = |round| {
            let now = task.due;
            put_back(&mut task, round, now);
            (task.due - now).as_secs_f64()
        };
        (0..count).map(wait).collect()
    }

    #[test]
    fn a_failed_fetch_is_tried_again_with_doubling_waits_up_to_its_period() {
        let waits = waits(7, |task, round, now| task.after_fetch(Duration::from_secs(20), round != 5, now));
        assert_eq!(waits, [4.0, 8.0, 16.0, 20.0, 20.0, 20.0, 4.0]);
    }

    #[test]
    fn a_stream_that_keeps_ending_is_started_ever_more_seldom() {
        let waits = waits(9, |task, _, now| task.after_stream(Duration::ZERO, now));
        assert_eq!(waits, [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 60.0, 60.0]);
    }
}
