//! Sending a key's events to the listeners, or to the screen itself.

use std::collections::HashMap;

use anyhow::Result;

use super::{Display, Repair};
use crate::content::screen::{PressUse, Screen};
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

    /// Passes on `event`. It fails if the display does, but the listeners have then got the press, since a key's action
    /// needs no display.
    pub fn send(&mut self, display: &mut Display, event: KeyEvent) -> Result<()> {
        let at = event.at;
        let event = match &mut self.hold_for_back {
            Some(select) => select.translate(event, || self.router.active_dialog(at).unwrap_or_default()),
            None => Some(event),
        };
        let Some(event) = event else { return Ok(()) };
        if !event.is_press() {
            // A listener ignores a held key unless it got the press with this ID.
            return self.ids.get(&event.key).map_or(Ok(()), |&id| self.router.send(&event, id));
        }
        let id = fastrand::u32(..);
        self.ids.insert(event.key.clone(), id);
        let use_on = |screen: &Screen| PressUse::of(&event.key, event.age(), screen);
        let screen = display.remembered();
        // With no entry on the glass, `left` has nothing to erase, and so can still acknowledge an alarm.
        let is_typed = || event.key.button() != Some(Button::Left) && self.router.is_typing(&event);
        // The listeners get their presses at once, even while the display is locked.
        if screen.as_ref().map_or(true, |screen| use_on(screen) == PressUse::Listeners) || is_typed() {
            self.router.send(&event, id)?;
            let screen = screen?;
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
        let updated = display.update(Repair::OnlyIfLost, |screen| {
            press_use = use_on(screen);
            press_use.apply(screen);
        });
        if press_use == PressUse::Listeners || updated.is_err() {
            self.router.send(&event, id)?;
        }
        updated.map(drop)
    }
}
