//! Winstar's WS0010 and its clone the RS0010, which drive OLEDs. Their users report garbage and
//! swapped rows after an HD44780's initialisation, so they never pass through 8-bit mode.

use std::time::Duration;

use anyhow::Result;

use super::{ControllerKind, Interface, Tuning};
use crate::hd44780::Instruction::Extended;
use crate::hd44780::{Driver, Plan, Realignment, Timing, Width};

pub static WS0010: ControllerKind = ControllerKind {
    name: "ws0010",
    interface: Interface::Parallel,
    timing: Timing::micros(100, 6200),
    power_on: Duration::from_millis(500),
    set_up,
    has_contrast: false,
    has_backlight: false,
    has_tall_font: true,
    usual_rom: "a00",
    roms: &["a00", "cyrillic", "ascii"],
};

/// In Function Set: FT1, which selects the English and Russian font table.
const FT1: u8 = 0x02;
/// The Mode and Power instruction, with G/C = 0 for characters and PWR = 1.
const CHARACTER_MODE_AND_POWER: u8 = 0x17;

fn set_up(driver: &mut Driver, plan: Plan, tuning: Tuning) -> Result<()> {
    // What upsets a running module is not documented, so a routine refresh leaves out the function set.
    if plan != Plan::Routine {
        let table = if tuning.russian_rom { FT1 } else { 0 };
        let function_set = driver.function_set(driver.width()).byte() | table;
        driver.realign(match driver.width() {
            Width::Four => Realignment::ByZeros,
            Width::Eight => Realignment::ThroughEightBits(function_set),
        })?;
        driver.send_to_all(Extended("FunctionSet", function_set))?;
    }
    // Graphics mode outlasts the program that set it.
    driver.send_to_all(Extended("TextModeAndPower", CHARACTER_MODE_AND_POWER))
}
