//! What differs between the controllers of the family.

use std::hash::{Hash, Hasher};
use std::time::Duration;

use anyhow::Result;

use crate::hd44780::{CursorStyle, Direction, Driver, Instruction, Timing};

pub struct Kind {
    pub name: &'static str,
    /// The default, which holds for the slowest of its kind.
    pub timing: Timing,
    /// From power to the first byte.
    pub power_on: Duration,
    /// From any state to the bus's width and the glass's lines and font, with the text left alone.
    pub set_up: fn(&mut Driver, Start) -> Result<()>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// Nothing on the glass is worth keeping.
    Cold,
    /// The glass must not flicker.
    Warm,
}

/// A kind of controller, as the configuration sets it.
#[derive(Clone, Copy)]
pub struct Controller {
    pub kind: &'static Kind,
}

impl Hash for Controller {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.kind.name.hash(hasher);
    }
}

impl Controller {
    /// Leaves the modes known and no shift. A cold start also leaves the display blank and off.
    pub fn start(&self, driver: &mut Driver, start: Start) -> Result<()> {
        (self.kind.set_up)(driver, start)?;
        if start == Start::Cold {
            driver.send_to_all(Instruction::DisplayControl { on: false, cursor: CursorStyle::Off })?;
            driver.send_to_all(Instruction::Clear)?;
        }
        // The controller stays in this mode; the user's entry mode is applied to the screen instead.
        driver.send_to_all(Instruction::EntryMode { direction: Direction::Right, shift: false })?;
        if start == Start::Cold { Ok(()) } else { driver.send_to_all(Instruction::Home) }
    }
}
