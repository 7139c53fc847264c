//! The `[gpio]` table.

use anyhow::Result;

use super::line::{self, LineName};
use super::pins::{self, PinErrors};
use super::reader::{Located, Origin, Value};
use crate::bus::Pins;
use crate::bus::gpio::{Chip, header};
use crate::hd44780::Geometry;

/// A display's GPIO lines, as the file gives them.
#[derive(Clone)]
pub struct GpioConfig {
    /// A path, name or label; `None` is the Raspberry Pi's header.
    pub chip: Option<String>,
    pub(super) lines: Pins<Located<LineName>>,
    /// The file gave no wiring, and the simulator needed one.
    pub is_default: bool,
}

impl GpioConfig {
    /// Reads the table. Also returns whether reading from the module is on.
    pub(super) fn read(value: &Value, geometry: &Geometry) -> Result<(Self, bool)> {
        let table = value.table(&[&pins::KEYS[..], &["chip", "read"]].concat())?;
        let chip = line::chip(&table)?;
        let lines = pins::read(&table, geometry, &[4, 8], LineName::read)?;
        let read = pins::may_read(&table, lines.rw.is_some())?;
        Ok((Self { chip, lines, is_default: false }, read))
    }

    /// The examples' wiring, for a simulated module whose file gives none.
    pub(super) fn simulated(geometry: &Geometry, origin: &Origin) -> Self {
        let e2 = (geometry.controllers() == 2).then_some(9);
        // The backlight's line is never shown, but stored files are named after it, so it must stay 15.
        let pins = Pins { e2, backlight: Some(15), ..Pins::usual() };
        Self {
            chip: None,
            is_default: true,
            lines: pins.map(|&offset| Located { value: LineName::Offset(offset), origin: origin.clone() }),
        }
    }

    /// Whether the file has `gpio.backlight`.
    pub fn names_a_backlight(&self) -> bool {
        self.lines.backlight.is_some() && !self.is_default
    }

    /// The lines that are given by name.
    pub fn line_names(&self) -> Vec<String> {
        self.lines.wired().filter_map(|(_, line)| line.value.name()).collect()
    }

    /// The lines as GPIO numbers, if the file alone shows that they are a Pi header's.
    pub fn header_pins(&self) -> Option<Pins<u32>> {
        let numbers = self.lines.map(|line| line.value.number());
        let is_header = header::is_usual_chip(self.chip.as_deref());
        let is_known = is_header && numbers.wired().all(|(_, number)| number.is_some());
        is_known.then(|| numbers.map(|number| number.unwrap_or_default()))
    }

    /// The lines as offsets of `chip`.
    pub fn resolve(&self, chip: &dyn Chip) -> Result<Pins<u32>> {
        let mut errors = PinErrors::default();
        let offsets = self.lines.map(|line| {
            let found = line.offset_on(chip).map_err(|mistake| errors.add(mistake));
            Located { value: found.unwrap_or_default(), origin: line.origin.clone() }
        });
        errors.into_result()?;
        // A name and an offset may turn out to be one line.
        let mut errors = PinErrors::default();
        errors.check_distinct(&offsets);
        errors.into_result().map(|()| offsets.map(|offset| offset.value))
    }
}
