//! What differs between light chips.

use std::time::Duration;

/// A register and its value.
pub type Write = [u8; 2];

pub struct LightChip {
    pub name: &'static str,
    /// Harmless to a chip that is lit already.
    pub set_up: &'static [Write],
    /// After the set-up.
    pub wakes_in: Duration,
    /// The level of a channel that is fully lit.
    pub full: u8,
    /// The writes that show these levels of red, green and blue.
    pub show: fn([u8; 3]) -> Vec<Write>,
}
