//! The unnamed chip of DFRobot's RGB V2.0.

use std::time::Duration;

use super::kind::{LightChip, Write};

pub static DFROBOT_V2: LightChip =
    LightChip { name: "dfrobot-v2", set_up: &[], wakes_in: Duration::ZERO, full: 255, show };

fn show([red, green, blue]: [u8; 3]) -> Vec<Write> {
    vec![[0x01, red], [0x02, green], [0x03, blue]]
}
