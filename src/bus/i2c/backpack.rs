//! The common backpacks and their pin maps.

use crate::bus::Pins;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expander {
    Pcf8574,
    Mcp23008,
}

/// Registers of the MCP23008.
pub mod mcp23008 {
    pub const IODIR: u8 = 0x00;
    pub const IOCON: u8 = 0x05;
    pub const GPPU: u8 = 0x06;
    pub const GPIO: u8 = 0x09;
    pub const OLAT: u8 = 0x0a;
    /// In IOCON: keeps the register pointer still, so that bytes can be streamed to the port.
    pub const SEQOP: u8 = 0x20;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Backpack {
    pub expander: Expander,
    /// Port bits, 0 to 7.
    pub pins: Pins<u8>,
}

pub const NAMED_BACKPACKS: [&str; 3] = ["pcf8574", "mjkdz", "mcp23008"];

impl Backpack {
    pub fn named(name: &str) -> Option<Self> {
        let (expander, rs, rw, e, db4, backlight, backlight_active_low) = match name {
            "pcf8574" => (Expander::Pcf8574, 0, Some(1), 2, 4, 3, false),
            "mjkdz" => (Expander::Pcf8574, 6, Some(5), 4, 0, 7, true),
            "mcp23008" => (Expander::Mcp23008, 1, None, 2, 3, 7, false),
            _ => return None,
        };
        let (data, backlight) = ((db4..db4 + 4).collect(), Some(backlight));
        Some(Self { expander, pins: Pins { rs, rw, e, e2: None, data, backlight, backlight_active_low } })
    }
}
