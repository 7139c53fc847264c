//! What the fetching thread and the thread that draws share.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;

use crate::value::Reading;

/// What has become of a job.
pub enum Answer {
    Fetched(Result<Reading>),
    /// A stream's newest line cannot be read. Unlike a failed fetch, that replaces the reading before it.
    BadLine(anyhow::Error),
    /// It was due and nothing wanted it, so its last reading is out of date.
    Skipped,
}

/// The wishes that go one way, and the answers that go the other.
pub struct Exchange {
    /// For each job, whether it is to be fetched.
    pub is_wanted: Vec<AtomicBool>,
    /// A job has become wanted.
    pub has_new_wishes: AtomicBool,
    pub is_stopped: AtomicBool,
    /// No job is to be fetched a second time.
    pub is_one_round: AtomicBool,
    /// Only each job's newest answer is kept, so that nothing piles up while the display is locked.
    answers: Mutex<BTreeMap<usize, Answer>>,
}

impl Exchange {
    /// An exchange for so many jobs, none of them wanted yet.
    pub fn new(jobs: usize) -> Self {
        let is_wanted = (0..jobs).map(|_| AtomicBool::new(false)).collect();
        Self {
            is_wanted,
            has_new_wishes: false.into(),
            is_stopped: false.into(),
            is_one_round: false.into(),
            answers: Mutex::default(),
        }
    }

    /// Whether `job` is to be fetched.
    pub fn wants(&self, job: usize) -> bool {
        self.is_wanted[job].load(Ordering::SeqCst)
    }

    /// The answers that have not been taken, by job.
    pub fn answers(&self) -> MutexGuard<'_, BTreeMap<usize, Answer>> {
        self.answers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
