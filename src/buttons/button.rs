//! The five buttons, and what happens to one.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    Up,
    Down,
    Left,
    Right,
    Select,
}

impl Button {
    pub const NAMED: [(&str, Self); 5] = [
        ("up", Self::Up),
        ("down", Self::Down),
        ("left", Self::Left),
        ("right", Self::Right),
        ("select", Self::Select),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// A press; or word that it lasts. There is no release, so a reader that dies leaves no button stuck.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub button: Button,
    /// Zero for the press itself.
    pub held: Duration,
}

impl Event {
    pub fn press(button: Button) -> Self {
        Self { button, held: Duration::ZERO }
    }

    pub fn is_press(self) -> bool {
        self.held.is_zero()
    }
}
