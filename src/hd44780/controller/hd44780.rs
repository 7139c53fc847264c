//! Hitachi's HD44780 and its clones: the ST7066U, SPLC780D and KS0066.

use std::time::Duration;

use anyhow::Result;

use super::{ControllerKind, Interface, Tuning};
use crate::hd44780::{DL, Driver, FUNCTION_SET, Plan, Realignment, Timing, Width};

pub static HD44780: ControllerKind = ControllerKind {
    name: "hd44780",
    interface: Interface::Parallel,
    // These are the SPLC780D's times over its whole temperature range.
    timing: Timing::micros(100, 4100),
    power_on: Duration::from_millis(40),
    set_up,
    has_contrast: false,
    has_backlight: true,
    has_tall_font: true,
    usual_rom: "a00",
    roms: &[],
};

fn set_up(driver: &mut Driver, plan: Plan, _: Tuning) -> Result<()> {
    // A refresh includes the line and font bits, so that a module on an 8-bit bus never passes through
    // one-line mode.
    let three =
        if plan == Plan::ColdStart { FUNCTION_SET | DL } else { driver.function_set(Width::Eight).byte() };
    driver.realign(Realignment::ThroughEightBits(three))?;
    driver.send_to_all(driver.function_set(driver.width()))
}
