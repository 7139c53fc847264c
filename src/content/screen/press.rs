//! What a press is for. It goes to the first of these that applies:
//!
//! 1. The newest dialog.
//! 2. A display that is dark by its timeout or by `dark_when`, which it lights.
//! 3. A post with `--until-pressed` that has shown for a second, which it removes, unless it is `up` or `down`.
//! 4. Whoever has named that key.
//! 5. Every other listener, such as `status`.
//!
//! Cases 1, 4 and 5 are all [`PressUse::Listeners`] here. `ipc::PressRouter` chooses among the listeners.

use super::{Screen, Stamp};
use crate::key::{Button, Key};

/// How long a post must have been visible before a press removes it. An earlier press was meant for something else.
const TIME_TO_SEE_MS: u64 = 1000;

/// What a press is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PressUse {
    Listeners,
    Light,
    /// The press removes the post with this edition.
    Post(Stamp),
}

impl PressUse {
    /// What a press of `key` is for, on `screen` as it is now.
    pub fn of(key: &Key, screen: &Screen) -> Self {
        if screen.layers.has_dialog() {
            return Self::Listeners;
        }
        if screen.lighting.is_lit_by_presses(&screen.layers) && screen.is_asleep() {
            return Self::Light;
        }
        // `up` and `down` remove no post, since a knob gives them at the slightest touch.
        let can_remove = !matches!(key.button(), Some(Button::Up | Button::Down));
        let Some((post, since_ms)) = screen.layers.visible_post() else { return Self::Listeners };
        let was_seen = screen.now_ms().saturating_sub(since_ms) >= TIME_TO_SEE_MS;
        if can_remove && post.message.until_pressed && was_seen {
            Self::Post(post.edition)
        } else {
            Self::Listeners
        }
    }

    /// Makes the press's change to `screen`. Every press also restarts the backlight's timeout, and suspends `dark_when`.
    pub fn apply(self, screen: &mut Screen) {
        if let Self::Post(edition) = self {
            screen.layers.posts.retain(|post| post.edition != edition);
        }
        screen.lighting.note_press(&screen.layers, screen.now_ms);
    }
}
