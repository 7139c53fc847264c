//! The common backpacks and their pin maps.

use super::expander::{Expander, MCP23008, MCP23017, PCF8574};
use crate::hardware::bus::Pins;

/// A board with a port expander, and which of its bits goes where.
#[derive(Clone, Debug)]
pub struct Backpack {
    pub expander: &'static Expander,
    /// The port bit of each of the module's pins. A second port's bits are 8 to 15.
    pub pins: Pins<u8>,
    /// It has the Pi plate's five keys, on port A.
    pub has_keys: bool,
}

/// A name, and the map that it stands for.
type NamedBackpack = (&'static str, fn() -> Backpack);

#[rustfmt::skip]
const BACKPACKS: &[NamedBackpack] = &[
    ("pcf8574", || Backpack::new(&PCF8574, (0, Some(1), 2), [4, 5, 6, 7], 3, false)),
    ("mjkdz", || Backpack::new(&PCF8574, (6, Some(5), 4), [0, 1, 2, 3], 7, true)),
    ("mcp23008", || Backpack::new(&MCP23008, (1, None, 2), [3, 4, 5, 6], 7, false)),
    // Bit 5 is the light of its clones; the one-colour plate's is the red pin.
    ("adafruit-plate", || Backpack::new(&MCP23017, (15, Some(14), 13), [12, 11, 10, 9], 5, true).with_keys_and_colours([6, 7, 8])),
];

impl Backpack {
    fn new(
        expander: &'static Expander,
        (rs, rw, e): (u8, Option<u8>, u8),
        data: [u8; 4],
        light: u8,
        backlight_active_low: bool,
    ) -> Self {
        let pins =
            Pins { rw, backlight: Some(light), backlight_active_low, ..Pins::plain(rs, e, data.into()) };
        Self { expander, pins, has_keys: false }
    }

    fn with_keys_and_colours(self, colours: [u8; 3]) -> Self {
        Self { pins: Pins { colours: Some(colours), ..self.pins }, has_keys: true, ..self }
    }

    /// The names that the configuration may use.
    pub fn names() -> Vec<&'static str> {
        BACKPACKS.iter().map(|&(name, _)| name).collect()
    }

    /// The names of the backpacks that are built on `expander`.
    pub fn names_with(expander: &Expander) -> impl Iterator<Item = &'static str> {
        BACKPACKS
            .iter()
            .filter(|(_, backpack)| backpack().expander.name == expander.name)
            .map(|&(name, _)| name)
    }

    pub fn named(name: &str) -> Option<Self> {
        BACKPACKS.iter().find(|(known, _)| *known == name).map(|(_, backpack)| backpack())
    }

    /// Every bit that lcdctl drives.
    pub fn outputs(&self) -> u16 {
        self.pins.wired().fold(0, |mask, (_, bit)| mask | 1 << bit)
    }

    /// The port's light bits, for these of red, green and blue.
    pub fn light_levels(&self, lit: [bool; 3]) -> u16 {
        self.pins.light_levels(lit).map(|(bit, is_high)| u16::from(is_high) << bit).sum()
    }
}
