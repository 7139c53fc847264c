//! What happens to a key.

use std::time::{Duration, Instant};

use super::Key;
use crate::os::monotonic;

/// How often a key that stays down says so.
pub const HELD_EVERY: Duration = Duration::from_millis(50);

/// What a key has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Motion {
    Press,
    /// A click of the knob, which counts as a press.
    Click,
    /// It is still down, after this long.
    Held(Duration),
    /// It may never come, as when the key's reader dies. Only a listener that has named the key's hold gets it.
    Release,
}

/// A key, and what it has done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyEvent {
    pub key: Key,
    pub motion: Motion,
    /// Where the key is, such as `line 5`, for people to read. Of the listeners, only `doctor` is told.
    pub origin: String,
    /// When it happened on the [`monotonic`] clock, by the kernel's stamp where there is one. Any process on its way
    /// may have been held up since.
    pub at: Duration,
}

impl KeyEvent {
    pub fn new(key: impl Into<Key>, motion: Motion, origin: &str, at: Duration) -> Self {
        Self { key: key.into(), motion, origin: origin.to_owned(), at }
    }

    /// How long ago it happened.
    pub fn age(&self) -> Duration {
        monotonic().saturating_sub(self.at)
    }

    /// When it happened.
    pub fn instant(&self) -> Instant {
        Instant::now() - self.age()
    }

    /// Whether it is a new press or a click.
    pub fn is_press(&self) -> bool {
        matches!(self.motion, Motion::Press | Motion::Click)
    }

    /// How long the key is reported to have been down.
    pub fn held(&self) -> Duration {
        if let Motion::Held(time) = self.motion { time } else { Duration::ZERO }
    }
}
