//! What time does to a screen. All times are milliseconds since boot.

use super::{Backlight, Overlay, Screen};
use crate::hd44780::Position;

/// The configuration's times.
#[derive(Clone, Copy)]
pub struct Periods {
    pub scroll_ms: u64,
    pub timeout_ms: Option<u64>,
}

impl Screen {
    /// The backlight as it is now. It is an overlay's, or else its own setting in a status page's colour, which is
    /// dark once it has timed out. A dialog is always lit, so that nobody answers one unseen.
    pub fn light(&self) -> Backlight {
        let page = self.overlays.iter().rev().find_map(|overlay| overlay.page_light).unwrap_or_default();
        let mut own = self.backlight;
        own.colour = page.colour.or(own.colour);
        let light = match self.overlays.light() {
            Some(light) => light,
            None if self.timed_out && !page.stays_lit => own.darkened(),
            None => own,
        };
        if self.overlays.top_dialog().is_some() { light.lit() } else { light }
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

    /// When text next scrolls, an overlay ends or the light times out.
    pub fn next_due_ms(&self, periods: Periods) -> Option<u64> {
        let steps = self.scrolls.iter().filter_map(|scroll| scroll.scroller.next_step_ms(periods.scroll_ms));
        let ends = self.overlays.iter().map(|overlay| overlay.until_ms);
        let timeout = match (self.active_ms, periods.timeout_ms) {
            (Some(active_ms), Some(timeout_ms)) if !self.timed_out && self.backlight.percent() > 0 => {
                Some(active_ms + timeout_ms)
            }
            _ => None,
        };
        steps.chain(ends).chain(timeout).filter(|&ms| ms != Overlay::NO_END).min()
    }
}
