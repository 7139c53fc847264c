//! `back_on_hold`: in a dialog, a long press of `select` is `left`, and a short one counts on release.

use super::{Button, KeyEvent, Motion, TapOrHold};

/// The state of the `select` button.
#[derive(Default)]
pub struct HoldForBack {
    /// The dialog that was open as it last went down. Without one, its events are passed on.
    dialog: Option<String>,
    length: TapOrHold,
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
            self.dialog = active_dialog();
        }
        if self.dialog.is_none() {
            return Some(event);
        }
        let button = if self.length.decide(&event)?.is_held { Button::Left } else { Button::Select };
        (active_dialog() == self.dialog).then_some(KeyEvent {
            key: button.into(),
            motion: Motion::Press,
            ..event
        })
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// The presses that come of `select` being down for `ms`, with these dialogs open at its start and at its end.
    fn presses(ms: u64, dialogs: [Option<&str>; 2]) -> Vec<Button> {
        let held =
            (1..=ms / 50).map(|step| Duration::from_millis(50 * step)).map(|time| (Motion::Held(time), time));
        let mut state = HoldForBack::default();
        let translate = |(motion, at): (Motion, Duration)| {
            let dialog = dialogs[usize::from(motion != Motion::Press)];
            state.translate(KeyEvent::new(Button::Select, motion, "", at), || dialog.map(str::to_owned))
        };
        let [press, release] =
            [(Motion::Press, Duration::ZERO), (Motion::Release, Duration::from_millis(ms))];
        let events = [press].into_iter().chain(held).chain([release]).filter_map(translate);
        events.filter(|event| event.is_press()).filter_map(|event| event.key.button()).collect()
    }

    #[test]
    fn a_press_is_one_button_and_only_for_the_dialog_that_it_began_in() {
        assert_eq!(presses(950, [Some("a"); 2]), [Button::Select]);
        assert_eq!(presses(3000, [Some("a"); 2]), [Button::Left]);
        assert_eq!(presses(3000, [None, Some("a")]), [Button::Select]);
        assert_eq!([presses(100, [Some("a"), Some("b")]), presses(3000, [Some("a"), None])], [[], []]);
    }

    #[test]
    fn a_long_press_that_is_read_only_after_its_release_goes_back() {
        let mut state = HoldForBack::default();
        let sent = [(Motion::Press, 5), (Motion::Release, 7)].map(|(motion, seconds)| {
            let event = KeyEvent::new(Button::Select, motion, "", Duration::from_secs(seconds));
            state.translate(event, || Some("a".to_owned())).and_then(|event| event.key.button())
        });
        assert_eq!(sent, [None, Some(Button::Left)]);
    }
}
