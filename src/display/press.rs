//! From what a key has done to whoever is to have it.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::Result;

use super::{Display, Repair};
use crate::content::screen::PressUse;
use crate::ipc::{PressId, PressRouter};
use crate::key::{Button, HoldForBack, Key, KeyEvent};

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

    /// Passes on `event`, which happened `at` this time since boot. It fails if the display does, after the
    /// listeners have got what is theirs.
    pub fn send(&mut self, display: &mut Display, event: KeyEvent, at: Duration) -> Result<()> {
        let event = match &mut self.hold_for_back {
            Some(select) => select.translate(event, || self.router.open_dialog()),
            None => Some(event),
        };
        let Some(event) = event else { return Ok(()) };
        if !event.is_press() {
            // A listener heeds this only if it has had the press.
            if let Some(&id) = self.ids.get(&event.key) {
                self.router.send(&event, id, at);
            }
            return Ok(());
        }
        let id = PressId::random();
        self.ids.insert(event.key.clone(), id);
        let only_browses = matches!(event.key.button(), Some(Button::Up | Button::Down));
        let screen = display.remembered()?;
        // The listeners have theirs at once, even while the display is locked.
        let is_sent = screen.use_of_press(only_browses) == PressUse::Listeners;
        if is_sent {
            self.router.send(&event, id, at);
        }
        if !screen.reacts_to_presses() && display.config.light_timeout.is_none() {
            return Ok(());
        }
        // Anything else is decided again under the lock, so that of two presses at once each acts once.
        let mut use_of_it = PressUse::Listeners;
        display.update(Repair::OnlyIfLost, |screen| {
            if !is_sent {
                use_of_it = screen.use_of_press(only_browses);
            }
            screen.take_press(use_of_it);
        })?;
        if !is_sent && use_of_it == PressUse::Listeners {
            self.router.send(&event, id, at);
        }
        Ok(())
    }
}
