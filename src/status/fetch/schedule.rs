//! When each job is next fetched.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::{Duration, Instant};

use crate::os::next_tick;

/// The wait after a first failed fetch. It doubles with each further one, up to the value's own period.
const FIRST_RETRY: Duration = Duration::from_secs(4);
/// The wait before a stream is first started again. It doubles too.
const FIRST_RESTART: Duration = Duration::from_millis(500);
const LONGEST_RESTART: Duration = Duration::from_secs(60);

/// The jobs that are not being fetched.
pub struct FetchSchedule {
    /// When each job was last due.
    was_due: Vec<Instant>,
    /// How many of each job's last fetches have failed.
    failures: Vec<u32>,
    waiting: BinaryHeap<Reverse<(Instant, usize)>>,
    /// The jobs that are due, and are not wanted.
    pub set_aside: Vec<usize>,
}

impl FetchSchedule {
    /// A schedule for so many jobs, all set aside.
    pub fn new(jobs: usize, now: Instant) -> Self {
        Self {
            was_due: vec![now; jobs],
            failures: vec![0; jobs],
            waiting: BinaryHeap::new(),
            set_aside: (0..jobs).collect(),
        }
    }

    /// Makes due those of the jobs set aside that are now wanted.
    pub fn resume(&mut self, is_wanted: impl Fn(usize) -> bool, now: Instant) {
        let (wanted, others): (Vec<usize>, _) = self.set_aside.iter().partition(|&&job| is_wanted(job));
        self.waiting.extend(wanted.into_iter().map(|job| Reverse((now, job))));
        self.set_aside = others;
    }

    /// When the next job is due.
    pub fn next_due(&self) -> Option<Instant> {
        self.waiting.peek().map(|Reverse((due, _))| *due)
    }

    /// Takes out a job that is due.
    pub fn take_due(&mut self, now: Instant) -> Option<usize> {
        if self.next_due()? > now {
            return None;
        }
        let Reverse((due, job)) = self.waiting.pop()?;
        self.was_due[job] = due;
        Some(job)
    }

    /// Puts back a job that has been fetched.
    pub fn after_fetch(&mut self, job: usize, period: Duration, has_failed: bool, now: Instant) {
        // A fetch that outlasts its period is followed by the next at once.
        let mut due =
            if self.was_due[job] + period < now { now } else { next_tick(self.was_due[job], period, now) };
        if has_failed {
            due = due.min(now + self.growing_wait(job, FIRST_RETRY));
        } else {
            self.failures[job] = 0;
        }
        self.waiting.push(Reverse((due, job)));
    }

    /// Puts back a stream that has ended after running for `lasted`.
    pub fn after_stream(&mut self, job: usize, lasted: Duration, now: Instant) {
        if lasted >= LONGEST_RESTART {
            self.failures[job] = 0;
        }
        let due = now + self.growing_wait(job, FIRST_RESTART).min(LONGEST_RESTART);
        self.waiting.push(Reverse((due, job)));
    }

    /// Counts a failure, and returns the wait after it.
    fn growing_wait(&mut self, job: usize, first: Duration) -> Duration {
        const MOST_DOUBLINGS: u32 = 24;
        let earlier = self.failures[job];
        self.failures[job] = (earlier + 1).min(MOST_DOUBLINGS);
        first * (1 << earlier)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds between a job's fetches, where `put_back` ends each at once.
    fn waits(count: usize, mut put_back: impl FnMut(&mut FetchSchedule, usize, Instant)) -> Vec<f64> {
        let mut now = Instant::now();
        let mut schedule = FetchSchedule::new(1, now);
        schedule.resume(|_| true, now);
        let wait = |round| {
            assert_eq!(schedule.take_due(now), Some(0));
            put_back(&mut schedule, round, now);
            let before = std::mem::replace(&mut now, schedule.next_due().unwrap());
            (now - before).as_secs_f64()
        };
        (0..count).map(wait).collect()
    }

    #[test]
    fn a_failed_fetch_is_tried_again_with_doubling_waits_up_to_its_period() {
        let waits = waits(7, |schedule, round, now| {
            schedule.after_fetch(0, Duration::from_secs(20), round != 5, now)
        });
        assert_eq!(waits, [4.0, 8.0, 16.0, 20.0, 20.0, 20.0, 4.0]);
    }

    #[test]
    fn a_stream_that_keeps_ending_is_started_ever_more_seldom() {
        let waits = waits(9, |schedule, _, now| schedule.after_stream(0, Duration::ZERO, now));
        assert_eq!(waits, [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 60.0, 60.0]);
    }
}
