//! When the backlight is lit: the user's setting, its timeout, and what the layers ask of it.

use serde::{Deserialize, Serialize};

use super::Backlight;
use super::layers::Layers;

/// How long a press lights a display that the status pages keep dark.
const LIT_BY_A_PRESS_MS: u64 = 30_000;

/// The backlight's setting and its timers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lighting {
    /// The user's own setting.
    pub backlight: Backlight,
    /// When the timeout last started. It is `None` if there is no timeout, or if this update is to restart it.
    active_ms: Option<u64>,
    #[serde(default)]
    timed_out: bool,
    /// The time of the press that lights the display although `dark_when` holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pressed_ms: Option<u64>,
}

impl Lighting {
    pub(super) fn new() -> Self {
        Self { backlight: Backlight::FULL, active_ms: None, timed_out: false, pressed_ms: None }
    }

    /// The light, as long as no alarm overrides it. The `overlay`'s light comes first. Otherwise it is the user's setting
    /// in the status page's colour, darkened by the timeout or by `dark_when`. A dialog is always lit, so that nobody
    /// answers one unseen.
    pub(super) fn under(&self, layers: &Layers, overlay: Option<Backlight>) -> Backlight {
        let mut own = self.backlight;
        own.colour = layers.page_light().colour.or(own.colour);
        let light = match overlay {
            Some(light) => light,
            None if self.timed_out && !layers.has_alarm() => own.darkened(),
            None if layers.is_kept_dark() && self.pressed_ms.is_none() => own.darkened(),
            None => own,
        };
        if layers.has_dialog() { light.lit() } else { light }
    }

    /// Whether the light has a timeout or `dark_when` holds, so that a press lights it for a while.
    pub(super) fn is_lit_by_presses(&self, layers: &Layers) -> bool {
        self.active_ms.is_some() || layers.page_light().is_dark
    }

    /// Restarts the timeout. This only clears its start, which [`Self::end_update`] then sets to the time of the update.
    pub fn note_activity(&mut self) {
        self.active_ms = None;
    }

    /// Restarts the timeout, and overrides `dark_when` for a while. That outlasts an alarm which the press ends.
    pub(super) fn note_press(&mut self, layers: &Layers, now_ms: u64) {
        self.note_activity();
        self.pressed_ms = layers.page_light().is_dark.then_some(now_ms);
    }

    /// Brings the timers up to `now_ms`. A stored time that lies in the future is from another boot, and is dropped.
    pub(super) fn end_update(&mut self, now_ms: u64, timeout_ms: Option<u64>) {
        self.pressed_ms =
            self.pressed_ms.filter(|&at_ms| at_ms <= now_ms && now_ms - at_ms < LIT_BY_A_PRESS_MS);
        let active_ms = self.active_ms.filter(|&at_ms| at_ms <= now_ms).unwrap_or(now_ms);
        self.active_ms = timeout_ms.is_some().then_some(active_ms);
        self.timed_out = timeout_ms.is_some_and(|timeout_ms| now_ms - active_ms >= timeout_ms);
    }

    /// When the light next goes out.
    pub(super) fn next_due_ms(&self, timeout_ms: Option<u64>) -> Option<u64> {
        let is_lit = !self.timed_out && self.backlight.percent() > 0;
        let times_out =
            if is_lit { self.active_ms.zip(timeout_ms).map(|(start, length)| start + length) } else { None };
        times_out.into_iter().chain(self.pressed_ms.map(|at_ms| at_ms + LIT_BY_A_PRESS_MS)).min()
    }
}
