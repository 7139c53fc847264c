//! From the keys' events to what they mean to the panel: taps, holds and repeats.

use std::time::{Duration, Instant};

use crate::key::{Gesture, HOLD_TIME, KeyEvent, Repeater, TapOrHold};

/// A repeat that has waited longer than this is dropped, since the finger may have lifted.
const FRESH: Duration = Duration::from_millis(250);

/// One use of a key.
pub struct PanelPress {
    pub gesture: Gesture,
    pub at: Instant,
    /// The key is still down after that gesture. Only an item with `repeat` heeds this.
    pub is_repeat: bool,
}

/// The keys that are down.
#[derive(Default)]
pub struct PanelKeys {
    length: TapOrHold,
    repeater: Repeater,
}

impl PanelKeys {
    /// What `event` means to a panel that has the `named` gestures.
    pub fn take(&mut self, event: &KeyEvent, named: &[Gesture]) -> Option<PanelPress> {
        let is_repeat = self.repeater.is_repeat(event) && event.age() < FRESH;
        if let Some(gesture) = self.length.recognise(event, named) {
            return Some(PanelPress { gesture, at: event.instant(), is_repeat: false });
        }
        let is_held = named.contains(&Gesture::hold(event.key.clone()));
        let gesture = Gesture { key: event.key.clone(), is_held };
        (is_repeat && (!is_held || event.held() > HOLD_TIME)).then(|| PanelPress {
            gesture,
            at: event.instant(),
            is_repeat,
        })
    }
}
