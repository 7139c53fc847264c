//! The ST7032 of the AQM0802 and AQM1602. Its glass is blank until it has been told how to power it.

use std::time::Duration;

use anyhow::Result;

use super::{ControllerKind, Interface, Tuning};
use crate::hd44780::Instruction::Extended;
use crate::hd44780::{Driver, Plan, Timing, Width};

pub static ST7032: ControllerKind = ControllerKind {
    name: "st7032",
    interface: Interface::I2c,
    timing: Timing::micros(55, 2200),
    power_on: Duration::from_millis(40),
    set_up,
    has_contrast: true,
    has_backlight: true,
    // Its Function Set uses the font's bit for double height.
    has_tall_font: false,
    usual_rom: "ascii",
    roms: &[],
};

/// In Function Set: the second instruction table is selected.
const IS: u8 = 0x01;
/// Internal OSC Frequency, with a bias of 1/5 and the middle frequency.
const INTERNAL_OSC: u8 = 0x14;
/// Contrast Set, which takes the contrast's four low bits.
const CONTRAST_SET: u8 = 0x70;
/// Power/ICON/Contrast Control, which takes its two high bits.
const POWER_CONTROL: u8 = 0x50;
/// In that instruction: the booster is on.
const BON: u8 = 0x04;
/// Follower Control, with the follower on (Fon) and the usual ratio (Rab).
const FOLLOWER_ON: u8 = 0x6c;
/// How long the glass's voltage takes to settle after the follower is turned on.
const FOLLOWER_SETTLES: Duration = Duration::from_millis(200);

fn set_up(driver: &mut Driver, plan: Plan, Tuning { contrast, booster, .. }: Tuning) -> Result<()> {
    let function_set = driver.function_set(Width::Eight);
    for instruction in [
        function_set,
        // The second table takes the codes of Shift and Set Glyph Address, so it must be left again.
        Extended("SecondTable", function_set.byte() | IS),
        Extended("Oscillator", INTERNAL_OSC),
        Extended("ContrastLow", CONTRAST_SET | contrast & 0x0f),
        Extended("PowerAndContrastHigh", POWER_CONTROL | if booster { BON } else { 0 } | contrast >> 4),
        Extended("Follower", FOLLOWER_ON),
    ] {
        driver.send_to_all(instruction)?;
    }
    if plan == Plan::ColdStart {
        driver.pause(FOLLOWER_SETTLES);
    }
    driver.send_to_all(function_set)
}
