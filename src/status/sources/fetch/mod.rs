//! Fetches the values that may be slow or hang, so that the screen never waits for one.
//!
//! One thread, the [`supervisor`], starts each [`job`] when it is due and watches it. The main thread cannot do that,
//! because it may block on the display's lock. Reports queue in the [`mailbox`] until the main thread collects them.

mod command;
mod job;
mod mailbox;
mod orphans;
mod pool;
mod read;
mod schedule;
mod stream;
mod supervisor;
mod workers;
mod writer;

use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread::JoinHandle;

use anyhow::{Context, Result};

pub use self::command::Process;
use self::mailbox::Mailbox;
pub use self::orphans::{KillOnExit, OrphanGuard};
pub use self::read::read_for_parent;
use self::supervisor::Supervisor;
use super::{Order, Repetition, Report};
use crate::os::{WakeReceiver, Waker, spawn};

/// The main thread's handle to the running supervisor.
pub struct Fetcher {
    mailbox: Arc<Mailbox>,
    waker: Waker,
    /// The sender of the supervisor's orders, and its thread. Only `drop` takes them.
    supervisor: Option<(Sender<Order>, JoinHandle<()>)>,
}

impl Fetcher {
    /// Starts the supervisor. `notified` is woken when there are reports to collect.
    pub fn start(repetition: Repetition, notified: Waker) -> Result<Self> {
        let (orders, received) = mpsc::channel();
        let wakes = WakeReceiver::new()?;
        let (waker, mailbox) = (wakes.waker(), Arc::new(Mailbox::new(notified)));
        let supervisor = Supervisor::new(wakes, Arc::clone(&mailbox), repetition);
        let thread = spawn(move || supervisor.run(&received)).context("cannot start fetching the values")?;
        Ok(Self { mailbox, waker, supervisor: Some((orders, thread)) })
    }

    pub fn send(&self, order: Order) {
        if let Some((orders, _)) = &self.supervisor {
            let _ = orders.send(order);
            self.waker.wake();
        }
    }

    pub fn collect(&self) -> Vec<Report> {
        self.mailbox.take()
    }
}

impl Drop for Fetcher {
    /// Returns once every command has been killed.
    fn drop(&mut self) {
        if let Some((orders, thread)) = self.supervisor.take() {
            drop(orders);
            self.waker.wake();
            let _ = thread.join();
        }
    }
}
