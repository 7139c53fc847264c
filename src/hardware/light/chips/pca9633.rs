//! NXP's PCA9633, on older Grove modules and on Waveshare's and DFRobot's.

use std::time::Duration;

use super::{LightChip, RegisterValue};

const MODE1: u8 = 0x00;
const PWM0: u8 = 0x02;
const PWM1: u8 = 0x03;
const PWM2: u8 = 0x04;
const LEDOUT: u8 = 0x08;
const SUBADR1: u8 = 0x09;
const SUBADR2: u8 = 0x0a;
const SUBADR3: u8 = 0x0b;
const ALLCALLADR: u8 = 0x0c;
/// In MODE1: SLEEP is clear. The chip powers up with it set.
const AWAKE: u8 = 0x00;
/// In LEDOUT: every output follows its own PWM register.
const ALL_BY_PWM: u8 = 0xaa;

/// The PCA9633. A Motor HAT's PCA9685 and an MCP4725 share its addresses, and lack its signature.
pub static PCA9633: LightChip = LightChip {
    name: "pca9633",
    signature: &[[SUBADR1, 0xe2], [SUBADR2, 0xe4], [SUBADR3, 0xe8], [ALLCALLADR, 0xe0]],
    set_up: &[[MODE1, AWAKE]],
    wakes_in: Duration::from_micros(500),
    full: 255,
    show,
};

fn show([red, green, blue]: [u8; 3]) -> Vec<RegisterValue> {
    vec![[PWM2, red], [PWM1, green], [PWM0, blue], [LEDOUT, ALL_BY_PWM]]
}
