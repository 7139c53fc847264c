//! An open dialog: it covers the screen, takes the presses, and gives the screen back.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::buttons::{Button, Event};
use crate::charset::Speller;
use crate::cli::Context;
use crate::cli::repeat::{Loop, Next, Presses, Task, Traits};
use crate::display::{OverlayOwner, Repair};
use crate::hd44780::Geometry;
use crate::screen::dialog::DialogRows;
use crate::screen::scroll::Scroller;
use crate::screen::{Overlay, Screen};
use crate::{error, os};

/// How long `up` or `down` must be held before it repeats.
const REPEAT_DELAY: Duration = Duration::from_millis(400);
const REPEAT_PERIOD: Duration = Duration::from_millis(120);

/// How far a dialog has got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Open,
    /// An item was chosen, or the answer is Yes.
    Accepted,
    /// It was left, or the answer is No.
    Declined,
}

/// What differs between a menu and a question.
pub trait Dialog {
    /// Its rows, with what is too long scrolled as far as `scroller` says.
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows;

    /// Acts on a press.
    fn press(&mut self, button: Button) -> Progress;
}

/// Shows `dialog` until it is accepted. Any other end is an error with status 4. `timeout` counts from the last press.
pub fn ask(dialog: &mut dyn Dialog, timeout: Option<Duration>, mut context: Context) -> Result<()> {
    context.sim_view.uses_stderr = true;
    let input = DialogInput { dialog, progress: Progress::Open, repeats_at: REPEAT_DELAY };
    let task = DialogTask { input, owner: OverlayOwner::new(true), timeout, scroller: Scroller::default() };
    let progress = Loop::new()?.run(task, context)?.input.progress;
    if progress == Progress::Accepted { Ok(()) } else { Err(error::no_choice()) }
}

struct DialogInput<'a> {
    dialog: &'a mut dyn Dialog,
    progress: Progress,
    /// How long the held button must have been down for its next repeat.
    repeats_at: Duration,
}

impl DialogInput<'_> {
    /// Passes presses and their repeats to the dialog. Returns whether there were any.
    fn take(&mut self, events: &[Event]) -> bool {
        let mut was_pressed = false;
        for event in events {
            let repeats = matches!(event.button, Button::Up | Button::Down) && event.held >= self.repeats_at;
            if self.progress == Progress::Open && (event.is_press() || repeats) {
                self.repeats_at = if repeats { self.repeats_at + REPEAT_PERIOD } else { REPEAT_DELAY };
                self.progress = self.dialog.press(event.button);
                was_pressed = true;
            }
        }
        was_pressed
    }
}

struct DialogTask<'a> {
    input: DialogInput<'a>,
    owner: OverlayOwner,
    timeout: Option<Duration>,
    scroller: Scroller,
}

impl Task for DialogTask<'_> {
    fn traits(&self) -> Traits {
        Traits { presses: Presses::ThroughOverlay, ..Traits::default() }
    }

    fn watched(&self) -> Option<BorrowedFd<'_>> {
        self.owner.listener.as_ref().map(AsFd::as_fd)
    }

    fn step(&mut self, context: &mut Context, _: Instant) -> Result<Next> {
        if self.owner.has_ended() {
            return Ok(Next::Done);
        }
        let (rom, period_ms) = (context.rom(), context.display.config.periods().scroll_ms);
        let mut scrolls = false;
        let session = context.display.session()?;
        let mut edit = |screen: &mut Screen, overlay: &mut Overlay, events: &[Event]| {
            if self.input.take(events) || !self.scroller.has_started() {
                self.scroller = Scroller::default();
                if let Some(timeout) = self.timeout {
                    overlay.until_ms = os::now_ms() + timeout.as_millis() as u64;
                }
            }
            self.scroller.advance(os::now_ms(), period_ms);
            let drawn = self.input.dialog.draw(screen.geometry, Speller::new(rom, screen), self.scroller);
            (overlay.cells, scrolls) = (screen.whole_glass(&drawn.rows), drawn.scrolls);
        };
        let outcome = self.owner.show(&mut context.display, &session, Repair::WhenDue, &mut edit)?;
        drop(session);
        context.report(outcome)?;
        if self.input.progress != Progress::Open {
            return Ok(Next::Done);
        }
        let next_step = if scrolls { self.scroller.next_step_ms(period_ms) } else { None };
        Ok(Next::earliest([self.owner.end(), next_step.map(os::instant_at)]))
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        self.owner.finish(context)
    }
}
