//! The backlight's setting.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Colour;

/// What the user has asked of the backlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Backlight {
    on: bool,
    /// The brightness in percent. It outlasts `off`, so that `toggle` comes back to it.
    brightness: u8,
    /// `None` until one is chosen.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub colour: Option<Colour>,
    /// `dark_on_exit` has switched the light off, so the next `status` is to switch it on.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub awaits_status: bool,
}

impl Backlight {
    pub const FULL: Self = Self { on: true, brightness: 100, colour: None, awaits_status: false };

    /// Whether a setting from a file has a brightness in range.
    pub fn is_valid(self) -> bool {
        (1..=100).contains(&self.brightness)
    }

    /// Its brightness now, which is 0 while it is off.
    pub fn percent(self) -> u8 {
        if self.on { self.brightness } else { 0 }
    }

    pub fn darkened(self) -> Self {
        Self { on: false, ..self }
    }

    pub fn lit(self) -> Self {
        Self { on: true, ..self }
    }

    /// What the light must do for this setting.
    pub fn output(self) -> LightOutput {
        LightOutput { percent: self.percent(), colour: self.colour.unwrap_or(Colour::WHITE) }
    }

    /// Sets the brightness. 0 turns it off, and keeps the brightness for later.
    pub fn set(&mut self, percent: u8) {
        self.on = percent > 0;
        if self.on {
            self.brightness = percent;
        }
    }

    /// Sets the colour and turns the light on. Black only turns it off.
    pub fn set_colour(&mut self, colour: Colour) {
        self.on = colour != Colour([0; 3]);
        if self.on {
            self.colour = Some(colour);
        }
    }

    /// Changes the brightness by so many percent.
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
pub struct LightOutput {
    pub percent: u8,
    pub colour: Colour,
}

impl LightOutput {
    pub fn is_lit(self) -> bool {
        self.percent > 0
    }

    /// Red, green and blue, out of `full`. A channel that is lit at all is at least 1.
    pub fn levels(self, full: u8) -> [u8; 3] {
        let level = |channel: u8| {
            let exact = u32::from(channel) * u32::from(self.percent) * u32::from(full);
            ((exact + 12_750) / 25_500).max(exact.min(1)) as u8
        };
        self.colour.0.map(level)
    }

    /// Which of red, green and blue are on, for a light that can only switch them.
    pub fn switches(self) -> [bool; 3] {
        self.colour.switched().0.map(|level| level > 0 && self.is_lit())
    }

    /// Whether it is neither off nor fully on.
    pub fn is_dimmed(self) -> bool {
        (1..100).contains(&self.percent)
    }
}
