//! The `[buttons]` table.

use std::path::PathBuf;

use anyhow::Result;

use super::GpioConfig;
use super::line::{self, LineFinder, LineName};
use super::reader::{Located, Table, Value};
use crate::hardware::bus::gpio::{ChipSet, ChipSource};
use crate::hardware::buttons::{Button, ButtonLines};

pub const KEYS: [&str; 11] = [
    "up",
    "down",
    "left",
    "right",
    "select",
    "encoder",
    "encoder_clicks",
    "active_low",
    "back_on_hold",
    "chip",
    "numbering",
];
/// The GPIO numbers of a Pi's I2C bus 1.
pub const I2C_LINES: [(&str, u32); 2] = [("SDA", 2), ("SCL", 3)];

/// The buttons on GPIO lines.
#[derive(Clone)]
pub struct ButtonsConfig {
    /// The chip that the table names, or else the display's. `None` is the Pi's header.
    pub chip: Option<String>,
    pub lines: ButtonLines<Located<LineName>>,
}

impl ButtonsConfig {
    /// Reads the table, and returns `None` if it names no line. `bus_lines` are the header's lines that an
    /// I2C display needs.
    pub(super) fn read(
        table: &Table,
        display: Option<&GpioConfig>,
        bus_lines: &[(&str, u32)],
    ) -> Result<Option<Self>> {
        let numbering =
            line::numbering(table)?.or(display.and_then(|gpio| gpio.numbering)).unwrap_or_default();
        let locate = |value: &Value| {
            anyhow::Ok(Located { value: LineName::read(value, numbering)?, origin: value.origin.clone() })
        };
        let mut switches = Vec::new();
        for (name, button) in Button::NAMED {
            switches.extend(table.read_or(name, None, |value| Ok(Some((button, locate(value)?))))?);
        }
        let encoder = table.read_or("encoder", None, |value| match &value.array()?[..] {
            [first, second] => Ok(Some([locate(first)?, locate(second)?])),
            _ => Err(value.error(
                "an encoder has two lines",
                "write them as a list of two, and its push switch as `select`",
            )),
        })?;
        let encoder_clicks = table.read_or("encoder_clicks", 1, |value| match value.as_integer() {
            Some(clicks @ (1 | 2 | 4)) => Ok(clicks as u8),
            _ => Err(value.error(
                "`encoder_clicks` must be 1, 2 or 4",
                "write 2 if every second click is lost, and 4 if three of four are",
            )),
        })?;
        let lines = ButtonLines {
            switches,
            encoder,
            encoder_clicks,
            numbering,
            active_low: table.read_or("active_low", true, Value::boolean)?,
        };
        let buttons =
            Self { chip: line::chip(table)?.or(display.and_then(|display| display.chip.clone())), lines };
        buttons.check_distinct(display, bus_lines)?;
        let is_empty = buttons.lines.named().next().is_none();
        Ok((!is_empty).then_some(buttons))
    }

    /// Fails if the file alone shows that a line is used twice.
    fn check_distinct(&self, display: Option<&GpioConfig>, bus_lines: &[(&str, u32)]) -> Result<()> {
        let in_full =
            |line: &LineName, chip: &Option<String>| match (line.pi_gpio(chip.as_deref()), line, chip) {
                (Some(gpio), ..) => LineName::Offset(gpio),
                (None, LineName::Offset(offset), Some(chip)) => LineName::OnChip(chip.clone(), *offset),
                (None, LineName::Name(name), Some(chip)) => LineName::Name(format!("{chip}:{name}")),
                _ => line.clone(),
            };
        let mut taken: Vec<_> = bus_lines
            .iter()
            .map(|&(name, gpio)| (format!("the display's {name}"), LineName::Offset(gpio)))
            .collect();
        if let Some(display) = display {
            taken.extend(
                display.lines.wired().map(|(role, line)| {
                    (format!("the display's {role}"), in_full(&line.value, &display.chip))
                }),
            );
        }
        for (key, line) in self.lines.named() {
            let own = in_full(&line.value, &self.chip);
            if let Some((user, _)) = taken.iter().find(|(_, other)| *other == own) {
                return Err(used_twice(line, user, key));
            }
            taken.push((format!("`{key}`"), own));
        }
        Ok(())
    }

    /// Finds the lines. One may turn out to be the display's, whose chips and offsets are `display_lines`.
    pub fn resolve(
        &self,
        source: &dyn ChipSource,
        display_lines: &[(PathBuf, u32)],
    ) -> Result<(ChipSet, ButtonLines<u32>)> {
        let mut finder = LineFinder::new(source, self.chip.as_deref());
        let mut found = Vec::new();
        let lines = self.lines.try_map(|line| {
            let number = finder.find(line)?;
            let (chip, offset) = finder.chips.place(number);
            if display_lines.contains(&(chip.info().path.clone(), offset)) {
                return Err(used_twice(line, "the display", "a button"));
            }
            if found.contains(&number) {
                return Err(used_twice(line, "one button", "another"));
            }
            found.push(number);
            Ok(number)
        })?;
        Ok((finder.chips, lines))
    }
}

fn used_twice(line: &Located<LineName>, user: &str, key: &str) -> anyhow::Error {
    let cause = format!("pin {} is used twice, for {user} and for {key}", line.value);
    line.origin.error(cause, "wire the button to a free line: pressing it would short that pin")
}
