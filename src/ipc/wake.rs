//! Waking the long-running processes when something has changed that concerns them.
//!
//! They watch the folder for the removal of any file. So the end of an overlay, a listener that has
//! gone and an emptied folder wake them by themselves, while the saving of a screen does not.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::Path;

use anyhow::{Context, Result};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

use super::Folder;

/// The file for waking, which exists only for a moment.
const WAKE_FILE: &str = "wake";

/// Wakes every process that has a [`ChangeWatcher`] on `folder`.
pub fn wake_all(folder: &Folder) -> Result<()> {
    folder.create(WAKE_FILE).map(|_| folder.remove(WAKE_FILE))
}

/// A file that becomes readable when the process should look at the display again.
pub struct ChangeWatcher {
    events: OwnedFd,
    /// The kernel's number for the watch. Another folder gets another number.
    watch: Option<i32>,
    /// There has been no event since the watch was set, so the folder is still the same.
    is_current: bool,
}

impl ChangeWatcher {
    /// A watcher that watches nothing yet.
    pub fn new() -> Result<Self> {
        let events = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK);
        Ok(Self {
            events: events.context("cannot watch for other calls' changes")?,
            watch: None,
            is_current: false,
        })
    }

    /// Watches `folder`. Returns true if a change may have been missed, since the watch is new or the folder has gone.
    pub fn watch(&mut self, folder: &Path) -> bool {
        if self.is_current {
            return false;
        }
        let added = inotify::add_watch(&self.events, folder, WatchFlags::DELETE | WatchFlags::DELETE_SELF);
        let is_new = added.ok() != self.watch;
        self.watch = added.ok();
        self.is_current = added.is_ok();
        is_new || added == Err(rustix::io::Errno::NOENT)
    }

    /// Forgets the events that have come. Call it before looking at the display.
    pub fn clear(&mut self) {
        while rustix::io::read(&self.events, &mut [0; 512]).is_ok() {
            self.is_current = false;
        }
    }

    /// Makes the next [`Self::watch`] look the folder up again, as after a change of configuration.
    pub fn forget_folder(&mut self) {
        self.is_current = false;
    }
}

impl AsFd for ChangeWatcher {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.events.as_fd()
    }
}
