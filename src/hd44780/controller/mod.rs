//! The controllers. Each has a file with its start-up sequence, and a line in the table.

mod aip31068;
mod hd44780;
mod st7032;
mod ws0010;

use std::time::Duration;

use anyhow::Result;

use crate::hd44780::{CursorStyle, Direction, Driver, Instruction, Plan, Timing};
pub use aip31068::AIP31068;
pub use hd44780::HD44780;
pub use st7032::ST7032;

/// One controller of the family, and its clones.
pub struct ControllerKind {
    pub name: &'static str,
    pub interface: Interface,
    /// The default timing, which holds for the slowest of its kind.
    pub timing: Timing,
    /// The wait from power-on to the first byte.
    pub power_on: Duration,
    /// Takes it from any state to the bus's width and the glass's lines and font, and leaves the text alone.
    pub set_up: fn(&mut Driver, Plan, Tuning) -> Result<()>,
    /// Its contrast is set by instruction, and not by a screw.
    pub has_contrast: bool,
    pub has_backlight: bool,
    pub has_tall_font: bool,
    pub usual_rom: &'static str,
    /// The only ROMs that it can have; empty if it can have any.
    pub roms: &'static [&'static str],
}

/// How a controller is wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interface {
    /// RS, E and data lines, on GPIO or behind a backpack.
    Parallel,
    /// It speaks I2C itself, and cannot be read.
    I2c,
}

/// Settings that only some controllers heed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    /// The contrast, from 0 to 63.
    pub contrast: u8,
    /// On 3.3 V the glass needs the controller's voltage booster.
    pub booster: bool,
    /// Of the controller's several ROMs, the Russian one is wanted.
    pub russian_rom: bool,
}

/// A kind of controller, as the configuration sets it.
#[derive(Clone, Copy)]
pub struct Controller {
    pub kind: &'static ControllerKind,
    pub tuning: Tuning,
}

impl Controller {
    /// Sets the controller up, and leaves its modes known. A cold start also leaves the display blank and off.
    pub fn start(&self, driver: &mut Driver, plan: Plan) -> Result<()> {
        (self.kind.set_up)(driver, plan, self.tuning)?;
        if plan == Plan::ColdStart {
            driver.send_to_all(Instruction::DisplayControl { on: false, cursor: CursorStyle::Off })?;
            driver.send_to_all(Instruction::Clear)?;
        }
        // The controller stays in this mode; the user's entry mode is applied to the screen instead.
        driver.send_to_all(Instruction::EntryMode { direction: Direction::Right, shift: false })
    }
}

/// Every controller that `display.controller` can name.
pub static CONTROLLERS: &[&ControllerKind] = &[&HD44780, &AIP31068, &ST7032, &ws0010::WS0010];
