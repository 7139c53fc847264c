//! Fetches the values that may be slow or hang, so that the screen never waits for one.

mod command;
mod pool;
mod supervisor;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::{Context, Result};

use self::supervisor::{FetchResult, Supervisor};
use super::source::ValueSource;
use crate::os::{Waker, Wakes};

/// The background thread that fetches values, and the channel of its results.
pub struct Fetcher {
    pub jobs: Arc<[ValueSource]>,
    pub answers: Receiver<FetchResult>,
    is_stopped: Arc<AtomicBool>,
    supervisor: Option<(Waker, JoinHandle<()>)>,
}

impl Fetcher {
    /// Starts fetching `jobs`. `notified` is woken when there are answers.
    pub fn start(jobs: Vec<ValueSource>, interval: Duration, notified: Waker) -> Result<Self> {
        let (outbox, answers) = mpsc::channel();
        let mut fetcher = Self { jobs: jobs.into(), answers, is_stopped: Arc::default(), supervisor: None };
        if fetcher.jobs.is_empty() {
            return Ok(fetcher);
        }
        let wakes = Wakes::new()?;
        let (waker, is_stopped) = (wakes.waker(), Arc::clone(&fetcher.is_stopped));
        let mut supervisor = Supervisor::new(Arc::clone(&fetcher.jobs), interval, &wakes);
        let thread = crate::os::spawn(move || {
            while !is_stopped.load(Ordering::SeqCst) {
                supervisor.turn(&wakes, &outbox, &|| notified.wake());
            }
        });
        fetcher.supervisor = Some((waker, thread.context("cannot start fetching the values")?));
        Ok(fetcher)
    }
}

impl Drop for Fetcher {
    /// Returns once every command has been killed.
    fn drop(&mut self) {
        self.is_stopped.store(true, Ordering::SeqCst);
        if let Some((waker, thread)) = self.supervisor.take() {
            waker.wake();
            let _ = thread.join();
        }
    }
}
