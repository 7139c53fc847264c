//! When a job next fetches, with exponential backoff after failures.

use std::time::{Duration, Instant};

/// The backoff after a first failed fetch. It doubles with each further failure, up to the value's `every`.
const FIRST_RETRY: Duration = Duration::from_secs(4);
/// The backoff before a stream's first restart. It doubles up to [`LONGEST_RESTART`].
const FIRST_RESTART: Duration = Duration::from_millis(500);
const LONGEST_RESTART: Duration = Duration::from_secs(60);
const MOST_DOUBLINGS: u32 = 24;

pub struct FetchSchedule {
    /// When the next fetch is due. During a fetch, when that fetch was due.
    pub due: Instant,
    /// The number of consecutive failures.
    failures: u32,
}

impl FetchSchedule {
    pub fn starting_at(now: Instant) -> Self {
        Self { due: now, failures: 0 }
    }

    /// Schedules the next fetch. If the last one took longer than `period`, the next is due at once.
    pub fn after_fetch(&mut self, period: Duration, has_failed: bool, now: Instant) {
        self.due = (self.due + period).max(now);
        if has_failed {
            self.due = self.due.min(now + self.next_backoff(FIRST_RETRY));
        } else {
            self.failures = 0;
        }
    }

    /// Schedules the restart of a stream that ran for `lasted`. A long run resets the backoff.
    pub fn after_stream(&mut self, lasted: Duration, now: Instant) {
        if lasted >= LONGEST_RESTART {
            self.failures = 0;
        }
        self.due = now + self.next_backoff(FIRST_RESTART).min(LONGEST_RESTART);
    }

    /// Counts a failure, and returns the backoff that follows it.
    fn next_backoff(&mut self, first: Duration) -> Duration {
        let wait = first * (1 << self.failures);
        self.failures = (self.failures + 1).min(MOST_DOUBLINGS);
        wait
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds between a job's fetches, where `put_back` ends each at once.
    fn waits(count: usize, put_back: impl Fn(&mut FetchSchedule, usize, Instant)) -> Vec<f64> {
        let mut schedule = FetchSchedule::starting_at(Instant::now());
        let wait = |round| {
            let now = schedule.due;
            put_back(&mut schedule, round, now);
            (schedule.due - now).as_secs_f64()
        };
        (0..count).map(wait).collect()
    }

    #[test]
    fn a_failed_fetch_is_tried_again_with_doubling_waits_up_to_its_period() {
        let waits =
            waits(7, |schedule, round, now| schedule.after_fetch(Duration::from_secs(20), round != 5, now));
        assert_eq!(waits, [4.0, 8.0, 16.0, 20.0, 20.0, 20.0, 4.0]);
    }

    #[test]
    fn a_stream_that_keeps_ending_is_started_ever_more_seldom() {
        let waits = waits(9, |schedule, _, now| schedule.after_stream(Duration::ZERO, now));
        assert_eq!(waits, [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 60.0, 60.0]);
    }
}
