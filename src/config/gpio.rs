//! The `[gpio]` table.

use std::fmt;

use anyhow::Result;

use super::pins::{self, Mistakes};
use super::reader::{Located, Origin, Value};
use crate::bus::Pins;
use crate::bus::gpio::{Chip, header};
use crate::error::excerpt;
use crate::hd44780::Geometry;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Line {
    Offset(u32),
    Name(String),
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(offset) => write!(f, "{offset}"),
            Self::Name(name) => write!(f, "{:?}", excerpt(name)),
        }
    }
}

#[derive(Clone)]
pub struct GpioConfig {
    /// A path, name or label; `None` is the Raspberry Pi's header.
    pub chip: Option<String>,
    lines: Pins<Located<Line>>,
    /// The file gave no wiring, and the simulator needed one.
    pub is_made_up: bool,
}

impl GpioConfig {
    /// Also returns whether reading is on.
    pub(super) fn read(value: &Value, geometry: &Geometry) -> Result<(Self, bool)> {
        let table = value.table(&[&pins::KEYS[..], &["chip", "read"]].concat())?;
        let chip = table.read_or("chip", None, |value| match value.as_integer() {
            Some(number) => Ok(Some(format!("gpiochip{number}"))),
            None => Ok(Some(value.text()?.to_owned())),
        })?;
        let lines = pins::read(&table, geometry, &[4, 8], |value| match value.as_text() {
            Some(name) if !name.is_empty() => {
                Ok(name.parse().map_or_else(|_| Line::Name(name.to_owned()), Line::Offset))
            }
            _ => value.integer(0..=u32::from(u16::MAX)).map(Line::Offset),
        })?;
        let read = pins::may_read(&table, lines.rw.is_some())?;
        Ok((Self { chip, lines, is_made_up: false }, read))
    }

    /// The examples' wiring, for a simulated module whose file gives none.
    pub(super) fn simulated(geometry: &Geometry, origin: &Origin) -> Self {
        let e2 = (geometry.controllers() == 2).then_some(9);
        let pins = Pins {
            rs: 7,
            rw: None,
            e: 8,
            e2,
            data: vec![25, 24, 23, 18],
            // As in 0.1.0, whose files are named after it. It is never shown.
            backlight: Some(15),
            backlight_active_low: false,
        };
        Self {
            chip: None,
            is_made_up: true,
            lines: pins.map(|&offset| Located { value: Line::Offset(offset), origin: origin.clone() }),
        }
    }

    pub fn names_a_backlight(&self) -> bool {
        self.lines.backlight.is_some() && !self.is_made_up
    }

    pub fn line_names(&self) -> Vec<String> {
        (self.lines.wired())
            .filter_map(|(_, line)| match &line.value {
                Line::Name(name) => Some(name.clone()),
                Line::Offset(_) => None,
            })
            .collect()
    }

    /// The lines as GPIO numbers, if the file alone shows that they are a Pi header's.
    pub fn header_pins(&self) -> Option<Pins<u32>> {
        let numbers = self.lines.map(|line| match &line.value {
            Line::Offset(offset) => Some(*offset),
            Line::Name(name) => header::number_in(name),
        });
        let is_header =
            self.chip.as_deref().is_none_or(|chip| header::is_pi(chip) || chip.ends_with("gpiochip0"));
        let is_known = is_header && numbers.wired().all(|(_, number)| number.is_some());
        is_known.then(|| numbers.map(|number| number.unwrap_or_default()))
    }

    /// The lines as offsets of `chip`.
    pub fn resolve(&self, chip: &dyn Chip) -> Result<Pins<u32>> {
        let mut mistakes = Mistakes::default();
        let offsets = self.lines.map(|line| {
            let found = match &line.value {
                Line::Offset(offset) => Some(*offset).filter(|&offset| offset < chip.info().lines),
                Line::Name(name) => chip.offset_of(name),
            };
            if found.is_none() {
                mistakes.add(no_such_line(chip, line));
            }
            Located { value: found.unwrap_or_default(), origin: line.origin.clone() }
        });
        mistakes.into_result()?;
        // A name and an offset may turn out to be one line.
        let mut mistakes = Mistakes::default();
        mistakes.check_distinct(&offsets);
        mistakes.into_result().map(|()| offsets.map(|offset| offset.value))
    }
}

fn no_such_line(chip: &dyn Chip, line: &Located<Line>) -> anyhow::Error {
    let info = chip.info();
    let mut cure =
        format!("use an offset from 0 to {}, or a name that `gpioinfo` lists", info.lines.saturating_sub(1));
    if let (Line::Offset(position), true) = (&line.value, header::is_pi(&info.label)) {
        if let Some(gpio) = header::gpio_at(*position).filter(|gpio| !header::SERIAL_CONSOLE.contains(gpio)) {
            cure = format!("pins are GPIO numbers, not header positions: header pin {position} is {gpio}");
        }
    }
    line.origin.error(format!("{} has no line {}", info.path.display(), line.value), cure)
}
