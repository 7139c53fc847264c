//! The SGM31323, on version 5 of the Grove module and on some of DFRobot's.

use std::time::Duration;

use super::kind::{LightChip, Write};

pub static SGM31323: LightChip =
    LightChip { name: "sgm31323", set_up: &[], wakes_in: Duration::ZERO, full: 192, show };

fn show([red, green, blue]: [u8; 3]) -> Vec<Write> {
    // A level of 0 still glows, so a dark channel is turned off too. Each has two bits.
    let channels = u8::from(red > 0) | u8::from(green > 0) << 2 | u8::from(blue > 0) << 4;
    vec![[0x06, red], [0x07, green], [0x08, blue], [0x04, channels]]
}
