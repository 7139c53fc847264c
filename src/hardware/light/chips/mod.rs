//! The I2C chips that drive a backlight. Each has a file, and a line in the table.

mod dfrobot_v2;
mod pca9633;
mod sgm31323;
mod sn3193;

use std::time::Duration;

pub use dfrobot_v2::DFROBOT_V2;
pub use pca9633::PCA9633;
pub use sgm31323::SGM31323;
pub use sn3193::{SN3193_AT_10_MA, SN3193_AT_42_MA};

/// A register and its value.
pub type RegisterValue = [u8; 2];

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

/// The chips that `backlight.driver` can name.
pub static CHIPS: &[&LightChip] = &[&PCA9633, &SGM31323, &SN3193_AT_10_MA, &DFROBOT_V2];
