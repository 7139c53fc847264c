//! What a long-running command gives the loop.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use anyhow::Result;

use crate::buttons::Event;
use crate::cli::Context;

pub enum Next {
    At(Instant),
    /// Nothing is planned; the next refresh or a wake-up brings the next step.
    Idle,
    Done,
}

impl Next {
    /// The earliest of `deadlines`, if there is any.
    pub fn earliest(deadlines: impl IntoIterator<Item = Option<Instant>>) -> Self {
        deadlines.into_iter().flatten().min().map_or(Self::Idle, Self::At)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Hearing {
    #[default]
    Deaf,
    /// It gets the presses beside others, while no dialog is open.
    Shared,
    /// It gets them alone, while it is the newest.
    Dialog,
}

#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// A service outlives a failing device, survives SIGHUP, and takes SIGTERM as success.
    pub is_service: bool,
    /// It keeps the backlight's line. It wakes a little late for a refresh, so that it finds one done
    /// rather than queueing behind it.
    pub holds_the_light: bool,
    pub hearing: Hearing,
}

pub trait Task {
    fn traits(&self) -> Traits {
        Traits::default()
    }

    /// Should update the display, which also refreshes it when that is due. It may be called early.
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next>;

    /// A step follows.
    fn hear(&mut self, _: Event, _now: Instant) {}

    /// Something that brings the next step by being readable.
    fn watched(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    /// On SIGHUP. A failure must leave things as they were.
    fn reload(&mut self, _: &mut Context) -> Result<()> {
        Ok(())
    }

    /// After the last step, also on SIGTERM and SIGINT.
    fn finish(&mut self, _: &mut Context) -> Result<()> {
        Ok(())
    }
}
