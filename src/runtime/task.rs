//! What a long-running command gives the loop.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use anyhow::Result;

use super::Context;
use crate::error::Kind;
use crate::ipc::Interest;
use crate::key::KeyEvent;

/// When a task wants its next step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    At(Instant),
    /// Only when a refresh is due, or something wakes the loop.
    Idle,
    /// Never, since the task has finished.
    Done,
}

impl Next {
    /// At the earliest of `deadlines`, if there is any.
    pub fn earliest(deadlines: impl IntoIterator<Item = Option<Instant>>) -> Self {
        deadlines.into_iter().flatten().min().map_or(Self::Idle, Self::At)
    }

    /// The time of the next step, if one is planned.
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
    /// Through its dialog's overlay. The loop only makes sure that the keys are read.
    ThroughOverlay,
}

/// What the loop must know about a task. Only its `presses` may change, and only at a reload.
#[derive(Default)]
pub struct TaskProfile {
    /// A service outlives a failing device, reloads on SIGHUP, and takes SIGTERM as success.
    pub is_service: bool,
    /// The process keeps the backlight's line claimed, as `hold` does.
    pub holds_the_light: bool,
    pub presses: Presses,
}

/// The work of a long-running command.
pub trait Task {
    fn profile(&self) -> TaskProfile {
        TaskProfile::default()
    }

    /// Updates the display, which also refreshes it when that is due. The loop may call this before the time that
    /// the last step asked for, and again after a failure.
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next>;

    /// Whether a command that has once worked now waits, as a service does, during a failure of this kind. One that a
    /// person or a script is waiting for should fail instead.
    fn waits_out(&self, _: Kind) -> bool {
        false
    }

    /// Takes a press, or the news that a key is still held. A step follows.
    fn press(&mut self, _: KeyEvent, _now: Instant) {}

    /// Further files for the loop to poll. A step follows as soon as one is readable.
    fn polled_files(&self) -> Vec<BorrowedFd<'_>> {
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
