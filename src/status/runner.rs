//! The service, joined to the real sources and to the log.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::Instant;

use anyhow::Result;

use crate::os::{self, WakeReceiver, Waker};
use crate::status::program::format::PLACEHOLDER;
use crate::status::program::{Program, Purpose};
use crate::status::service::{Service, ServiceEvent};
use crate::status::sources::{Repetition, Sources};

/// A service, and the sources that carry out its orders.
pub struct Runner {
    service: Service,
    sources: Sources,
    /// This is `--list`, `--all` or `--get`. Each value is fetched once, and failures are printed in the report and not logged.
    is_a_report: bool,
}

impl Runner {
    /// `waker` is woken when [`Self::catch_up`] has reports to collect.
    pub fn new(program: Program, waker: Waker) -> Result<Self> {
        let is_a_report =
            matches!(program.purpose, Purpose::EveryPage | Purpose::EveryValue | Purpose::OneResult);
        let mut sources =
            Sources::new(if is_a_report { Repetition::Once } else { Repetition::WheneverDue }, waker);
        sources.prepare_for(program.values.sources().map(|(_, source)| source))?;
        Ok(Self { service: Service::new(program, Instant::now()), sources, is_a_report })
    }

    pub fn service(&mut self) -> &mut Service {
        &mut self.service
    }

    /// Does the part of a reload that can fail, so that the reload itself cannot.
    pub fn prepare_for(&mut self, program: &Program) -> Result<()> {
        self.sources.prepare_for(program.values.sources().map(|(_, source)| source))
    }

    /// Gives the service all the waiting reports. This repeats, since the resulting orders may be answered at once.
    pub fn catch_up(&mut self, now: Instant) {
        loop {
            let reports = self.sources.collect(now);
            if !self.handle(ServiceEvent::Reports(reports), now) {
                return;
            }
        }
    }

    /// Gives the service `event`. Returns whether that has led to any order.
    pub fn handle(&mut self, event: ServiceEvent, now: Instant) -> bool {
        let orders = self.service.handle(event, now);
        let has_ordered = !orders.is_empty();
        for order in orders {
            self.sources.obey(order, now);
        }
        let warnings = self.service.take_warnings();
        if !self.is_a_report {
            warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        }
        has_ordered
    }

    /// When to catch up again, even if nothing wakes the caller.
    pub fn due(&self) -> Option<Instant> {
        [self.service.due(), self.sources.due()].into_iter().flatten().min()
    }

    /// Passes the result of `--watch` to `print` whenever it changes, until a stop signal of `wakes` or until `end` is readable.
    pub fn watch(
        mut self,
        wakes: &WakeReceiver,
        end: Option<BorrowedFd>,
        print: impl Fn(&str) -> Result<()>,
    ) -> Result<()> {
        let mut printed = None;
        while wakes.stop_signal().is_none() && !end.is_some_and(os::is_readable) {
            self.catch_up(Instant::now());
            let line = self.service.result().map(|result| result.unwrap_or(PLACEHOLDER.to_owned()));
            if let Some(line) = line.filter(|line| printed.as_ref() != Some(line)) {
                print(printed.insert(line))?;
            }
            os::sleep(end.into_iter().chain([wakes.as_fd()]), self.due())?;
            wakes.clear();
        }
        Ok(())
    }

    /// Waits until the service is settled, or for a stop signal of `wakes`. Returns the service, with all commands killed.
    pub fn settle(mut self, wakes: &WakeReceiver) -> Result<Service> {
        loop {
            self.catch_up(Instant::now());
            if self.service.is_settled() || wakes.stop_signal().is_some() {
                return Ok(self.service);
            }
            os::sleep([wakes.as_fd()], self.due())?;
            wakes.clear();
        }
    }
}
