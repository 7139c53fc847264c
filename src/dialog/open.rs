//! An open dialog: its state machine, joined to an overlay, the keys and a timeout.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::machine::{Dialog, DialogPress, Progress};
use super::overlay::DialogOverlay;
use crate::config::Config;
use crate::content::charset::Speller;
use crate::content::screen::scroll::Scroller;
use crate::display::Repair;
use crate::key::{Button, Key, KeyEvent, Motion, Repeater};
use crate::os;
use crate::runtime::{Context, Next};

/// How long a press may have waited and still count in a question. After that, the person has pressed blindly.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

/// What every kind of dialog needs while it is open: an overlay, the presses and a timeout.
pub struct OpenDialog {
    pub overlay: DialogOverlay,
    input: PressTranslator,
    timeout: Option<Duration>,
    /// The timeout stops while another dialog lies on top, and starts afresh after that.
    pub pauses_while_covered: bool,
    scroller: Scroller,
    /// When some dialog had last come on top, as of the last step. It changes as this one is covered or uncovered.
    dialog_since_ms: u64,
}

impl OpenDialog {
    /// A dialog that shows from its first [`Self::step`]. `timeout` counts from the last press.
    pub fn new(timeout: Option<Duration>, config: &Config) -> Self {
        let wired = config.keys.wired_buttons();
        Self {
            overlay: DialogOverlay::new(),
            input: PressTranslator {
                wired,
                progress: Progress::Open,
                repeater: Repeater::default(),
                last_press: Instant::now(),
                dropped_until: Duration::ZERO,
            },
            timeout,
            pauses_while_covered: false,
            scroller: Scroller::default(),
            dialog_since_ms: 0,
        }
    }

    /// How far the dialog has got. This is still `Open` after a timeout.
    pub fn progress(&self) -> Progress {
        self.input.progress
    }

    /// When the last press that the dialog has taken was made.
    pub fn last_press(&self) -> Instant {
        self.input.last_press
    }

    /// Gives `dialog` the presses that have come, and draws it. `Done` means that it was answered or has timed out.
    pub fn step(&mut self, dialog: &mut dyn Dialog, context: &mut Context) -> Result<Next> {
        if self.overlay.owner.has_ended() {
            return Ok(Next::Done);
        }
        let rom = context.rom();
        let period_ms = context.display.config.periods().scroll_ms;
        let mut scrolls = false;
        self.overlay.show(context, Repair::WhenDue, |screen, overlay, events| {
            if self.dialog_since_ms != screen.layers.dialog_since_ms() {
                self.dialog_since_ms = screen.layers.dialog_since_ms();
                dialog.back_to_no();
            }
            let stack = &screen.layers.overlays;
            let is_covered = stack.has(overlay.id) && stack.top_dialog() != Some(overlay.id);
            dialog.note_cover(is_covered);
            if self.input.take(events, dialog) || !self.scroller.has_started() {
                self.scroller = Scroller::default();
                overlay.until_ms = None;
            }
            let fresh_end = self.timeout.map(|timeout| os::now_ms() + timeout.as_millis() as u64);
            overlay.until_ms =
                if is_covered && self.pauses_while_covered { None } else { overlay.until_ms.or(fresh_end) };
            self.scroller.advance(os::now_ms(), period_ms);
            let drawn = dialog.draw(screen.geometry(), Speller::new(rom, screen), self.scroller);
            overlay.cells = screen.text.whole_glass(&drawn.rows);
            scrolls = drawn.scrolls;
        })?;
        if self.progress() != Progress::Open {
            return Ok(Next::Done);
        }
        let next_step = if scrolls { self.scroller.next_step_ms(period_ms) } else { None };
        Ok(Next::earliest([self.overlay.owner.end(), next_step.map(os::instant_at)]))
    }

    /// Opens it again for another dialog, in the same overlay, so that nothing else shows between the two.
    /// That dialog takes no press from before it is on the glass.
    pub fn reopen(&mut self) {
        self.overlay.forget_presses();
        self.input.progress = Progress::Open;
        self.scroller = Scroller::default();
    }
}

/// What turns the keys' events into a dialog's presses.
struct PressTranslator {
    wired: Vec<Button>,
    progress: Progress,
    repeater: Repeater,
    last_press: Instant,
    /// When a press was last found to have waited too long. Those that were made before then are dropped with it.
    dropped_until: Duration,
}

impl PressTranslator {
    /// Passes presses and their repeats to `dialog`. Returns whether there were any.
    fn take(&mut self, events: &[KeyEvent], dialog: &mut dyn Dialog) -> bool {
        let mut was_pressed = false;
        for event in events {
            let repeats = self.repeater.is_repeat(event)
                && matches!(event.key.button(), Some(Button::Up | Button::Down));
            if self.progress != Progress::Open
                || !(event.is_press() || repeats)
                || event.at < self.dropped_until
            {
                continue;
            }
            if event.age() > LONGEST_WAIT && dialog.back_to_no() {
                self.dropped_until = os::monotonic();
                continue;
            }
            self.progress = match &event.key {
                Key::Button(button) => dialog.press(self.meaning(*button, event)),
                Key::Character(character) => dialog.type_character(*character),
                // Some remote controls have no other key for going back.
                Key::Word(word) if word == "exit" => dialog.press(self.meaning(Button::Left, event)),
                Key::Word(_) => Progress::Open,
            };
            self.last_press = event.instant();
            was_pressed = true;
        }
        was_pressed
    }

    /// What a press of `button`, or its repeat, means on this display's buttons.
    fn meaning(&self, button: Button, event: &KeyEvent) -> DialogPress {
        let has = |button: Button| self.wired.contains(&button);
        let right_chooses = !self.wired.is_empty() && !has(Button::Select);
        let is_repeat = matches!(event.motion, Motion::Held(_));
        DialogPress {
            button,
            is_repeat,
            at: event.instant(),
            is_click: event.motion == Motion::Click,
            chooses: button == Button::Select || button == Button::Right && right_chooses,
            wraps: has(Button::Up) != has(Button::Down) && !is_repeat,
        }
    }
}
