//! `hold`.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::Instant;

use anyhow::{Context as _, Result};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

use crate::cli::Context;
use crate::cli::repeat::{Loop, Next, Task};
use crate::display::Repair;

/// Keep and dim the backlight, and refresh an idle display
#[derive(clap::Args)]
#[command(
    after_help = "It runs until it is stopped; lcdctl-hold.service runs it for you.\n\nExamples:\n  lcdctl hold"
)]
pub struct Hold;

impl Hold {
    pub fn run(self, mut context: Context) -> Result<()> {
        let changes = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)
            .context("cannot watch for changes of the backlight")?;
        context.display.hold_backlight(true);
        Loop::new()?.run(Holder { changes, watch: None }, context)
    }
}

struct Holder {
    changes: OwnedFd,
    /// The watch on the backlight's file, which is another file after each change.
    watch: Option<i32>,
}

impl Task for Holder {
    const IS_SERVICE: bool = true;
    const REFRESHES_LAST: bool = true;

    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        while rustix::io::read(&self.changes, &mut [0; 512]).is_ok() {}
        let file = context.update(Repair::WhenDue, |_| {})?.backlight_file;
        let watch = inotify::add_watch(&self.changes, &file, WatchFlags::ATTRIB | WatchFlags::DELETE_SELF)
            .with_context(|| format!("cannot watch {}", file.display()))?;
        // A new watch has missed whatever happened since the update, so look once more.
        Ok(if self.watch.replace(watch) == Some(watch) { Next::Idle } else { Next::At(now) })
    }

    fn watched(&self) -> Option<BorrowedFd<'_>> {
        Some(self.changes.as_fd())
    }

    fn reload(&mut self, context: &mut Context) -> Result<()> {
        context.reload(|_| Ok(()))
    }

    /// Leaves the line as any other call would.
    fn finish(&mut self, context: &mut Context) -> Result<()> {
        context.display.hold_backlight(false);
        context.edit(|_| {})
    }
}
