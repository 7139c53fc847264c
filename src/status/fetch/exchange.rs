//! What the fetching thread and the thread that draws share.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use anyhow::Result;

use crate::status::file::TooOld;
use crate::status::value::Reading;

/// What has become of a job.
pub enum Answer {
    /// A reading, and when it came.
    Good(Reading, Instant),
    /// The fetch has failed. `max_age` may keep the reading before it.
    Failed(anyhow::Error),
    /// A stream's newest line cannot be read, or a file is too old. That replaces the reading before it.
    Unusable(anyhow::Error),
    /// It was due and nothing wanted it, so its last reading is out of date.
    Skipped,
}

impl Answer {
    /// The answer of a fetch that has ended at `now`.
    pub fn of(result: Result<Reading>, now: Instant) -> Self {
        match result {
            Ok(reading) => Self::Good(reading, now),
            Err(failure) if failure.is::<TooOld>() => Self::Unusable(failure),
            Err(failure) => Self::Failed(failure),
        }
    }
}

/// Which jobs the drawing thread wants, and the fetching thread's answers.
pub struct Exchange {
    /// For each job, whether it is to be fetched.
    pub is_wanted: Vec<AtomicBool>,
    /// A job has become wanted.
    pub has_newly_wanted: AtomicBool,
    pub is_stopped: AtomicBool,
    /// No job is to be fetched a second time.
    pub is_one_round: AtomicBool,
    /// The answers that have not been taken, by job and oldest first.
    answers: Mutex<BTreeMap<usize, Vec<Answer>>>,
}

impl Exchange {
    /// An exchange for so many jobs, none of them wanted yet.
    pub fn new(jobs: usize) -> Self {
        let is_wanted = (0..jobs).map(|_| AtomicBool::new(false)).collect();
        Self {
            is_wanted,
            has_newly_wanted: false.into(),
            is_stopped: false.into(),
            is_one_round: false.into(),
            answers: Mutex::default(),
        }
    }

    /// Whether `job` is to be fetched.
    pub fn wants(&self, job: usize) -> bool {
        self.is_wanted[job].load(Ordering::SeqCst)
    }

    /// Adds an answer, and drops those that it outdates, so that nothing piles up while the display is locked.
    /// A failure outdates only other failures, since `max_age` may keep the reading before it.
    pub fn add_answer(&self, job: usize, answer: Answer) {
        let is_failure = |answer: &Answer| matches!(answer, Answer::Failed(_));
        let mut answers = self.answers();
        let of_job = answers.entry(job).or_default();
        of_job.retain(|earlier| is_failure(&answer) && !is_failure(earlier));
        of_job.push(answer);
    }

    /// Takes the answers that have come, by job and oldest first.
    pub fn take_answers(&self) -> BTreeMap<usize, Vec<Answer>> {
        std::mem::take(&mut self.answers())
    }

    fn answers(&self) -> MutexGuard<'_, BTreeMap<usize, Vec<Answer>>> {
        self.answers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
