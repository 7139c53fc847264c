//! A dialog's life: it covers the screen, takes the presses, and gives the screen back.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::guard::Guard;
use crate::buttons::{Button, Event};
use crate::charset::Speller;
use crate::cli::Context;
use crate::cli::repeat::{Hearing, Loop, Next, Task, Traits};
use crate::display::{Lease, Repair};
use crate::error;
use crate::hd44780::Geometry;
use crate::screen::dialog::DialogRows;
use crate::screen::scroll::Scroller;

/// A held `up` or `down` starts to repeat after this long.
const REPEAT_DELAY: Duration = Duration::from_millis(400);
const REPEAT_PERIOD: Duration = Duration::from_millis(120);

pub trait Dialog {
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows;

    /// Returns whether it was answered or left, once it has been either.
    fn press(&mut self, button: Button) -> Option<bool>;
}

/// Returns once it has been answered. `timeout` counts from the last press.
pub fn ask(dialog: &mut dyn Dialog, timeout: Option<Duration>, mut context: Context) -> Result<()> {
    context.sim_view.uses_stderr = true;
    let now = Instant::now();
    let open = Open {
        dialog,
        timeout,
        id: fastrand::u32(..),
        shown: None,
        pressed_at: now,
        scroller: Scroller::default(),
        repeats_at: REPEAT_DELAY,
        is_answered: None,
    };
    match Loop::new()?.run(open, context)?.is_answered {
        Some(true) => Ok(()),
        _ => Err(error::no_choice()),
    }
}

struct Open<'a> {
    dialog: &'a mut dyn Dialog,
    timeout: Option<Duration>,
    id: u32,
    /// The lease, without which any update takes the cover away; and what makes sure of such an update.
    shown: Option<(Lease, Option<Guard>)>,
    pressed_at: Instant,
    scroller: Scroller,
    /// How long the button must have been down for its next repeat.
    repeats_at: Duration,
    is_answered: Option<bool>,
}

impl Task for Open<'_> {
    fn traits(&self) -> Traits {
        Traits { hearing: Hearing::Dialog, ..Traits::default() }
    }

    fn hear(&mut self, event: Event, now: Instant) {
        let repeats = matches!(event.button, Button::Up | Button::Down) && event.held >= self.repeats_at;
        if self.is_answered.is_none() && (event.is_press() || repeats) {
            self.repeats_at = if repeats { self.repeats_at + REPEAT_PERIOD } else { REPEAT_DELAY };
            (self.pressed_at, self.scroller) = (now, Scroller::default());
            self.is_answered = self.dialog.press(event.button);
        }
    }

    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let is_opening = self.shown.is_none();
        let end = self.timeout.map(|timeout| self.pressed_at + timeout);
        if self.is_answered.is_some() || !is_opening && end.is_some_and(|end| now >= end) {
            return Ok(Next::Done);
        }
        let guard = is_opening.then(|| Guard::start(context)).flatten();
        let session = context.display.session()?;
        if is_opening {
            self.shown = Some((session.lease_cover(self.id)?, guard));
        }
        let (rom, period) = (context.rom(), context.display.config.periods().scroll_ms);
        self.scroller.advance(crate::os::now_ms(), period);
        let mut scrolls = false;
        let outcome = context.display.update_in(&session, Repair::WhenDue, |screen| {
            let drawn = self.dialog.draw(screen.geometry, Speller::new(rom, screen), self.scroller);
            screen.show_dialog(self.id, &drawn.rows);
            scrolls = drawn.scrolls;
            if is_opening {
                screen.note_activity();
            }
        })?;
        drop(session);
        context.report(outcome)?;
        Ok(Next::earliest([
            end,
            self.scroller.next_step_ms(period).filter(|_| scrolls).map(crate::os::instant_at),
        ]))
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let guard = self.shown.take().and_then(|(_, guard)| guard);
        context.edit(|_| {})?;
        guard.into_iter().for_each(Guard::dismiss);
        Ok(())
    }
}
