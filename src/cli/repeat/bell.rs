//! Wakes a long-running command when another process changes the light or starts a timer.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

pub struct Bell {
    changes: OwnedFd,
    /// The file that is watched. It is another file after each ring.
    watched: Option<PathBuf>,
}

impl Bell {
    pub fn new() -> Result<Self> {
        let changes = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)
            .context("cannot watch for changes of the backlight")?;
        Ok(Self { changes, watched: None })
    }

    /// Watches the file that has now taken the place of the one that rang. Call it before the next update.
    pub fn rang(&mut self) {
        while rustix::io::read(&self.changes, &mut [0; 512]).is_ok() {}
        if let Some(file) = self.watched.take() {
            self.watch(&file);
        }
    }

    /// Returns true if the watch is new, and so has missed whatever happened since the last update.
    pub fn watch(&mut self, file: &Path) -> bool {
        if self.watched.as_deref() == Some(file) {
            return false;
        }
        let added = inotify::add_watch(&self.changes, file, WatchFlags::ATTRIB | WatchFlags::DELETE_SELF);
        self.watched = added.ok().map(|_| file.to_owned());
        self.watched.is_some()
    }
}

impl AsFd for Bell {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.changes.as_fd()
    }
}
