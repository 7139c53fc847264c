//! What a press is for. It goes to the first of these that applies:
//!
//! 1. The newest dialog, or an `input --follow` that takes the key.
//! 2. A display that is dark by its timeout or by `dark_when`, which it lights.
//! 3. A post or an urgent page that is there until pressed and has shown for a second, unless the key is `up` or `down`.
//! 4. Whoever has named that key.
//! 5. Every other listener, such as `status`.
//!
//! Cases 1, 4 and 5 are all [`PressUse::Listeners`] here. `ipc::PressRouter` chooses among the listeners.

use std::time::Duration;

use super::{Overlay, Screen, Stamp};
use crate::key::{Button, Key};

/// How long a post or a page must have been visible before a press is for it. An earlier press was meant for something else.
const TIME_TO_SEE_MS: u64 = 1000;

/// What a press is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PressUse {
    Listeners,
    Light,
    /// The press removes the post with this edition.
    Post(Stamp),
    /// The press acknowledges the urgent page with this start.
    Page(Stamp),
}

impl PressUse {
    /// What a press of `key` that was made `age` ago is for, on `screen` as it is now.
    pub fn of(key: &Key, age: Duration, screen: &Screen) -> Self {
        if screen.layers.has_dialog() {
            return Self::Listeners;
        }
        if screen.is_asleep() {
            return Self::Light;
        }
        // `up` and `down` remove no post, since a knob gives them at the slightest touch.
        let can_remove = !matches!(key.button(), Some(Button::Up | Button::Down));
        let Some((subject, since_ms)) = screen.layers.visible_subject() else { return Self::Listeners };
        let was_seen = screen.now_ms().saturating_sub(since_ms) >= TIME_TO_SEE_MS + age.as_millis() as u64;
        let mut statuses = screen.layers.overlays.iter().filter_map(Overlay::status);
        if !can_remove || !was_seen || screen.annunciator.acknowledged == Some(subject) {
            Self::Listeners
        } else if screen.layers.posts.iter().any(|post| post.edition == subject && post.message.until_pressed)
        {
            Self::Post(subject)
        } else if statuses.any(|status| status.awaits_a_press == Some(subject)) {
            Self::Page(subject)
        } else {
            Self::Listeners
        }
    }

    /// Makes the press's change to `screen`. Every press also restarts the backlight's timeout, suspends `dark_when`,
    /// stops the flashing, and renews the covers' allowance.
    pub fn apply(self, screen: &mut Screen) {
        match self {
            Self::Post(edition) => screen.layers.posts.retain(|post| post.edition != edition),
            Self::Page(began) => screen.annunciator.acknowledged = Some(began),
            Self::Listeners | Self::Light => {}
        }
        screen.lighting.note_press(&screen.layers, screen.now_ms);
        screen.annunciator.press = screen.stamp();
        screen.layers.renew_allowance();
    }
}
