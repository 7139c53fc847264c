//! Things that are wrong with a real board for a while. Only the tests inflict them.

use serde::{Deserialize, Serialize};

/// The faults that a board has.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Faults {
    /// The process moves no more pins once the module has counted this many strobes.
    pub killed_at: Option<u64>,
    /// Freed lines become inputs.
    pub lines_float: bool,
    /// The n of each DBn whose wire is broken.
    pub open_data: Vec<usize>,
    pub unplugged: bool,
    /// The I2C addresses of other devices. They read as zeros, and must not be written to.
    pub other_devices: Vec<u8>,
    #[serde(rename = "lamp_is_missing")]
    pub light_chip_is_missing: bool,
}
