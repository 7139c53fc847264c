//! A GPIO line as the file names it.

use std::fmt;

use anyhow::Result;

use super::reader::{Located, Table, Value};
use crate::bus::gpio::{Chip, header};
use crate::error::excerpt;

/// A line, by its offset or by its name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineName {
    Offset(u32),
    Name(String),
}

impl fmt::Display for LineName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(offset) => write!(f, "{offset}"),
            Self::Name(name) => write!(f, "{:?}", excerpt(name)),
        }
    }
}

impl LineName {
    /// Reads a line. A number in quotes is an offset too.
    pub fn read(value: &Value) -> Result<Self> {
        match value.as_text() {
            Some(name) if !name.is_empty() => {
                Ok(name.parse().map_or_else(|_| Self::Name(name.to_owned()), Self::Offset))
            }
            _ => value.integer(0..=u32::from(u16::MAX)).map(Self::Offset),
        }
    }

    /// Its name, unless it is given by offset.
    pub fn name(&self) -> Option<String> {
        match self {
            Self::Offset(_) => None,
            Self::Name(name) => Some(name.clone()),
        }
    }

    /// Its offset, if it is on a Pi's header.
    pub fn number(&self) -> Option<u32> {
        match self {
            Self::Offset(offset) => Some(*offset),
            Self::Name(name) => header::number_in(name),
        }
    }
}

impl Located<LineName> {
    /// Finds the line on `chip`. The error points at the file's line.
    pub fn offset_on(&self, chip: &dyn Chip) -> Result<u32> {
        let found = match &self.value {
            LineName::Offset(offset) => Some(*offset).filter(|&offset| offset < chip.info().lines),
            LineName::Name(name) => chip.offset_of(name),
        };
        found.ok_or_else(|| no_such_line(chip, self))
    }
}

/// The `chip` key: a path, a name or a label.
pub fn chip(table: &Table) -> Result<Option<String>> {
    table.read_or("chip", None, |value| match value.as_integer() {
        Some(number) => Ok(Some(format!("gpiochip{number}"))),
        None => Ok(Some(value.text()?.to_owned())),
    })
}

fn no_such_line(chip: &dyn Chip, line: &Located<LineName>) -> anyhow::Error {
    let info = chip.info();
    let mut cure =
        format!("use an offset from 0 to {}, or a name that `gpioinfo` lists", info.lines.saturating_sub(1));
    if let (LineName::Offset(position), true) = (&line.value, header::is_pi(&info.label)) {
        if let Some(gpio) = header::gpio_at(*position).filter(|gpio| !header::SERIAL_CONSOLE.contains(gpio)) {
            cure = format!("pins are GPIO numbers, not header positions: header pin {position} is {gpio}");
        }
    }
    line.origin.error(format!("{} has no line {}", info.path.display(), line.value), cure)
}
