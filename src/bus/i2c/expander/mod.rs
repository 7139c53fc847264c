//! The port expanders. Each has a file, and a line in the table.

mod kind;
mod mcp23008;
pub mod mcp23017;
mod pcf8574;

pub use kind::Expander;
pub use mcp23008::MCP23008;
pub use mcp23017::MCP23017;
pub use pcf8574::PCF8574;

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
