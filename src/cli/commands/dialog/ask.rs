//! Running one dialog as a whole command.

use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::output;
use crate::dialog::{Dialog, OpenDialog, Progress};
use crate::error;
use crate::runtime::{Context, EventLoop, Next, Presses, Task, TaskProfile};

/// Shows `dialog` until it is accepted. Any other end is an error with status 4. `timeout` counts from the last press.
pub fn ask(dialog: &mut dyn Dialog, timeout: Option<Duration>, context: &mut Context) -> Result<()> {
    context.sim_view.avoid_stdout();
    let task = DialogTask { dialog, open: OpenDialog::new(timeout, &context.display.config) };
    let progress = EventLoop::new()?.run(task, context)?.open.progress();
    if progress == Progress::Accepted { Ok(()) } else { Err(error::no_choice()) }
}

struct DialogTask<'a> {
    dialog: &'a mut dyn Dialog,
    open: OpenDialog,
}

impl DialogTask<'_> {
    /// Prints what the dialog has to print. Call it without the lock, since output can block.
    fn print(&mut self, context: &mut Context) -> Result<()> {
        let text = self.dialog.take_output();
        if !text.is_empty() {
            output::write(text)?;
            context.sim_view.note_other_output();
        }
        Ok(())
    }
}

impl Task for DialogTask<'_> {
    fn profile(&self) -> TaskProfile {
        TaskProfile { presses: Presses::ThroughOverlay, ..TaskProfile::default() }
    }

    fn polled_files(&self) -> Vec<BorrowedFd<'_>> {
        Vec::from_iter(self.open.overlay.pipe())
    }

    fn step(&mut self, context: &mut Context, _: Instant) -> Result<Next> {
        let next = self.open.step(self.dialog, context)?;
        self.print(context)?;
        Ok(next)
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let removed = self.open.overlay.owner.finish(context);
        self.dialog.end(self.open.progress());
        self.print(context).and(removed)
    }
}
