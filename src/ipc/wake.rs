//! Waking the long-running processes when something has changed that concerns them.
//!
//! They watch the folder for the removal of any file. So the end of an overlay, a listener that has
//! gone and an emptied folder wake them by themselves, while the saving of a screen does not.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};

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
    /// The path that is watched, until an event shows that another folder may have taken its place.
    current: Option<PathBuf>,
}

impl ChangeWatcher {
    pub fn new() -> Result<Self> {
        let events = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK);
        Ok(Self {
            events: events.context("cannot watch for other calls' changes")?,
            watch: None,
            current: None,
        })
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
