//! What the kinds of wired buttons have in common.

use std::os::fd::BorrowedFd;
use std::time::Duration;

use anyhow::Result;
use rustix::time::{ClockId, clock_gettime};

use super::Event;

/// The clock that the kernel stamps edges with.
pub fn now() -> Duration {
    Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default()
}

pub trait ButtonSource {
    /// Adds what has happened to `events`. Returns when to call again, if no file is readable before.
    fn read(&mut self, events: &mut Vec<Event>) -> Result<Option<Duration>>;

    fn files(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }
}
