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
pub use self::fetch::{KillOnExit, OrphanGuard, Process, read_for_parent};
pub use self::message::{FetchOutcome, FileRead, Order, Repetition, Report, SourceId};
use self::sampler::Samplers;
use self::source::Source;
use crate::os::Waker;

pub struct Sources {
    samplers: Samplers,
    /// This is `None` until a configuration has something to fetch.
    fetcher: Option<Fetcher>,
    repetition: Repetition,
    waker: Waker,
}

impl Sources {
    /// `waker` is woken when there are reports to collect.
    pub fn new(repetition: Repetition, waker: Waker) -> Self {
        Self { samplers: Samplers::default(), fetcher: None, repetition, waker }
    }

    /// Starts the fetching thread if one of `sources` needs it. Call it before an order names them, so that none can fail.
    pub fn prepare_for<'a>(&mut self, mut sources: impl Iterator<Item = &'a Source>) -> Result<()> {
        if self.fetcher.is_none() && sources.any(|source| !source.is_sampled()) {
            self.fetcher = Some(Fetcher::start(self.repetition, self.waker.clone())?);
        }
        Ok(())
    }

    pub fn obey(&mut self, order: Order, now: Instant) {
        self.samplers.obey(&order, now);
        if let Some(fetcher) = &self.fetcher {
            fetcher.send(order);
        }
    }

    /// Takes the samples that are due, and returns them with all that has been fetched since the last call.
    pub fn collect(&mut self, now: Instant) -> Vec<Report> {
        let mut reports = self.samplers.collect(now);
        reports.extend(self.fetcher.iter().flat_map(Fetcher::collect));
        reports
    }

    /// When the next samples are due.
    pub fn due(&self) -> Option<Instant> {
        self.samplers.due()
    }
}
