//! Sending a key's events to the listeners, or to the screen itself.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::Result;

use super::{Display, Repair};
use crate::content::screen::PressUse;
use crate::ipc::{PressId, PressRouter};
use crate::key::{HoldForBack, Key, KeyEvent};

/// The one way in for presses: from real keys, from `press`, and from the simulator's keyboard.
pub struct PressSender {
    router: PressRouter,
    /// For each key, the ID of its last press.
    ids: HashMap<Key, PressId>,
    hold_for_back: Option<HoldForBack>,
}

impl PressSender {
    pub fn new(display: &Display) -> Result<Self> {
        Ok(Self {
            router: display.router()?,
            ids: HashMap::new(),
            hold_for_back: display.config.keys.back_on_hold.then(HoldForBack::default),
        })
    }

    /// Passes on `event`, which happened `at` this time since boot. It fails if the display does, but only
    /// after a press for the listeners has been sent.
    pub fn send(&mut self, display: &mut Display, event: KeyEvent, at: Duration) -> Result<()> {
        let event = match &mut self.hold_for_back {
            Some(select) => select.translate(event, || self.router.active_dialog()),
            None => Some(event),
        };
        let Some(event) = event else { return Ok(()) };
        if !event.is_press() {
            // A listener ignores a held key unless it got the press with this ID.
            if let Some(&id) = self.ids.get(&event.key) {
                self.router.send(&event, id, at);
            }
            return Ok(());
        }
        let id = fastrand::u32(..);
        self.ids.insert(event.key.clone(), id);
        let screen = display.remembered()?;
        // The listeners get their presses at once, even while the display is locked.
        if PressUse::of(&event.key, &screen) == PressUse::Listeners {
            self.router.send(&event, id, at);
            if screen.reacts_to_presses()
                || screen.layers.has_alarm()
                || display.config.light_timeout.is_some()
            {
                display.update(Repair::OnlyIfLost, |screen| PressUse::Listeners.apply(screen))?;
            }
            return Ok(());
        }
        // Any other use is decided again under the lock, so that two presses at once do not both take the same use.
        let mut press_use = PressUse::Listeners;
        display.update(Repair::OnlyIfLost, |screen| {
            press_use = PressUse::of(&event.key, screen);
            press_use.apply(screen);
        })?;
        if press_use == PressUse::Listeners {
            self.router.send(&event, id, at);
        }
        Ok(())
    }
}
