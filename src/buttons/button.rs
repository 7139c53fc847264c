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

/// A press, or a report that a button is still held. Releases are not reported, so a reader that dies leaves
/// no button stuck.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub button: Button,
    /// How long the button has been down; zero for the press itself.
    pub held: Duration,
}

impl Event {
    /// The event for a new press of `button`.
    pub fn press(button: Button) -> Self {
        Self { button, held: Duration::ZERO }
    }

    /// Whether it is a new press, rather than a report of a held button.
    pub fn is_press(self) -> bool {
        self.held.is_zero()
    }
}
