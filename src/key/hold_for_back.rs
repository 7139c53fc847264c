//! `back_on_hold`: in a dialog, a long press of `select` is `left`, and a short one counts on release.

use std::time::Duration;

use super::{Button, KeyEvent, Motion};

const LONG_PRESS: Duration = Duration::from_secs(1);

/// The state of the `select` button.
#[derive(Default)]
pub enum HoldForBack {
    /// It is up, or was pressed while no dialog was open.
    #[default]
    PassedOn,
    /// It was pressed in the dialog with this name, and may yet be long or short.
    Withheld(String),
    /// It has counted as `left`, and is still down.
    Spent,
}

impl HoldForBack {
    /// The event to send for `event`, if any. `active_dialog` names the dialog that would get it. A press that began
    /// in one dialog never reaches another.
    pub fn translate(
        &mut self,
        event: KeyEvent,
        active_dialog: impl Fn() -> Option<String>,
    ) -> Option<KeyEvent> {
        if event.key.button() != Some(Button::Select) {
            return Some(event);
        }
        if event.is_press() {
            *self = active_dialog().map_or(Self::PassedOn, Self::Withheld);
        }
        let (button, dialog) = match (&*self, event.motion) {
            (Self::PassedOn, _) => return Some(event),
            (Self::Withheld(dialog), Motion::Release) => (Button::Select, dialog.clone()),
            (Self::Withheld(dialog), Motion::Held(time)) if time >= LONG_PRESS => {
                (Button::Left, dialog.clone())
            }
            _ => return None,
        };
        *self = Self::Spent;
        (active_dialog() == Some(dialog)).then_some(KeyEvent {
            key: button.into(),
            motion: Motion::Press,
            ..event
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The presses that come of `select` being down for `ms`, with these dialogs open at its start and at its end.
    fn presses(ms: u64, dialogs: [Option<&str>; 2]) -> Vec<Button> {
        let held = (1..=ms / 50).map(|step| Motion::Held(Duration::from_millis(50 * step)));
        let mut state = HoldForBack::default();
        let translate = |motion: Motion| {
            let dialog = dialogs[usize::from(motion != Motion::Press)];
            state.translate(KeyEvent::new(Button::Select, motion, ""), || dialog.map(str::to_owned))
        };
        let events = [Motion::Press].into_iter().chain(held).chain([Motion::Release]).filter_map(translate);
        events.filter(|event| event.is_press()).filter_map(|event| event.key.button()).collect()
    }

    #[test]
    fn a_press_is_one_button_and_only_for_the_dialog_that_it_began_in() {
        assert_eq!(presses(950, [Some("a"); 2]), [Button::Select]);
        assert_eq!(presses(3000, [Some("a"); 2]), [Button::Left]);
        assert_eq!(presses(3000, [None, Some("a")]), [Button::Select]);
        assert_eq!([presses(100, [Some("a"), Some("b")]), presses(3000, [Some("a"), None])], [[], []]);
    }
}
