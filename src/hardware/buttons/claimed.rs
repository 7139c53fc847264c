//! What the sources of keys have in common.

use std::io::{self, ErrorKind};
use std::os::fd::BorrowedFd;
use std::time::Duration;

use anyhow::Result;

use super::Oddity;
use crate::key::KeyEvent;

/// The keys of one source, which this process has claimed.
pub trait ClaimedKeys {
    /// Adds what has happened to `events`. Returns when to call again, if no file is readable before.
    fn read(&mut self, events: &mut Vec<KeyEvent>) -> Result<Option<Duration>>;

    /// What looks wrong about them now.
    fn oddities(&self) -> Vec<Oddity> {
        Vec::new()
    }

    /// Whether they have been unplugged, so that there is nothing left to read.
    fn have_gone(&self) -> bool {
        false
    }

    /// The files that are readable when there is something to read.
    fn files(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }
}

/// Runs `claim` until its device is not busy, for up to half a second. The kernel can drop a killed reader's lease
/// before it has freed that reader's lines and input devices.
pub(super) fn retry_while_busy<T>(mut claim: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for _ in 0..100 {
        match claim() {
            Err(reason) if reason.kind() == ErrorKind::ResourceBusy => {
                std::thread::sleep(Duration::from_millis(5));
            }
            claimed => return claimed,
        }
    }
    claim()
}
