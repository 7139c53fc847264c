//! What the kinds of wired buttons have in common.

use std::os::fd::BorrowedFd;
use std::time::Duration;

use anyhow::Result;

use super::{Event, Oddity};

/// Wired buttons that have been claimed.
pub trait ButtonSource {
    /// Adds what has happened to `events`. Returns when to call again, if no file is readable before.
    fn read(&mut self, events: &mut Vec<Event>) -> Result<Option<Duration>>;

    /// What looks wrong about them now.
    fn oddities(&self) -> Vec<Oddity> {
        Vec::new()
    }

    /// The files that are readable when there is something to read.
    fn files(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }
}
