//! The GPIO lines of `[buttons]` or of `[keypad]`, none of which anything else may have.

use std::fmt::Display;
use std::path::PathBuf;

use anyhow::Result;

use super::line::{self, LineFinder, LineName};
use super::reader::{ConfigTable, ConfigValue, Located};
use super::{GpioConfig, LinkConfig, pin_labels};
use crate::hardware::bus::gpio::{ChipSource, Numbering};
use crate::hardware::buttons::{KeyLine, KeyLines};

/// The GPIO numbers of a Pi's I2C bus 1.
const I2C_LINES: [(&str, u32); 2] = [("SDA", 2), ("SCL", 3)];

type WrittenLine = KeyLine<Located<LineName>>;

/// One table's lines, as the file gives them.
#[derive(Clone)]
pub struct LineTable {
    /// The chip that the table names, or else the display's. `None` is the Pi's header.
    pub chip: Option<String>,
    numbering: Numbering,
    pub lines: Vec<WrittenLine>,
}

/// The display's lines, each with its use.
pub(super) fn of_the_display(link: &LinkConfig) -> Vec<(LineName, String)> {
    let mut taken = Vec::new();
    if let Some(gpio) = wired_gpio(link) {
        for (role, line) in gpio.lines.wired() {
            taken.push((in_full(&line.value, gpio.chip.as_deref()), format!("the display's {role}")));
        }
    }
    if matches!(link, LinkConfig::I2c(i2c) if i2c.bus.ends_with("i2c-1")) {
        taken.extend(I2C_LINES.map(|(name, gpio)| (LineName::Offset(gpio), format!("the display's {name}"))));
    }
    taken
}

/// Fails if the file alone shows that a line of `tables` is among those that are `taken`, or is named twice.
pub(super) fn check_distinct<'a>(
    mut taken: Vec<(LineName, String)>,
    tables: impl Iterator<Item = &'a LineTable>,
) -> Result<()> {
    for table in tables {
        for wired in &table.lines {
            let line = in_full(&wired.line.value, table.chip.as_deref());
            refuse_if_taken(wired, &line, &taken)?;
            taken.push((line, format!("`{}`", wired.label)));
        }
    }
    Ok(())
}

/// The display's `[gpio]` table, if the file has one.
fn wired_gpio(link: &LinkConfig) -> Option<&GpioConfig> {
    match link {
        LinkConfig::Gpio(gpio) if !gpio.is_default => Some(gpio),
        _ => None,
    }
}

/// `line` in a form that can be compared with a line of another table. `chip` is its own table's.
fn in_full(line: &LineName, chip: Option<&str>) -> LineName {
    match (line.pi_gpio(chip), line, chip) {
        (Some(gpio), ..) => LineName::Offset(gpio),
        (None, LineName::Offset(offset), Some(chip)) => LineName::OnChip(chip.to_owned(), *offset),
        (None, LineName::Name(name), Some(chip)) => LineName::Name(format!("{chip}:{name}")),
        _ => line.clone(),
    }
}

/// Fails if `line`, which is where `wired` goes, is among those that are `taken`, each by the user named with it.
fn refuse_if_taken<T: PartialEq>(wired: &WrittenLine, line: &T, taken: &[(T, impl Display)]) -> Result<()> {
    let Some((_, user)) = taken.iter().find(|(other, _)| other == line) else { return Ok(()) };
    let cause = format!("pin {} is used twice, for {user} and for `{}`", wired.line.value, wired.label);
    let cure = format!("wire {} to a free line: a press would short that pin", wired.role);
    Err(wired.line.origin.error(cause, cure))
}

impl LineTable {
    /// A table with no lines yet, whose `chip` and `numbering` are its own or else the display's.
    pub(super) fn read(table: &ConfigTable, link: &LinkConfig) -> Result<Self> {
        let display = wired_gpio(link);
        let chip = line::chip(table)?.or(display.and_then(|gpio| gpio.chip.clone()));
        let numbering = line::numbering(table)?.or(display.and_then(|gpio| gpio.numbering));
        Ok(Self { chip, numbering: numbering.unwrap_or_default(), lines: Vec::new() })
    }

    /// Adds the line that `value` gives. `label` and `role` are as in [`KeyLine`].
    pub(super) fn add(&mut self, value: &ConfigValue, label: String, role: String) -> Result<()> {
        let line = Located { value: LineName::read(value, self.numbering)?, origin: value.origin.clone() };
        self.lines.push(KeyLine { line, label, role, setting: value.path.clone() });
        Ok(())
    }

    /// Finds the lines. One may turn out to be among the chips and offsets that are `taken`, each by the user named with
    /// it. `file` is the configuration's name.
    pub fn resolve(
        &self,
        source: &dyn ChipSource,
        mut taken: Vec<((PathBuf, u32), &str)>,
        file: &str,
    ) -> Result<KeyLines> {
        let mut finder = LineFinder::new(source, self.chip.as_deref());
        let with_keys: Vec<_> = (self.lines.iter())
            .map(|wired| (wired.setting.split_once('.').map_or("", |(_, key)| key), &wired.line))
            .collect();
        pin_labels::refuse(&with_keys, &mut finder)?;
        let mut lines = Vec::new();
        for wired in &self.lines {
            let line = finder.find(&wired.line)?;
            let node_and_offset = finder.chips.node_and_offset(line);
            refuse_if_taken(wired, &node_and_offset, &taken)?;
            taken.push((node_and_offset, "another key"));
            let KeyLine { label, role, setting, .. } = wired.clone();
            lines.push(KeyLine { line, label, role, setting });
        }
        Ok(KeyLines { chips: finder.chips, numbering: self.numbering, lines, file: file.to_owned() })
    }
}
