//! Telling a tap from a hold, and when a held key repeats.
//!
//! Both go by the events alone, and have no timer. So a reader that dies while a key is down leaves nothing stuck.

use std::collections::HashMap;
use std::fmt;
use std::time::Duration;

use super::{Key, KeyEvent, Motion};

/// How long a key must be down to count as held, unless `buttons --held` says otherwise.
pub const HOLD_TIME: Duration = Duration::from_secs(1);
/// How long a key must be down before it repeats.
const REPEAT_DELAY: Duration = Duration::from_millis(400);
const REPEAT_PERIOD: Duration = Duration::from_millis(120);
const HELD_SUFFIX: &str = " held";

/// What a listener can ask for: `KEY`, or `KEY held`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gesture {
    pub key: Key,
    pub is_held: bool,
}

impl Gesture {
    pub fn tap(key: impl Into<Key>) -> Self {
        Self { key: key.into(), is_held: false }
    }

    pub fn hold(key: impl Into<Key>) -> Self {
        Self { key: key.into(), is_held: true }
    }

    /// The gesture with this name. The error says what a name may be.
    pub fn parse(name: &str) -> Result<Self, String> {
        let parsed = match name.strip_suffix(HELD_SUFFIX) {
            Some(key) => Key::parse(key).map(Self::hold),
            None => Key::parse(name).map(Self::tap),
        };
        parsed.map_err(|rule| format!("{rule}; for a long press, write it as \"select held\""))
    }
}

impl fmt::Display for Gesture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.key, if self.is_held { HELD_SUFFIX } else { "" })
    }
}

/// Decides whether each press is a tap or a hold. It is exactly one of them.
pub struct TapOrHold {
    hold_time: Duration,
    /// For each key whose press is undecided, the time since which it has been down.
    undecided: HashMap<Key, Duration>,
}

impl Default for TapOrHold {
    fn default() -> Self {
        Self::new(HOLD_TIME)
    }
}

impl TapOrHold {
    pub fn new(hold_time: Duration) -> Self {
        Self { hold_time, undecided: HashMap::new() }
    }

    /// The gesture that `event` completes: a hold as soon as the time is reached, and a tap on release.
    pub fn decide(&mut self, event: &KeyEvent) -> Option<Gesture> {
        let key = event.key.clone();
        let is_held = match event.motion {
            Motion::Click => return Some(Gesture::tap(key)),
            Motion::Press => {
                self.undecided.insert(key, event.at);
                return None;
            }
            Motion::Held(time) if time < self.hold_time => {
                // The reader's own count is the better one, since a keypad that is read late dates its press early.
                *self.undecided.get_mut(&key)? = event.at.saturating_sub(time);
                return None;
            }
            Motion::Held(_) => true,
            // A reader that was held up may report the release of a long press, and nothing before it.
            Motion::Release => event.at >= *self.undecided.get(&key)? + self.hold_time,
        };
        self.undecided.remove(&key)?;
        Some(Gesture { key, is_held })
    }

    /// The one of the `named` gestures that `event` completes. A key whose hold is not named counts as it goes down.
    pub fn recognise(&mut self, event: &KeyEvent, named: &[Gesture]) -> Option<Gesture> {
        let gesture = if named.contains(&Gesture::hold(event.key.clone())) {
            self.decide(event)
        } else {
            event.is_press().then(|| Gesture::tap(event.key.clone()))
        };
        gesture.filter(|gesture| named.contains(gesture))
    }
}

/// Decides which of a held key's events count as a repeat.
#[derive(Default)]
pub struct Repeater {
    /// For each key that has repeated since its press, how long it must have been down for the next repeat.
    next: HashMap<Key, Duration>,
}

impl Repeater {
    pub fn is_repeat(&mut self, event: &KeyEvent) -> bool {
        if event.is_press() {
            self.next.remove(&event.key);
        }
        let due = self.next.get(&event.key).copied().unwrap_or(REPEAT_DELAY);
        let is_due = event.held() >= due;
        if is_due {
            self.next.insert(event.key.clone(), due + REPEAT_PERIOD);
        }
        is_due
    }
}
