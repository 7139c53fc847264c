//! When a job next fetches, with exponential backoff after failures.

use std::time::{Duration, Instant};

use crate::config::status::FetchTiming;

/// The backoff after a first failed fetch. It doubles with each further failure, up to the value's `every`.
const FIRST_RETRY: Duration = Duration::from_secs(4);
/// The backoff before a stream's first restart. It doubles up to [`LONGEST_RESTART`].
const FIRST_RESTART: Duration = Duration::from_millis(500);
const LONGEST_RESTART: Duration = Duration::from_secs(60);
/// No try is brought forward for a reading that expires sooner than this.
const LAST_TRY: Duration = Duration::from_secs(1);
const MOST_DOUBLINGS: u32 = 24;

pub struct FetchSchedule {
    /// When the next fetch is due. During a fetch, when that fetch was due.
    pub due: Instant,
    /// The number of consecutive failures.
    failures: u32,
    /// The time from which `max_age` counts: the first failure in a row, or a stream's last line.
    ageing_since: Option<Instant>,
}

impl FetchSchedule {
    pub fn starting_at(now: Instant) -> Self {
        Self { due: now, failures: 0, ageing_since: None }
    }

    /// Schedules the next fetch. If the last one took longer than `every`, the next is due at once.
    pub fn after_fetch(&mut self, timing: FetchTiming, has_failed: bool, now: Instant) {
        self.due = (self.due + timing.every).max(now);
        if has_failed {
            self.due = self.due.min(now + self.next_backoff(FIRST_RETRY));
            self.ageing_since.get_or_insert(now);
            self.try_before_expiry(timing.max_age, now);
        } else {
            (self.failures, self.ageing_since) = (0, None);
        }
    }

    pub fn after_line(&mut self, now: Instant) {
        self.ageing_since = Some(now);
    }

    /// Schedules the restart of a stream that ran for `lasted`. A long run resets the backoff.
    pub fn after_stream(&mut self, lasted: Duration, max_age: Option<Duration>, now: Instant) {
        if lasted >= LONGEST_RESTART {
            self.failures = 0;
        }
        self.due = now + self.next_backoff(FIRST_RESTART).min(LONGEST_RESTART);
        self.try_before_expiry(max_age, now);
    }

    /// Whether a stream has ended before.
    pub fn has_restarted(&self) -> bool {
        self.failures > 0
    }

    /// Brings the next try forward to half way to the end of `max_age`. Otherwise the backoff could let a reading expire
    /// although its source is back.
    fn try_before_expiry(&mut self, max_age: Option<Duration>, now: Instant) {
        let Some((since, max_age)) = self.ageing_since.zip(max_age) else { return };
        let time_left = max_age.saturating_sub(now - since);
        if time_left >= LAST_TRY {
            self.due = self.due.min(now + time_left / 2);
        }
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

    fn timing(max_age: Option<Duration>) -> FetchTiming {
        FetchTiming { every: Duration::from_secs(20), timeout: Duration::from_secs(5), max_age }
    }

    #[test]
    fn tries_come_closer_together_as_the_end_of_max_age_nears() {
        let max_age = Some(Duration::from_secs(20));
        let fetches = waits(7, |schedule, _, now| schedule.after_fetch(timing(max_age), true, now));
        assert_eq!(fetches, [4.0, 8.0, 4.0, 2.0, 1.0, 0.5, 20.0]);
        let restarts = waits(9, |schedule, round, now| {
            if round == 0 {
                schedule.after_line(now);
            }
            schedule.after_stream(Duration::ZERO, max_age, now);
        });
        assert_eq!(restarts, [0.5, 1.0, 2.0, 4.0, 6.25, 3.125, 1.5625, 0.78125, 60.0]);
    }

    #[test]
    fn a_failed_fetch_is_tried_again_with_doubling_waits_up_to_its_period() {
        let waits = waits(7, |schedule, round, now| schedule.after_fetch(timing(None), round != 5, now));
        assert_eq!(waits, [4.0, 8.0, 16.0, 20.0, 20.0, 20.0, 4.0]);
    }

    #[test]
    fn a_stream_that_keeps_ending_is_started_ever_more_seldom() {
        let waits = waits(9, |schedule, _, now| schedule.after_stream(Duration::ZERO, None, now));
        assert_eq!(waits, [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 60.0, 60.0]);
    }
}
