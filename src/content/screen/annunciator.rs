//! The first promise: an alarm can be read.
//!
//! An alarm never changes the user's settings. It overrides them, for as long as it began later than the call that made
//! them. So they are back when it ends, and a call that is made during the alarm is obeyed. In the same way, an alarm
//! flashes for as long as it began later than the last press.

use serde::{Deserialize, Serialize};

use super::text::Text;
use super::{Backlight, Screen, Stamp};
use crate::hd44780::CursorStyle;

/// For how long a flashing light is lit, and then dark.
const BLINK_MS: u64 = 500;

/// When the newest of some alarms began.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AlarmStart {
    pub(super) began: Stamp,
    /// The same for the newest of those that flash.
    flash_began: Option<Stamp>,
}

impl AlarmStart {
    pub fn new(began: Stamp, flashes: bool) -> Self {
        Self { began, flash_began: flashes.then_some(began) }
    }

    /// The start of these alarms and the `others` together.
    pub fn and(self, others: Self) -> Self {
        Self { began: self.began.max(others.began), flash_began: self.flash_began.max(others.flash_began) }
    }

    /// Whether the alarms override a call that was made at this stamp.
    fn overrides(self, call: Stamp) -> bool {
        self.began >= call
    }
}

/// The last calls and presses, with which the starts of alarms are compared.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Annunciator {
    last_stamp: Stamp,
    backlight_call: Stamp,
    display_call: Stamp,
    pub(super) press: Stamp,
    /// The start of the urgent page that a press has last acknowledged. Its `status` acts on that.
    pub acknowledged: Option<Stamp>,
    /// A flashing light is in the dark half of its second.
    pub is_blinked_off: bool,
}

impl Annunciator {
    pub(super) fn is_unused(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn stamp(&mut self, now_ms: u64) -> Stamp {
        self.last_stamp = self.last_stamp.next(Stamp(now_ms));
        self.last_stamp
    }

    /// How many half seconds the light has flashed for at `now_ms`, and when the next begins, unless it does not flash.
    pub(super) fn blinks(&self, alarms: Option<AlarmStart>, now_ms: u64) -> Option<(u64, u64)> {
        let Stamp(began_ms) = alarms?.flash_began.filter(|&began| began >= self.press)?;
        let count = now_ms.saturating_sub(began_ms) / BLINK_MS;
        Some((count, began_ms.saturating_add((count + 1) * BLINK_MS)))
    }
}

impl Screen {
    /// Whether the display is on, the cursor's style, and the shift. A dialog overrides all three, and an alarm two.
    pub fn modes(&self) -> (bool, CursorStyle, usize) {
        let Text { on, cursor_style, shift, .. } = self.text;
        match self.layers.alarms() {
            _ if self.layers.has_dialog() => (true, CursorStyle::Off, 0),
            Some(alarms) => (on || alarms.overrides(self.annunciator.display_call), cursor_style, 0),
            None => (on, cursor_style, shift),
        }
    }

    /// Shows or hides the text, as `display` does.
    pub fn set_display(&mut self, is_on: bool) {
        self.text.on = is_on;
        self.annunciator.display_call = self.stamp();
    }

    /// Changes the user's own setting of the light, as `backlight` does.
    pub fn set_backlight(&mut self, backlight: Backlight) {
        self.lighting.backlight = backlight;
        self.lighting.note_activity();
        self.annunciator.backlight_call = self.stamp();
    }

    /// The backlight as it would be if no alarm lit it or made it blink.
    pub fn light_without_alarms(&self) -> Backlight {
        self.lighting.under(&self.layers, self.layers.overlay_light().map(|(light, _)| light))
    }

    /// The backlight as it is now, which may differ from the user's setting.
    pub fn light(&self) -> Backlight {
        let Some(alarms) = self.layers.alarms() else { return self.light_without_alarms() };
        let overlay = match self.layers.overlay_light() {
            Some((_, called)) if !alarms.overrides(called) => return self.light_without_alarms(),
            // An older `backlight --for` keeps its colour and its brightness, unless it is `off`.
            older => older.map(|(light, _)| light).filter(|light| light.percent() > 0),
        };
        let light = self.lighting.under(&self.layers, overlay);
        match alarms.overrides(self.annunciator.backlight_call) {
            _ if self.annunciator.is_blinked_off => light.darkened(),
            true => light.lit(),
            false => light,
        }
    }

    /// Whether an alarm makes the light blink, as long as some long-running process does that.
    pub fn is_flashing(&self) -> bool {
        self.annunciator.blinks(self.layers.alarms(), self.now_ms).is_some()
    }

    /// Lets a flashing light go dark if that is due. Call it after [`Self::end_update`]. The light stays on unless some
    /// process `will_update` the display again, and for a dialog, which is always lit.
    pub fn blink(&mut self, will_update: impl FnOnce() -> bool) {
        let blinks = self.annunciator.blinks(self.layers.alarms(), self.now_ms);
        let is_due = blinks.is_some_and(|(count, _)| count % 2 == 1);
        self.annunciator.is_blinked_off = is_due && !self.layers.has_dialog() && will_update();
    }
}
