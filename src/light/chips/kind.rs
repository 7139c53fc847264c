//! What differs between light chips.

use std::time::Duration;

/// A register and its value.
pub type RegisterValue = [u8; 2];

/// A kind of light chip.
pub struct LightChip {
    /// Its name in the configuration.
    pub name: &'static str,
    /// Registers that lcdctl never writes, with the values that identify the chip. It is empty for a chip
    /// that cannot be identified.
    pub signature: &'static [RegisterValue],
    /// The writes that ready it. They are harmless to a chip that is lit already.
    pub set_up: &'static [RegisterValue],
    /// The wait after the set-up.
    pub wakes_in: Duration,
    /// The level of a channel that is fully lit.
    pub full: u8,
    /// The writes that show these levels of red, green and blue.
    pub show: fn([u8; 3]) -> Vec<RegisterValue>,
}
