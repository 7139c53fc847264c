//! Fetches the values that may be slow or hang, so that the screen never waits for one.

mod command;
mod exchange;
mod orphans;
mod pool;
mod schedule;
mod stream;
mod supervisor;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::{Context, Result};

pub use self::exchange::Answer;
use self::exchange::Exchange;
use self::supervisor::Supervisor;
use super::source::ValueSource;
use crate::os::{WakeReceiver, Waker};

/// The background thread that fetches values. Each value is a job, which goes by its index.
pub struct Fetcher {
    exchange: Arc<Exchange>,
    supervisor: Option<(Waker, JoinHandle<()>)>,
}

impl Fetcher {
    /// Readies the fetching of `jobs`. `notified` is woken when there are answers.
    pub fn start(jobs: Vec<ValueSource>, interval: Duration, notified: Waker) -> Result<Self> {
        let exchange = Arc::new(Exchange::new(jobs.len()));
        if jobs.is_empty() {
            return Ok(Self { exchange, supervisor: None });
        }
        let wakes = WakeReceiver::new()?;
        let waker = wakes.waker();
        let shared = Arc::clone(&exchange);
        let mut supervisor = Supervisor::new(jobs.into(), interval, &wakes);
        let thread = crate::os::spawn(move || {
            while !shared.is_stopped.load(Ordering::SeqCst) {
                supervisor.turn(&wakes, &shared, &notified);
            }
        });
        Ok(Self { exchange, supervisor: Some((waker, thread.context("cannot start fetching the values")?)) })
    }

    /// Says for each job in turn whether it is wanted.
    pub fn want(&self, wanted: impl Iterator<Item = bool>) {
        let mut is_any_new = false;
        for (is_wanted, is_wanted_now) in self.exchange.is_wanted.iter().zip(wanted) {
            is_any_new |= !is_wanted.swap(is_wanted_now, Ordering::SeqCst) && is_wanted_now;
        }
        if !is_any_new {
            return;
        }
        if let Some((waker, _)) = &self.supervisor {
            self.exchange.has_newly_wanted.store(true, Ordering::SeqCst);
            waker.wake();
        }
    }

    /// Makes it fetch no job a second time.
    pub fn fetch_only_once(&self) {
        self.exchange.is_one_round.store(true, Ordering::SeqCst);
    }

    /// The answers that have come, by job and oldest first.
    pub fn take_answers(&self) -> BTreeMap<usize, Vec<Answer>> {
        self.exchange.take_answers()
    }
}

impl Drop for Fetcher {
    /// Returns once every command has been killed.
    fn drop(&mut self) {
        self.exchange.is_stopped.store(true, Ordering::SeqCst);
        if let Some((waker, thread)) = self.supervisor.take() {
            waker.wake();
            let _ = thread.join();
        }
    }
}
