//! The backlight's setting.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Backlight {
    on: bool,
    /// In percent. It outlasts `off`, so that `toggle` comes back to it.
    brightness: u8,
}

impl Backlight {
    pub const FULL: Self = Self { on: true, brightness: 100 };

    pub fn is_sound(self) -> bool {
        (1..=100).contains(&self.brightness)
    }

    pub fn percent(self) -> u8 {
        if self.on { self.brightness } else { 0 }
    }

    pub fn shine(self) -> Shine {
        Shine { percent: self.percent() }
    }

    pub fn set(&mut self, percent: u8) {
        self.on = percent > 0;
        if self.on {
            self.brightness = percent;
        }
    }

    pub fn step(&mut self, by: i16) {
        self.set((i16::from(self.percent()) + by).clamp(0, 100) as u8);
    }

    pub fn toggle(&mut self) {
        self.on = !self.on;
    }
}

impl fmt::Display for Backlight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.percent() {
            0 => f.write_str("off"),
            100 => f.write_str("on"),
            percent => write!(f, "{percent}%"),
        }
    }
}

/// What a light is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shine {
    pub percent: u8,
}

impl Shine {
    pub fn is_lit(self) -> bool {
        self.percent > 0
    }

    pub fn is_dimmed(self) -> bool {
        (1..100).contains(&self.percent)
    }
}
