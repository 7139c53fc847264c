//! An open dialog: it covers the screen, takes the presses, and gives the screen back.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::layout::DialogRows;
use crate::cli::output;
use crate::config::Config;
use crate::content::charset::Speller;
use crate::content::screen::scroll::Scroller;
use crate::content::screen::{Overlay, OverlayKind, Screen};
use crate::display::Repair;
use crate::error;
use crate::hd44780::Geometry;
use crate::key::{Button, Key, KeyEvent, Motion};
use crate::os;
use crate::runtime::{Context, Loop, Next, OverlayOwner, Presses, Task, TaskProfile};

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

/// A press of one of the five buttons, with what it means on this display's buttons.
#[derive(Clone, Copy)]
pub struct DialogPress {
    pub button: Button,
    /// It is the repeat of a button that is held.
    pub is_repeat: bool,
    /// It is a click of the knob.
    pub is_click: bool,
    /// It is `select`, or it is `right` where the wired buttons have no `select`.
    pub chooses: bool,
    /// It leads from one end to the other, since the wired buttons can move only one way.
    pub goes_round: bool,
}

/// What differs between the kinds of dialog.
pub trait Dialog {
    /// Its rows, with what is too long scrolled as far as `scroller` says.
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows;

    fn press(&mut self, press: DialogPress) -> Progress;

    /// Takes a key whose name is `character`. That never ends a dialog.
    fn type_character(&mut self, _character: char) {}

    /// Called as it ends. `progress` is still `Open` after a time-out or a signal.
    fn end(&mut self, _: Progress) {}

    /// What it has to print by now.
    fn take_output(&mut self) -> String {
        String::new()
    }
}

/// Shows `dialog` until it is accepted. Any other end is an error with status 4. `timeout` counts from the last press.
pub fn ask(dialog: &mut dyn Dialog, timeout: Option<Duration>, mut context: Context) -> Result<()> {
    context.sim_view.uses_stderr = true;
    let task = DialogTask { dialog, open: OpenDialog::new(timeout, &context.display.config) };
    let progress = Loop::new()?.run(task, context)?.open.progress();
    if progress == Progress::Accepted { Ok(()) } else { Err(error::no_choice()) }
}

/// What every kind of dialog needs while it is open: an overlay, the presses and a time-out.
pub struct OpenDialog {
    pub owner: OverlayOwner,
    input: DialogInput,
    timeout: Option<Duration>,
    scroller: Scroller,
}

impl OpenDialog {
    /// One that shows from its first [`Self::step`]. `timeout` counts from the last press.
    pub fn new(timeout: Option<Duration>, config: &Config) -> Self {
        let wired = config.keys.wired_buttons();
        Self {
            owner: OverlayOwner::new(OverlayKind::Dialog),
            input: DialogInput { wired, progress: Progress::Open, repeats_at: REPEAT_DELAY },
            timeout,
            scroller: Scroller::default(),
        }
    }

    /// How far it has got. It is still `Open` after a time-out.
    pub fn progress(&self) -> Progress {
        self.input.progress
    }

    /// The file that is readable when it has presses.
    pub fn watched(&self) -> Option<BorrowedFd<'_>> {
        self.owner.listener.as_ref().map(AsFd::as_fd)
    }

    /// Gives `dialog` the presses that have come, and draws it. `Done` means that it was answered or has timed out.
    pub fn step(&mut self, dialog: &mut dyn Dialog, context: &mut Context) -> Result<Next> {
        if self.owner.has_ended() {
            return Ok(Next::Done);
        }
        let rom = context.rom();
        let period_ms = context.display.config.periods().scroll_ms;
        let mut scrolls = false;
        let mut edit = |screen: &mut Screen, overlay: &mut Overlay, events: &[KeyEvent]| {
            if self.input.take(events, dialog) || !self.scroller.has_started() {
                self.scroller = Scroller::default();
                if let Some(timeout) = self.timeout {
                    overlay.until_ms = os::now_ms() + timeout.as_millis() as u64;
                }
            }
            self.scroller.advance(os::now_ms(), period_ms);
            let drawn = dialog.draw(screen.geometry, Speller::new(rom, screen), self.scroller);
            overlay.cells = screen.whole_glass(&drawn.rows);
            scrolls = drawn.scrolls;
        };
        context.show_overlay(&mut self.owner, Repair::WhenDue, &mut edit)?;
        if self.progress() != Progress::Open {
            return Ok(Next::Done);
        }
        let next_step = if scrolls { self.scroller.next_step_ms(period_ms) } else { None };
        Ok(Next::earliest([self.owner.end(), next_step.map(os::instant_at)]))
    }

    /// Opens it again for another dialog, in the same overlay, so that nothing else shows between the two.
    /// That dialog takes no press from before it is on the glass.
    pub fn reopen(&mut self) {
        self.owner.forget_presses();
        self.input.progress = Progress::Open;
        self.scroller = Scroller::default();
    }
}

struct DialogInput {
    wired: Vec<Button>,
    progress: Progress,
    /// How long the held button must have been down for its next repeat.
    repeats_at: Duration,
}

impl DialogInput {
    /// Passes presses and their repeats to `dialog`. Returns whether there were any.
    fn take(&mut self, events: &[KeyEvent], dialog: &mut dyn Dialog) -> bool {
        let mut was_pressed = false;
        for event in events {
            let repeats = matches!(event.key.button(), Some(Button::Up | Button::Down))
                && event.held() >= self.repeats_at;
            if self.progress == Progress::Open && (event.is_press() || repeats) {
                self.repeats_at = if repeats { self.repeats_at + REPEAT_PERIOD } else { REPEAT_DELAY };
                match event.key {
                    Key::Button(button) => self.progress = dialog.press(self.meaning(button, event.motion)),
                    Key::Character(character) => dialog.type_character(character),
                    Key::Word(_) => {}
                }
                was_pressed = true;
            }
        }
        was_pressed
    }

    /// What a press of `button`, or its repeat, means on this display's buttons.
    fn meaning(&self, button: Button, motion: Motion) -> DialogPress {
        let has = |button: Button| self.wired.contains(&button);
        let right_chooses = !self.wired.is_empty() && !has(Button::Select);
        let is_repeat = matches!(motion, Motion::Held(_));
        DialogPress {
            button,
            is_repeat,
            is_click: motion == Motion::Click,
            chooses: button == Button::Select || button == Button::Right && right_chooses,
            goes_round: has(Button::Up) != has(Button::Down) && !is_repeat,
        }
    }
}

/// The task of a command that is one dialog.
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

    fn watched(&self) -> Vec<BorrowedFd<'_>> {
        Vec::from_iter(self.open.watched())
    }

    fn step(&mut self, context: &mut Context, _: Instant) -> Result<Next> {
        let next = self.open.step(self.dialog, context)?;
        self.print(context)?;
        Ok(next)
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let removed = self.open.owner.finish(context);
        self.dialog.end(self.open.progress());
        self.print(context).and(removed)
    }
}
