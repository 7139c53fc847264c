//! The `[gpio]` table.

use anyhow::Result;

use super::line::{self, LineFinder, LineName};
use super::pins::{self, PinErrors};
use super::reader::{Located, Origin, Value};
use crate::bus::Pins;
use crate::bus::gpio::conflict::NamedPin;
use crate::bus::gpio::{ChipSet, ChipSource};
use crate::error::{self, Kind};
use crate::hd44780::Geometry;

/// A display's GPIO lines, as the file gives them.
#[derive(Clone)]
pub struct GpioConfig {
    /// A path, name or label; `None` is the Raspberry Pi's header.
    pub chip: Option<String>,
    pub lines: Pins<Located<LineName>>,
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

    /// Whether the file gives a line for a light.
    pub fn names_a_backlight(&self) -> bool {
        self.lines.wired().any(|(role, _)| role.is_light()) && !self.is_default
    }

    /// The lines that the file alone shows to be on a Pi's header.
    pub fn header_pins(&self) -> Vec<NamedPin> {
        self.lines.named(|line| line.value.pi_gpio(self.chip.as_deref()))
    }

    /// Finds the lines. The chip of DB7 is the first of the set, since displays that share lines share that one.
    pub fn resolve(&self, source: &dyn ChipSource) -> Result<(ChipSet, Pins<u32>)> {
        let mut finder = LineFinder::new(source, self.chip.as_deref());
        if let Some(db7) = self.lines.data.last() {
            // If this fails, it does so again below.
            let _ = finder.find(db7);
        }
        let mut errors = PinErrors::default();
        let mut device_failure = None;
        let numbers = self.lines.map(|line| {
            let number = finder.find(line).unwrap_or_else(|fault| {
                if error::kind(&fault) == Kind::Usage {
                    errors.add(fault);
                } else if device_failure.is_none() {
                    device_failure = Some(fault);
                }
                // The number is never used, since the error is returned below.
                0
            });
            Located { value: FoundLine { number, name: line.value.clone() }, origin: line.origin.clone() }
        });
        if let Some(fault) = device_failure {
            return Err(fault);
        }
        errors.into_result()?;
        // Two ways of writing may turn out to be one line.
        let mut errors = PinErrors::default();
        errors.check_distinct(&numbers);
        errors.into_result()?;
        Ok((finder.chips, numbers.map(|line| line.value.number)))
    }
}

/// A line that is compared by what it turned out to be, and shown as it was written.
struct FoundLine {
    number: u32,
    name: LineName,
}

impl PartialEq for FoundLine {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl std::fmt::Display for FoundLine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.name.fmt(f)
    }
}
