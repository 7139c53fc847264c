//! The port expanders. Each has a file, and a line in the table.

mod mcp23008;
pub mod mcp23017;
mod pcf8574;

use std::ops::RangeInclusive;

use anyhow::Result;

use crate::hardware::bus::i2c::Target;
pub use mcp23008::MCP23008;
pub use mcp23017::MCP23017;
pub use pcf8574::PCF8574;

#[derive(Debug)]
pub struct Expander {
    /// Its part number, as the configuration writes it.
    pub name: &'static str,
    /// The addresses that its pins can select.
    pub addresses: &'static [RangeInclusive<u8>],
    /// For each port, the bytes that start a message whose further bytes reach its pins in turn.
    pub streams: &'static [&'static [u8]],
    /// Whether the chip is of this kind, given that it is of none that comes earlier in the table.
    pub is_match: fn(&Target) -> Result<bool>,
    /// Readies it for streamed messages from any state, and moves no pin.
    pub prepare: fn(&Target, outputs: u16) -> Result<PortState>,
    /// `None` if it has no direction register, so that a pin is an input whenever it is high.
    pub set_directions: Option<SetDirections>,
    /// Reads the levels on its pins.
    pub levels: fn(&Target) -> Result<u16>,
}

/// Makes the `outputs` outputs, and the `inputs` inputs that are pulled up.
pub type SetDirections = fn(&Target, outputs: u16, inputs: u16) -> Result<()>;

/// The state in which an expander's pins were found.
pub struct PortState {
    pub levels: u16,
    /// Every pin that should be an output is one.
    pub is_set_up: bool,
    /// Levels of other programs' pins, to be kept.
    pub foreign: u16,
}

/// Every expander, in the order in which [`identify`] tests for them.
pub static EXPANDERS: &[&Expander] = &[&PCF8574, &MCP23017, &MCP23008];

/// The expanders that can have `address`.
pub fn at(address: u8) -> impl Iterator<Item = &'static Expander> {
    EXPANDERS
        .iter()
        .copied()
        .filter(move |expander| expander.addresses.iter().any(|range| range.contains(&address)))
}

/// Which expander `chip` is, whatever state it was left in. This writes to it, so the user must have
/// agreed that it is the display.
pub fn identify(chip: &super::Target) -> Option<&'static Expander> {
    at(chip.address).find(|expander| (expander.is_match)(chip).unwrap_or(false))
}
