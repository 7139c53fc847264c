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

/// So many characters in a row, each this soon after the last, come from a barcode scanner or a card reader.
const SCAN_LENGTH: u32 = 4;
const SCAN_GAP: Duration = Duration::from_millis(150);

/// What every kind of dialog needs while it is open: an overlay, the presses and a timeout.
pub struct OpenDialog {
    pub overlay: DialogOverlay,
    input: PressTranslator,
    timeout: Option<Duration>,
    /// It stays open between choices. So its timeout stops while another dialog lies on top, and starts afresh after
    /// that; and it closes when a shutdown begins, which it would hide.
    pub stays: bool,
    /// A shutdown had been announced as of the last step, or there has been no step yet.
    knows_of_a_shutdown: bool,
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
                burst: 0,
            },
            timeout,
            stays: false,
            knows_of_a_shutdown: true,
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
            let is_covered = screen.layers.overlays.is_covered(overlay.id);
            dialog.note_cover(is_covered);
            if self.input.take(events, dialog) || !self.scroller.has_started() {
                self.scroller = Scroller::default();
                overlay.until_ms = None;
            }
            let fresh_end = self.timeout.map(|timeout| os::now_ms() + timeout.as_millis() as u64);
            overlay.until_ms = if is_covered && self.stays { None } else { overlay.until_ms.or(fresh_end) };
            let knew = std::mem::replace(&mut self.knows_of_a_shutdown, screen.layers.is_shutting_down());
            if self.stays && self.knows_of_a_shutdown && !knew {
                overlay.until_ms = Some(screen.now_ms());
            }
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
    /// How many characters have just come in quick succession.
    burst: u32,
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
            was_pressed = true;
            // A scan is meant for another program. Its digits must not move to Yes, nor its Enter choose.
            if self.is_part_of_a_scan(event) && !dialog.takes_text() {
                dialog.back_to_no();
                continue;
            }
            self.progress = match &event.key {
                Key::Button(button) => dialog.press(self.meaning(*button, event)),
                Key::Character(character) => dialog.type_character(*character),
                // Some remote controls have no other key for going back.
                Key::Word(word) if word == "exit" => dialog.press(self.meaning(Button::Left, event)),
                Key::Word(_) => Progress::Open,
            };
        }
        was_pressed
    }

    /// Notes the press `event`. Returns whether it is a scan's Enter, or one of its characters after the first few.
    fn is_part_of_a_scan(&mut self, event: &KeyEvent) -> bool {
        let before = std::mem::replace(&mut self.last_press, event.instant());
        let burst = if self.last_press < before + SCAN_GAP { self.burst } else { 0 };
        self.burst = if matches!(event.key, Key::Character(_)) { burst + 1 } else { 0 };
        self.burst >= SCAN_LENGTH || burst >= SCAN_LENGTH && event.key.button() == Some(Button::Select)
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
