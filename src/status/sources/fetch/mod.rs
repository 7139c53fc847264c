//! Fetches the values that may be slow or hang, so that the screen never waits for one.
//!
//! Each is a [`Job`]. One thread, the [`supervisor`], starts them when they are due and watches their processes.

mod command;
mod job;
mod orphans;
mod pool;
mod read;
mod stream;
mod supervisor;
mod task;

use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::{Context, Result};

pub use self::job::Job;
pub use self::read::{BlockingRead, read_for_parent};
use self::supervisor::{Order, Supervisor};
use crate::os::{WakeReceiver, Waker};

/// The handle of the supervisor, which is started when there first is a job.
pub struct Fetcher {
    /// It is woken when a job has news.
    notified: Waker,
    supervisor: Option<(Sender<Order>, Waker, JoinHandle<()>)>,
}

impl Fetcher {
    pub fn new(notified: Waker) -> Self {
        Self { notified, supervisor: None }
    }

    /// Fetches `jobs` from now on. Those that it already has go on undisturbed, and any other that it had is stopped.
    pub fn set_jobs(&mut self, jobs: Vec<Arc<Job>>, interval: Duration) -> Result<()> {
        if self.supervisor.is_none() && !jobs.is_empty() {
            let (sender, orders) = mpsc::channel();
            let wakes = WakeReceiver::new()?;
            let waker = wakes.waker();
            let supervisor = Supervisor::new(wakes, self.notified.clone());
            let thread = crate::os::spawn(move || supervisor.run(&orders))
                .context("cannot start fetching the values")?;
            self.supervisor = Some((sender, waker, thread));
        }
        self.send(Order::SetJobs(jobs, interval));
        Ok(())
    }

    /// Call it after changing which jobs are wanted.
    pub fn note_wanted(&self) {
        self.send(Order::ResumeWanted);
    }

    /// Makes it fetch no job a second time.
    pub fn fetch_only_once(&self) {
        self.send(Order::FetchOnlyOnce);
    }

    fn send(&self, order: Order) {
        if let Some((sender, waker, _)) = &self.supervisor {
            let _ = sender.send(order);
            waker.wake();
        }
    }
}

impl Drop for Fetcher {
    /// Returns once every command has been killed.
    fn drop(&mut self) {
        if let Some((sender, waker, thread)) = self.supervisor.take() {
            drop(sender);
            waker.wake();
            let _ = thread.join();
        }
    }
}
