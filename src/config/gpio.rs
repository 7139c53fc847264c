//! The `[gpio]` table.

use anyhow::Result;

use super::line::{self, LineFinder, LineName};
use super::pin_labels;
use super::pins::{self, PinErrors};
use super::reader::{ConfigValue, FilePosition, Located};
use crate::error::{self, Kind};
use crate::hardware::bus::Pins;
use crate::hardware::bus::gpio::conflict::NamedPin;
use crate::hardware::bus::gpio::{ChipSet, ChipSource, Numbering, NumberingDoubt};
use crate::hd44780::Geometry;

/// The keys that wirings with a 74HC595 or the like have.
const SHIFT_REGISTER_KEYS: [&str; 8] = ["clock", "clk", "latch", "ser", "sclk", "srclk", "rclk", "shift"];

/// A display's GPIO lines, as the file gives them.
#[derive(Clone)]
pub struct GpioConfig {
    /// A path, name or label; `None` is the Raspberry Pi's header.
    pub chip: Option<String>,
    pub lines: Pins<Located<LineName>>,
    /// `None` if the file does not say what its numbers are.
    pub numbering: Option<Numbering>,
    /// The file gave no wiring, and the simulator needed one.
    pub is_default: bool,
}

impl GpioConfig {
    /// Reads the table. Also returns whether reading from the module is on.
    pub(super) fn read(value: &ConfigValue, geometry: &Geometry) -> Result<(Self, bool)> {
        if let Some((key, value)) = value.any_table()?.first_of(&SHIFT_REGISTER_KEYS) {
            return Err(value.error(
                format!("`{key}` is a pin of a shift register, and shift registers are not supported"),
                pins::SUPPORTED_WIRINGS,
            ));
        }
        let keys = [&pins::KEYS[..], &["chip", "numbering", "read"]].concat();
        let table = value.any_table()?.checked(&keys, pins::cure_for_unknown_key)?;
        let chip = line::chip(&table)?;
        let numbering = line::numbering(&table)?;
        let read_line = |value: &ConfigValue| LineName::read(value, numbering.unwrap_or_default());
        let lines = pins::read(&table, geometry, &[4, 8], read_line)?;
        let read = pins::may_read(&table, lines.rw.is_some())?;
        Ok((Self { chip, lines, numbering, is_default: false }, read))
    }

    /// The examples' wiring, for a simulated module whose file gives none.
    pub(super) fn simulated(geometry: &Geometry, origin: &FilePosition) -> Self {
        let e2 = (geometry.controllers() == 2).then_some(9);
        // The backlight's line is never shown, but stored files are named after it, so it must stay 15.
        let pins = Pins { e2, backlight: Some(15), ..Pins::usual() };
        let lines = pins.map(|&offset| Located { value: LineName::Offset(offset), origin: origin.clone() });
        Self { chip: None, lines, numbering: Some(Numbering::Gpio), is_default: true }
    }

    /// Whether the file gives a line for a light.
    pub fn names_a_backlight(&self) -> bool {
        self.lines.wired().any(|(role, _)| role.is_light()) && !self.is_default
    }

    /// The lines that the file alone shows to be on a Pi's header.
    pub fn header_pins(&self) -> Vec<NamedPin> {
        self.lines.named(self.numbering.unwrap_or_default(), |line| line.value.pi_gpio(self.chip.as_deref()))
    }

    /// Why the numbers may be in another numbering than GPIO, if the file does not say which it uses. Ask only
    /// about a Pi.
    pub fn numbering_doubt(&self) -> Option<NumberingDoubt> {
        let plain = |(_, line): (_, &Located<LineName>)| match line.value {
            LineName::Offset(number) => Some(number),
            _ => None,
        };
        let numbers: Vec<u32> = self.lines.wired().filter_map(plain).collect();
        if self.numbering.is_some() || numbers.is_empty() { None } else { NumberingDoubt::of(&numbers) }
    }

    /// Finds the lines. The chip of DB7 is the first of the set, since displays that share lines share that one.
    pub fn resolve(&self, source: &dyn ChipSource) -> Result<(ChipSet, Pins<u32>)> {
        let mut finder = LineFinder::new(source, self.chip.as_deref());
        if let Some(db7) = self.lines.data.last() {
            // If this fails, it does so again below.
            let _ = finder.find(db7);
        }
        let with_keys: Vec<_> = self.lines.wired().map(|(role, line)| (role.key(), line)).collect();
        pin_labels::refuse(&with_keys, &mut finder)?;
        self.refuse_another_numbering(&mut finder)?;
        let mut errors = PinErrors::default();
        let mut device_failure = None;
        let numbers = self.lines.map(|line| {
            finder.find(line).unwrap_or_else(|fault| {
                if error::kind(&fault) == Kind::Usage {
                    errors.add(fault);
                } else if device_failure.is_none() {
                    device_failure = Some(fault);
                }
                // The number is never used, since the error is returned below.
                0
            })
        });
        if let Some(fault) = device_failure {
            return Err(fault);
        }
        errors.into_result()?;
        // Two ways of writing may turn out to be one line.
        let mut errors = PinErrors::default();
        errors.check_distinct(&self.lines, &numbers);
        errors.into_result()?;
        Ok((finder.chips, numbers))
    }

    /// Fails if a Pi's chip lacks a line, and another numbering explains that. A cure for each such line would leave
    /// the others wrong.
    fn refuse_another_numbering(&self, finder: &mut LineFinder) -> Result<()> {
        let Some(doubt) = self.numbering_doubt().filter(|doubt| doubt.fits_another) else { return Ok(()) };
        let Some(count) = finder.count_of_pi_lines() else { return Ok(()) };
        let is_lacking =
            |line: &&Located<LineName>| matches!(line.value, LineName::Offset(number) if number >= count);
        match self.lines.wired().map(|(_, line)| line).find(is_lacking) {
            Some(line) => Err(line.origin.error(doubt.cause, doubt.cure)),
            None => Ok(()),
        }
    }
}
