//! What time does to a screen. All times are milliseconds since boot.

use super::{Backlight, Overlay, PageLight, Screen};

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
        let light = match self.overlays_in_force().rev().find_map(Overlay::light) {
            Some(light) => light,
            None if self.timed_out && !self.has_alarm() => own.darkened(),
            None if self.is_kept_dark() && self.pressed_ms.is_none() => own.darkened(),
            None => own,
        };
        if self.overlays.top_dialog().is_some() { light.lit() } else { light }
    }

    fn page_light(&self) -> PageLight {
        let mut asked = self.overlays_in_force().filter_map(|overlay| Some(overlay.status()?.light));
        asked.rfind(|light| *light != PageLight::default()).unwrap_or_default()
    }

    /// Whether the status pages' `dark_when` is in force. It is not while an alarm or a shutdown must be seen.
    pub fn is_kept_dark(&self) -> bool {
        self.page_light().is_dark && !self.has_alarm()
    }

    /// Whether the light has a time-out or is kept dark, so that a press lights it for a while.
    pub(super) fn is_lit_by_presses(&self) -> bool {
        self.active_ms.is_some() || self.is_kept_dark()
    }

    /// Lights the display for a while, after a press.
    pub(super) fn note_press(&mut self) {
        self.note_activity();
        self.pressed_ms = self.is_kept_dark().then_some(self.now_ms);
    }

    /// Whether the light is set to be on and yet is dark, so that a press would only light it.
    pub fn is_asleep(&self) -> bool {
        self.backlight.percent() > 0 && self.light().percent() == 0
    }

    /// Starts the backlight's time-out afresh.
    pub fn note_activity(&mut self) {
        self.active_ms = None;
    }

    /// Forgets the times of another boot.
    pub fn note_new_boot(&mut self) {
        self.note_activity();
        self.shutdown_until_ms = None;
        self.layer_times = Default::default();
    }

    /// Begins an update at `now_ms`. It drops the overlays and posts whose time is up, and the overlays whose owner
    /// `has_gone`.
    pub fn begin_update(&mut self, now_ms: u64, has_gone: impl Fn(&Overlay) -> bool) {
        self.now_ms = now_ms;
        self.overlays.dialog_on_glass = self.overlays.top_dialog();
        self.overlays.retain(|overlay| !overlay.has_ended(now_ms) && !has_gone(overlay));
        self.remove_posts(|post| post.message.until_ms.is_some_and(|until_ms| now_ms >= until_ms));
        if self.shutdown_until_ms.take_if(|until_ms| now_ms >= *until_ms).is_some() {
            self.must_wake_others = true;
        }
    }

    /// The time of the update under way.
    pub fn now_ms(&self) -> u64 {
        self.now_ms
    }

    /// Ends an update: starts the timers that its edit has set, and times the backlight out if that is due.
    pub fn keep_time(&mut self, periods: Periods) {
        let now_ms = self.now_ms;
        self.keep_layers_time(periods.scroll_ms);
        for scroll in self.scrolls.iter_mut().filter(|scroll| !scroll.scroller.has_started()) {
            scroll.scroller.advance(now_ms, periods.scroll_ms);
            self.must_wake_others = true;
        }
        // A time in the future is from another boot.
        self.pressed_ms
            .take_if(|pressed_ms| now_ms.checked_sub(*pressed_ms).is_none_or(|ms| ms >= LIT_BY_A_PRESS_MS));
        let active_ms = self.active_ms.filter(|&active_ms| active_ms <= now_ms).unwrap_or(now_ms);
        self.active_ms = periods.timeout_ms.map(|_| active_ms);
        self.timed_out = periods.timeout_ms.is_some_and(|timeout_ms| now_ms - active_ms >= timeout_ms);
    }

    /// Moves each scrolling field that is due. Only a long-running process does this, so that a one-off call
    /// changes only what it names.
    pub fn move_scrolls(&mut self, periods: Periods) {
        for scroll in &mut self.scrolls {
            scroll.scroller.advance(self.now_ms, periods.scroll_ms);
            for (place, cell) in scroll.places(self.geometry).zip(scroll.shown()) {
                self.cells[place] = cell;
            }
        }
        if let Some((_, scroller)) = &mut self.layer_times.post_scroll {
            scroller.advance(self.now_ms, periods.scroll_ms);
        }
    }

    /// When text next scrolls, a layer ends or moves, or the light goes out.
    pub fn next_due_ms(&self, periods: Periods) -> Option<u64> {
        let scrollers = self.scrolls.iter().map(|scroll| scroll.scroller);
        let scrollers = scrollers.chain(self.layer_times.post_scroll.map(|(_, scroller)| scroller));
        let steps = scrollers.filter_map(|scroller| scroller.next_step_ms(periods.scroll_ms));
        let ends = (self.overlays.iter().filter_map(|overlay| overlay.until_ms))
            .chain(self.posts.iter().filter_map(|post| post.message.until_ms))
            .chain(self.shutdown_until_ms)
            .chain(self.layer_times.next_due_ms());
        let timeout = match (self.active_ms, periods.timeout_ms) {
            (Some(active_ms), Some(timeout_ms)) if !self.timed_out && self.backlight.percent() > 0 => {
                Some(active_ms + timeout_ms)
            }
            _ => None,
        };
        let dark_again = self.pressed_ms.map(|pressed_ms| pressed_ms + LIT_BY_A_PRESS_MS);
        steps.chain(ends).chain(timeout).chain(dark_again).min()
    }
}
