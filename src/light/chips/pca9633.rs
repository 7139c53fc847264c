//! NXP's PCA9633, on older Grove modules and on Waveshare's and DFRobot's.

use std::time::Duration;

use super::kind::{LightChip, Write};

pub static PCA9633: LightChip = LightChip {
    name: "pca9633",
    // It powers up asleep.
    set_up: &[[0x00, 0x00]],
    wakes_in: Duration::from_micros(500),
    full: 255,
    show,
};

fn show([red, green, blue]: [u8; 3]) -> Vec<Write> {
    // The last puts every output under its level.
    vec![[0x04, red], [0x03, green], [0x02, blue], [0x08, 0xaa]]
}
