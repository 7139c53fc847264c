//! `hold`, which looks after the display while no other call runs.

use std::time::Instant;

use anyhow::Result;

use crate::config::ConfigPart;
use crate::display::ProcessKind;
use crate::runtime::{Context, EventLoop, Next, Task, TaskProfile};

/// Dim, scroll, time out and refresh while no other call runs
#[derive(clap::Args)]
#[command(
    after_help = "It runs until it is stopped; lcdctl-hold.service runs it for you.\n\nExamples:\n  lcdctl hold"
)]
pub struct Hold;

impl Hold {
    pub fn run(self, context: &mut Context) -> Result<()> {
        EventLoop::new()?.run(self, context).map(drop)
    }
}

impl Task for Hold {
    fn profile(&self) -> TaskProfile {
        TaskProfile { is_service: true, holds_the_light: true, ..TaskProfile::default() }
    }

    fn step(&mut self, context: &mut Context, _: Instant) -> Result<Next> {
        context.edit(|_| {}).map(|()| Next::Idle)
    }

    fn reload(&mut self, context: &mut Context) -> Result<()> {
        context.reload(&[ConfigPart::Keys], |_| Ok(()))
    }

    /// Lets go of the backlight's line, and leaves it set as a one-off call would.
    fn finish(&mut self, context: &mut Context) -> Result<()> {
        context.display.set_process_kind(ProcessKind::LongRunning);
        context.edit(|_| {})
    }
}
