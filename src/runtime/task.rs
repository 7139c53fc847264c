//! What a long-running command gives the loop.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use anyhow::Result;

use super::Context;
use crate::ipc::Interest;
use crate::key::KeyEvent;

/// When a task wants its next step.
pub enum Next {
    At(Instant),
    /// Only when a refresh is due, or something wakes the loop.
    Idle,
    /// Never, since it has finished.
    Done,
}

impl Next {
    /// At the earliest of `deadlines`, if there is any.
    pub fn earliest(deadlines: impl IntoIterator<Item = Option<Instant>>) -> Self {
        deadlines.into_iter().flatten().min().map_or(Self::Idle, Self::At)
    }

    /// The time, if it is one.
    pub fn time(self) -> Option<Instant> {
        if let Self::At(time) = self { Some(time) } else { None }
    }
}

/// How a task gets the buttons' presses.
#[derive(Clone, Default, PartialEq, Eq)]
pub enum Presses {
    #[default]
    Unused,
    /// Through [`Task::press`], while no dialog is open.
    Listening(Interest),
    /// Through its dialog's overlay. The loop only sees to it that the buttons are read.
    ThroughOverlay,
}

/// What the loop must know about a task. Only its `presses` may change, and only at a reload.
#[derive(Default)]
pub struct TaskProfile {
    /// It outlives a failing device, reloads on SIGHUP, and takes SIGTERM as success.
    pub is_service: bool,
    /// It keeps the backlight's line, as `hold` does.
    pub holds_the_light: bool,
    pub presses: Presses,
}

/// The work of a long-running command.
pub trait Task {
    fn profile(&self) -> TaskProfile {
        TaskProfile::default()
    }

    /// Updates the display, which also refreshes it when that is due. It may be called early, and again after it has failed.
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next>;

    /// Takes a press, or the news that a key is still held. A step follows.
    fn press(&mut self, _: KeyEvent, _now: Instant) {}

    /// The files of which each brings the next step when it is readable.
    fn watched(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }

    /// Reads the configuration again, on SIGHUP. A failure must leave things as they were.
    fn reload(&mut self, _: &mut Context) -> Result<()> {
        Ok(())
    }

    /// Cleans up after the last step, also on SIGTERM and SIGINT.
    fn finish(&mut self, _: &mut Context) -> Result<()> {
        Ok(())
    }
}
