//! What a press is for. It goes to the first of these that applies:
//!
//! 1. The newest dialog.
//! 2. A display that is dark by its time-out or by `dark_when`, which it lights.
//! 3. A post with `--until-pressed` that has shown for a second, which it removes, unless it is `up` or `down`.
//! 4. Whoever has named that key.
//! 5. Every other listener, such as `status`.
//!
//! The listeners are pipes, so `PressRouter::send` chooses among those of 1, 4 and 5.

use super::Screen;
use super::post::Stamp;

/// For how long a post must have shown before a press removes it. One that comes sooner was meant for what was there before.
const TIME_TO_SEE_MS: u64 = 1000;

/// What a press is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PressUse {
    Listeners,
    Light,
    /// It removes the post with this edition.
    Post(Stamp),
}

impl Screen {
    /// What a press is for now. One that `only_browses` is `up` or `down`, as a knob gives them when it is touched.
    pub fn use_of_press(&self, only_browses: bool) -> PressUse {
        if self.overlays.top_dialog().is_some() {
            return PressUse::Listeners;
        }
        if self.is_lit_by_presses() && self.is_asleep() {
            return PressUse::Light;
        }
        match self.post_on_the_glass() {
            Some((post, shown_ms))
                if post.message.until_pressed && shown_ms >= TIME_TO_SEE_MS && !only_browses =>
            {
                PressUse::Post(post.edition)
            }
            _ => PressUse::Listeners,
        }
    }

    /// Does to the screen what a press does that is for `use_of_it`.
    pub fn take_press(&mut self, use_of_it: PressUse) {
        if let PressUse::Post(edition) = use_of_it {
            self.remove_posts(|post| post.edition == edition);
        }
        self.note_press();
    }

    /// Whether a press would light the display or keep it lit, or may remove a post.
    pub fn reacts_to_presses(&self) -> bool {
        self.is_lit_by_presses() || self.posts.iter().any(|post| post.message.until_pressed)
    }
}
