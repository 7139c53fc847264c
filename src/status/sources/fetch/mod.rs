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

use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread::JoinHandle;

use anyhow::{Context, Result};

use self::mailbox::Mailbox;
pub use self::orphans::KillOnExit;
pub use self::read::read_for_parent;
use self::supervisor::Supervisor;
use super::{Order, Repetition, Report};
use crate::os::{WakeReceiver, Waker};

/// The main thread's handle to the supervisor.
pub struct Fetcher {
    repetition: Repetition,
    mailbox: Arc<Mailbox>,
    /// `None` until a configuration has something to fetch.
    supervisor: Option<SupervisorThread>,
}

struct SupervisorThread {
    orders: Sender<Order>,
    waker: Waker,
    handle: JoinHandle<()>,
}

impl Fetcher {
    /// `notified` is woken when there are reports to collect.
    pub fn new(repetition: Repetition, notified: Waker) -> Self {
        Self { repetition, mailbox: Arc::new(Mailbox::new(notified)), supervisor: None }
    }

    /// Starts the supervisor, unless it is running.
    pub fn start(&mut self) -> Result<()> {
        if self.supervisor.is_none() {
            let (orders, received) = mpsc::channel();
            let wakes = WakeReceiver::new()?;
            let waker = wakes.waker();
            let supervisor = Supervisor::new(wakes, Arc::clone(&self.mailbox), self.repetition);
            let handle = crate::os::spawn(move || supervisor.run(&received))
                .context("cannot start fetching the values")?;
            self.supervisor = Some(SupervisorThread { orders, waker, handle });
        }
        Ok(())
    }

    pub fn send(&self, order: Order) {
        if let Some(supervisor) = &self.supervisor {
            let _ = supervisor.orders.send(order);
            supervisor.waker.wake();
        }
    }

    pub fn collect(&self) -> Vec<Report> {
        self.mailbox.take()
    }
}

impl Drop for Fetcher {
    /// Returns once every command has been killed.
    fn drop(&mut self) {
        if let Some(SupervisorThread { orders, waker, handle }) = self.supervisor.take() {
            drop(orders);
            waker.wake();
            let _ = handle.join();
        }
    }
}
