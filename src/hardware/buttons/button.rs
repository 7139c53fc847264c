//! The five buttons, and what happens to one.

use std::time::Duration;

/// One of the five buttons. An encoder's clicks count as `up` and `down`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    Up,
    Down,
    Left,
    Right,
    Select,
}

impl Button {
    /// Each button with its name, in the order of the variants.
    pub const NAMED: [(&str, Self); 5] = [
        ("up", Self::Up),
        ("down", Self::Down),
        ("left", Self::Left),
        ("right", Self::Right),
        ("select", Self::Select),
    ];

    /// Its name on the command line and in the configuration.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// Some of the five buttons.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ButtonSet([bool; Button::NAMED.len()]);

impl ButtonSet {
    pub fn of(buttons: &[Button]) -> Self {
        Self(Button::NAMED.map(|(_, button)| buttons.contains(&button)))
    }

    pub fn contains(self, button: Button) -> bool {
        self.0[button as usize]
    }
}

/// What a button has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Press,
    /// A click of the knob, which counts as a press.
    Turn,
    /// It is still down, after this long.
    Held(Duration),
    /// Only the reader of the wired buttons sees this, so a reader that dies leaves no button stuck.
    Release,
}

/// A button, and what it has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub button: Button,
    pub motion: Motion,
}

impl Event {
    pub fn press(button: Button) -> Self {
        Self { button, motion: Motion::Press }
    }

    /// Whether it is a new press or a click.
    pub fn is_press(self) -> bool {
        matches!(self.motion, Motion::Press | Motion::Turn)
    }

    /// How long the button is reported to have been down.
    pub fn held(self) -> Duration {
        if let Motion::Held(time) = self.motion { time } else { Duration::ZERO }
    }
}
