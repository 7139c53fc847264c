//! The AiP31068 of Grove's, Waveshare's and DFRobot's modules: an HD44780 that speaks I2C.

use std::time::Duration;

use anyhow::Result;

use super::{ControllerKind, HD44780, Interface, Tuning};
use crate::hd44780::{Driver, Plan, Timing, Width};

pub static AIP31068: ControllerKind = ControllerKind {
    name: "aip31068",
    interface: Interface::I2c,
    // These are the datasheet's 43 us and 1.52 ms, at an oscillator that may run 30% slow.
    timing: Timing::micros(62, 2200),
    power_on: Duration::from_millis(50),
    set_up,
    ..HD44780
};

fn set_up(driver: &mut Driver, plan: Plan, _: Tuning) -> Result<()> {
    // The vendors' own code sends Function Set three times after power-on.
    let times = if plan == Plan::ColdStart { 3 } else { 1 };
    (0..times).try_for_each(|_| driver.send_to_all(driver.function_set(Width::Eight)))
}
