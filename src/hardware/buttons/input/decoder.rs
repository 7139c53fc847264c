//! From one node's events to presses.
//!
//! A key's hold is timed here, from its press to its release. The kernel's repeats add nothing to that, and its
//! own GPIO keys have none.

use std::collections::HashSet;
use std::time::Duration;

use evdev::{AttributeSetRef, EventSummary, InputEvent, KeyCode, RelativeAxisCode, SynchronizationCode};

use super::layout::is_shift;
use super::{InputDevice, code_name};
use crate::key::{Button, HELD_EVERY, Key, KeyEvent, Motion};

/// The values of a key's event.
const RELEASED: i32 = 0;
const PRESSED: i32 = 1;
/// The most clicks that one movement of an axis counts for.
const MOST_CLICKS: usize = 100;

/// The keys of one node that are down.
#[derive(Default)]
pub struct Decoder {
    down: Vec<DownKey>,
    /// The Shift keys that are down.
    shifts: HashSet<KeyCode>,
    overrun: Overrun,
}

struct DownKey {
    code: KeyCode,
    /// What it was as it was pressed, whatever Shift has done since.
    key: Key,
    pressed_at: Duration,
    reported_at: Duration,
}

/// Whether the kernel has dropped events, because they were not read in time.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Overrun {
    #[default]
    None,
    /// It has, and the events up to the end of this report are only a part of it.
    WithinReport,
    /// It has, so a release may have been missed.
    Past,
}

impl Decoder {
    /// Takes in an event of `device` that happened `at` this time, and adds what comes of it to `events`.
    pub fn take(
        &mut self,
        device: &InputDevice,
        input: InputEvent,
        at: Duration,
        events: &mut Vec<KeyEvent>,
    ) {
        match input.destructure() {
            EventSummary::Synchronization(_, SynchronizationCode::SYN_DROPPED, _) => {
                self.overrun = Overrun::WithinReport
            }
            EventSummary::Synchronization(..) if self.overrun == Overrun::WithinReport => {
                self.overrun = Overrun::Past
            }
            _ if self.overrun == Overrun::WithinReport => {}
            EventSummary::Key(_, code, PRESSED) => {
                if let Some(key) = device.key(code, !self.shifts.is_empty()) {
                    let origin = format!("{} of {}", code_name(code), device.selector);
                    events.push(KeyEvent::new(key.clone(), Motion::Press, &origin, at));
                    self.down.retain(|down| down.code != code);
                    self.down.push(DownKey { code, key, pressed_at: at, reported_at: at });
                } else {
                    self.shifts.insert(code);
                }
            }
            EventSummary::Key(_, code, RELEASED) => {
                self.shifts.remove(&code);
                if let Some(index) = self.down.iter().position(|down| down.code == code) {
                    events.push(KeyEvent::new(self.down.remove(index).key, Motion::Release, "", at));
                }
            }
            // A wheel tells of each click on these too, in 120 steps.
            EventSummary::RelativeAxis(
                _,
                RelativeAxisCode::REL_WHEEL_HI_RES | RelativeAxisCode::REL_HWHEEL_HI_RES,
                _,
            ) => {}
            EventSummary::RelativeAxis(_, axis, steps) if device.reads_axes => {
                let button = if steps > 0 { Button::Down } else { Button::Up };
                let click =
                    KeyEvent::new(button, Motion::Click, &format!("{axis:?} of {}", device.selector), at);
                events.extend(std::iter::repeat_n(click, MOST_CLICKS.min(steps.unsigned_abs() as usize)));
            }
            _ => {}
        }
    }

    /// Whether events were lost, so that [`Self::synchronise`] is due.
    pub fn has_lost_events(&self) -> bool {
        self.overrun == Overrun::Past
    }

    /// Takes in which keys the kernel says are down. One whose press was not seen is no press, and one whose release
    /// was not seen has none, since `back_on_hold` would take that for a choice.
    pub fn synchronise(&mut self, device: &InputDevice, down_now: &AttributeSetRef<KeyCode>) {
        self.down.retain(|down| down_now.contains(down.code));
        self.shifts =
            down_now.iter().filter(|code| is_shift(*code) && !device.renamed.contains_key(code)).collect();
        self.overrun = Overrun::None;
    }

    /// Adds an event for each key that is due to say that it is still down. Returns when the next is.
    pub fn report_holds(&mut self, now: Duration, events: &mut Vec<KeyEvent>) -> Option<Duration> {
        for down in &mut self.down {
            if now >= down.reported_at + HELD_EVERY {
                down.reported_at = now;
                events.push(KeyEvent::new(down.key.clone(), Motion::Held(now - down.pressed_at), "", now));
            }
        }
        self.down.iter().map(|down| down.reported_at + HELD_EVERY).min()
    }
}

#[cfg(test)]
mod tests {
    use evdev::AttributeSet;

    use super::*;
    use crate::hardware::buttons::input::DeviceSelector;

    const A: u16 = 30;
    const SHIFT: u16 = 42;
    const REPORT: (u16, u16, i32) = (0, 0, 0);
    const DROPPED: (u16, u16, i32) = (0, 3, 0);

    fn device(reads_axes: bool) -> InputDevice {
        InputDevice {
            selector: DeviceSelector::Name("Remote".to_owned()),
            earlier_choices: Vec::new(),
            renamed: [(KeyCode::KEY_PLAYPAUSE, Key::Word("play".to_owned()))].into(),
            reads_axes,
            grabs: true,
        }
    }

    /// What comes of these types, codes and values, as a name and a motion each.
    fn decode(decoder: &mut Decoder, device: &InputDevice, inputs: &[(u16, u16, i32)]) -> Vec<String> {
        let mut events = Vec::new();
        for &(kind, code, value) in inputs {
            decoder.take(device, InputEvent::new(kind, code, value), Duration::ZERO, &mut events);
        }
        events.iter().map(|event| format!("{} {:?}", event.key, event.motion)).collect()
    }

    #[test]
    fn a_key_is_one_press_however_it_repeats_and_is_held_until_its_release() {
        let (mut decoder, mut events) = (Decoder::default(), Vec::new());
        let inputs = [(1, SHIFT, 1), (1, A, 1), (1, A, 2), (1, SHIFT, 0), (1, A, 2)];
        assert_eq!(decode(&mut decoder, &device(false), &inputs), ["A Press"]);
        assert_eq!(decoder.report_holds(HELD_EVERY, &mut events), Some(2 * HELD_EVERY));
        assert_eq!(events, [KeyEvent::new(Key::Character('A'), Motion::Held(HELD_EVERY), "", HELD_EVERY)]);
        let inputs = [(1, A, 0), (1, 164, 1), (1, 164, 0), (1, 28, 2), (1, 28, 0)];
        assert_eq!(
            decode(&mut decoder, &device(false), &inputs),
            ["A Release", "play Press", "play Release"]
        );
        assert_eq!(decoder.report_holds(HELD_EVERY, &mut events), None);
    }

    #[test]
    fn an_axis_counts_only_if_asked_for_and_a_wheel_only_once() {
        let inputs = [(2, 0, 2), (2, 8, -1), (2, 11, -120)];
        assert_eq!(decode(&mut Decoder::default(), &device(false), &inputs), [""; 0]);
        assert_eq!(
            decode(&mut Decoder::default(), &device(true), &inputs),
            ["down Click", "down Click", "up Click"]
        );
        assert_eq!(decode(&mut Decoder::default(), &device(true), &[(2, 0, i32::MIN)]).len(), MOST_CLICKS);
    }

    #[test]
    fn lost_events_leave_no_key_stuck() {
        let (mut decoder, device) = (Decoder::default(), device(false));
        let inputs = [(1, SHIFT, 1), (1, A, 1), REPORT, DROPPED, (1, 48, 1), REPORT];
        assert_eq!(decode(&mut decoder, &device, &inputs), ["A Press"]);
        assert!(decoder.has_lost_events());
        decoder.synchronise(&device, &AttributeSet::from_iter([KeyCode::KEY_B]));
        assert_eq!(decoder.report_holds(HELD_EVERY, &mut Vec::new()), None);
        assert_eq!(decode(&mut decoder, &device, &[(1, 48, 0), (1, A, 1)]), ["a Press"]);
    }
}
