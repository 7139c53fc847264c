//! The SGM31323, on version 5 of the Grove module and on some of DFRobot's.

use std::time::Duration;

use super::{LightChip, RegisterValue};

/// Two bits for each channel, of which the lower turns it on.
const CHANNEL_CONTROL: u8 = 0x04;
const LED1_IOUT: u8 = 0x06;
const LED2_IOUT: u8 = 0x07;
const LED3_IOUT: u8 = 0x08;

/// The SGM31323, whose levels end at 192.
pub static SGM31323: LightChip =
    LightChip { name: "sgm31323", signature: &[], set_up: &[], wakes_in: Duration::ZERO, full: 192, show };

fn show([red, green, blue]: [u8; 3]) -> Vec<RegisterValue> {
    // A level of 0 still glows, so a dark channel is turned off too.
    let channels = u8::from(red > 0) | u8::from(green > 0) << 2 | u8::from(blue > 0) << 4;
    vec![[LED1_IOUT, red], [LED2_IOUT, green], [LED3_IOUT, blue], [CHANNEL_CONTROL, channels]]
}
