//! The queue of reports for the main thread. Its size is bounded, however long the display stays locked.

use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::os::{Waker, lock};
use crate::status::sources::{FetchOutcome, Report, SourceId};

/// The most reports queued for one source: the last reading, the first failure after it, and the newest report. The
/// store needs no others to tell the value's state.
const MOST_REPORTS: usize = 3;

pub struct Mailbox {
    waiting: Mutex<BTreeMap<SourceId, Vec<Report>>>,
    notified: Waker,
}

impl Mailbox {
    /// `notified` is woken when there are reports to take.
    pub fn new(notified: Waker) -> Self {
        Self { waiting: Mutex::default(), notified }
    }

    /// Adds `reports`, with one wake-up for them all.
    pub fn post(&self, reports: Vec<Report>) {
        if reports.is_empty() {
            return;
        }
        let mut waiting = lock(&self.waiting);
        for report in reports {
            let earlier = waiting.entry(report.source).or_default();
            earlier.truncate(if outdates_earlier_ones(&report.outcome) { 0 } else { MOST_REPORTS - 1 });
            earlier.push(report);
        }
        drop(waiting);
        self.notified.wake();
    }

    /// Empties the queue. Each source's reports stay in the order in which they came.
    pub fn take(&self) -> Vec<Report> {
        std::mem::take(&mut *lock(&self.waiting)).into_values().flatten().collect()
    }
}

fn outdates_earlier_ones(outcome: &FetchOutcome) -> bool {
    match outcome {
        FetchOutcome::Fetched(_) | FetchOutcome::Line(_) => true,
        FetchOutcome::File(read) => !read.is_empty && read.result.is_ok(),
        FetchOutcome::Failed(_) | FetchOutcome::Skipped => false,
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::os::WakeReceiver;
    use crate::status::data::{Missing, Reading};

    #[test]
    fn the_last_reading_and_the_first_and_the_last_failure_after_it_wait() {
        let (mailbox, start) = (Mailbox::new(WakeReceiver::new().unwrap().waker()), Instant::now());
        for second in 0..100 {
            let outcome = if [3, 7].contains(&second) {
                FetchOutcome::Fetched(Reading::Truth(true))
            } else {
                FetchOutcome::Failed(Missing::Null)
            };
            mailbox.post(vec![Report {
                source: SourceId(1),
                at: start + Duration::from_secs(second),
                outcome,
            }]);
        }
        let seconds: Vec<u64> = mailbox.take().iter().map(|report| (report.at - start).as_secs()).collect();
        assert_eq!(seconds, [7, 8, 99]);
        assert!(mailbox.take().is_empty());
    }
}
