//! The unnamed chip of DFRobot's RGB V2.0. It has no public datasheet.

use std::time::Duration;

use super::{LightChip, RegisterValue};

const RED: u8 = 0x01;
const GREEN: u8 = 0x02;
const BLUE: u8 = 0x03;

/// The V2.0's chip, which needs no set-up.
pub static DFROBOT_V2: LightChip =
    LightChip { name: "dfrobot-v2", signature: &[], set_up: &[], wakes_in: Duration::ZERO, full: 255, show };

fn show([red, green, blue]: [u8; 3]) -> Vec<RegisterValue> {
    vec![[RED, red], [GREEN, green], [BLUE, blue]]
}
