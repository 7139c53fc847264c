//! The I2C chips that drive a backlight. Each has a file, and a line in the table.

mod dfrobot_v2;
mod kind;
mod pca9633;
mod sgm31323;
mod sn3193;

pub use dfrobot_v2::DFROBOT_V2;
pub use kind::LightChip;
pub use pca9633::PCA9633;
pub use sgm31323::SGM31323;
pub use sn3193::{SN3193_AT_10_MA, SN3193_AT_42_MA};

/// The chips that `backlight.driver` can name.
pub static CHIPS: &[&LightChip] = &[&PCA9633, &SGM31323, &SN3193_AT_10_MA, &DFROBOT_V2];
