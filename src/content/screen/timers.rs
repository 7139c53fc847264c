//! What time does to a screen. All times are milliseconds since boot.

use super::{Backlight, Overlay, PageLight, Screen};
use crate::hd44780::Position;

/// How long a press lights a display that the status pages keep dark.
const LIT_BY_A_PRESS_MS: u64 = 30_000;

/// The configuration's times.
#[derive(Clone, Copy)]
pub struct Periods {
    pub scroll_ms: u64,
    pub timeout_ms: Option<u64>,
}

impl Screen {
    /// The backlight as it is now. It is an overlay's, or else its own setting in a status page's colour, which is
    /// dark once it has timed out or by `dark_when`. A dialog is always lit, so that nobody answers one unseen.
    pub fn light(&self) -> Backlight {
        let page = self.page_light();
        let mut own = self.backlight;
        own.colour = page.colour.or(own.colour);
        let light = match self.overlays.light() {
            Some(light) => light,
            None if self.timed_out && !page.stays_lit => own.darkened(),
            None if self.is_kept_dark() && self.pressed_ms.is_none() => own.darkened(),
            None => own,
        };
        if self.overlays.top_dialog().is_some() { light.lit() } else { light }
    }

    fn page_light(&self) -> PageLight {
        self.overlays.iter().rev().find_map(|overlay| overlay.page_light).unwrap_or_default()
    }

    /// Whether the status pages' `dark_when` is in force. It is not during a shutdown, whose announcement must be seen.
    pub fn is_kept_dark(&self) -> bool {
        self.page_light().is_dark && self.shutdown_until_ms.is_none()
    }

    /// Lights the display for a while, after a press.
    pub fn note_press(&mut self, now_ms: u64) {
        self.note_activity();
        self.pressed_ms = self.is_kept_dark().then_some(now_ms);
    }

    /// Whether the light is set to be on and yet is dark, so that a press would only light it.
    pub fn is_asleep(&self) -> bool {
        self.backlight.percent() > 0 && self.light().percent() == 0
    }

    /// Starts the backlight's time-out afresh.
    pub fn note_activity(&mut self) {
        self.active_ms = None;
    }

    /// Starts the timers that an edit has set, and times the backlight out if that is due.
    pub fn keep_time(&mut self, now_ms: u64, periods: Periods) {
        for scroll in self.scrolls.iter_mut().filter(|scroll| !scroll.scroller.has_started()) {
            scroll.scroller.advance(now_ms, periods.scroll_ms);
            self.must_wake_others = true;
        }
        self.shutdown_until_ms.take_if(|until_ms| now_ms >= *until_ms);
        // A time in the future is from another boot.
        self.pressed_ms
            .take_if(|pressed_ms| now_ms.checked_sub(*pressed_ms).is_none_or(|ms| ms >= LIT_BY_A_PRESS_MS));
        let active_ms = self.active_ms.filter(|&active_ms| active_ms <= now_ms).unwrap_or(now_ms);
        self.active_ms = periods.timeout_ms.map(|_| active_ms);
        self.timed_out = periods.timeout_ms.is_some_and(|timeout_ms| now_ms - active_ms >= timeout_ms);
    }

    /// Moves each scrolling field that is due. Only a long-running process does this, so that a one-off call
    /// changes only what it names.
    pub fn move_scrolls(&mut self, now_ms: u64, periods: Periods) {
        let mut scrolls = std::mem::take(&mut self.scrolls);
        for scroll in &mut scrolls {
            scroll.scroller.advance(now_ms, periods.scroll_ms);
            self.put(Position { row: scroll.row, column: scroll.column }, &scroll.shown());
        }
        self.scrolls = scrolls;
    }

    /// When text next scrolls, an overlay ends or the light goes out.
    pub fn next_due_ms(&self, periods: Periods) -> Option<u64> {
        let steps = self.scrolls.iter().filter_map(|scroll| scroll.scroller.next_step_ms(periods.scroll_ms));
        let ends = self.overlays.iter().map(|overlay| overlay.until_ms);
        let timeout = match (self.active_ms, periods.timeout_ms) {
            (Some(active_ms), Some(timeout_ms)) if !self.timed_out && self.backlight.percent() > 0 => {
                Some(active_ms + timeout_ms)
            }
            _ => None,
        };
        let dark_again = self.pressed_ms.map(|pressed_ms| pressed_ms + LIT_BY_A_PRESS_MS);
        steps.chain(ends).chain(timeout).chain(dark_again).filter(|&ms| ms != Overlay::NO_END).min()
    }
}
