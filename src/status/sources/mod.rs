//! Where readings come from: the machine's own figures, files and commands.
//!
//! This is the only part of `status` that has threads or queries the system, apart from its time zone. It takes [`Order`]s, and gives [`Report`]s
//! of what has happened and when. The store decides what a report means for a value.

pub mod built_in;
mod fetch;
mod message;
pub mod output;
mod sampler;
pub mod source;

use std::time::Instant;

use anyhow::Result;

use self::fetch::Fetcher;
pub use self::fetch::{KillOnExit, read_for_parent};
pub use self::message::{FetchOutcome, FileRead, Order, Repetition, Report, SourceId};
use self::sampler::Samplers;
use crate::os::Waker;

pub struct Sources {
    samplers: Samplers,
    fetcher: Fetcher,
}

impl Sources {
    /// `waker` is woken when there are reports to collect.
    pub fn new(repetition: Repetition, waker: Waker) -> Self {
        Self { samplers: Samplers::default(), fetcher: Fetcher::new(repetition, waker) }
    }

    /// Starts the fetching thread. Call this before an order names a fetched source, so that no order can fail.
    pub fn prepare_to_fetch(&mut self) -> Result<()> {
        self.fetcher.start()
    }

    pub fn obey(&mut self, order: Order, now: Instant) {
        self.samplers.obey(&order, now);
        self.fetcher.send(order);
    }

    /// Takes the samples that are due, and returns them with all that has been fetched since the last call.
    pub fn collect(&mut self, now: Instant) -> Vec<Report> {
        let mut reports = self.samplers.collect(now);
        reports.extend(self.fetcher.collect());
        reports
    }

    /// When the next samples are due.
    pub fn due(&self) -> Option<Instant> {
        self.samplers.due()
    }
}
