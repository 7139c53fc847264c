//! Waking the long-running processes when something has changed that concerns them.
//!
//! They watch the folder with inotify, for the removal of any file. So they also wake when an overlay's lease or a
//! listener's pipe is removed, or the folder is emptied. Saving a screen is a rename, and does not wake them.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

use super::Folder;

/// A file that is created and removed at once, only for the sake of the event.
pub(super) const WAKE_FILE: &str = "wake";

/// Wakes every process that has a [`ChangeWatcher`] on `folder`.
pub fn wake_all(folder: &Folder) -> Result<()> {
    folder.create(WAKE_FILE)?;
    folder.unlink(WAKE_FILE).map_err(|reason| folder.cannot_write(WAKE_FILE, reason))
}

/// A file that becomes readable when the process should look at the display again.
pub struct ChangeWatcher {
    events: OwnedFd,
    /// The watch descriptor. Another folder under the same path gets another descriptor.
    watch: Option<i32>,
    /// The path that is watched. Any event clears it, since the folder may then have been replaced.
    current: Option<PathBuf>,
}

impl ChangeWatcher {
    pub fn new() -> Result<Self> {
        let events = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK);
        let events = events.context("cannot watch for other calls' changes")?;
        Ok(Self { events, watch: None, current: None })
    }

    /// Watches `folder`. Returns true if a change may have been missed, since the watch is new or the folder has gone.
    pub fn watch(&mut self, folder: &Path) -> bool {
        if self.current.as_deref() == Some(folder) {
            return false;
        }
        let added = inotify::add_watch(&self.events, folder, WatchFlags::DELETE | WatchFlags::DELETE_SELF);
        let is_new = added.ok() != self.watch;
        self.watch = added.ok();
        self.current = added.is_ok().then(|| folder.to_owned());
        is_new || added == Err(rustix::io::Errno::NOENT)
    }

    /// Forgets the events that have come. Call it before looking at the display.
    pub fn clear(&mut self) {
        while rustix::io::read(&self.events, &mut [0; 512]).is_ok() {
            self.current = None;
        }
    }
}

impl AsFd for ChangeWatcher {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.events.as_fd()
    }
}
