//! The `[buttons]` table.

use anyhow::Result;

use super::GpioConfig;
use super::line::{self, LineName};
use super::reader::{Located, Table, Value};
use crate::bus::gpio::{Chip, header};
use crate::buttons::{Button, ButtonLines};

/// The table's keys.
pub const KEYS: [&str; 7] = ["up", "down", "left", "right", "select", "encoder", "chip"];
/// The GPIO numbers of a Pi's I2C bus 1.
pub const I2C_LINES: [(&str, u32); 2] = [("SDA", 2), ("SCL", 3)];

/// The buttons on GPIO lines.
#[derive(Clone)]
pub struct ButtonsConfig {
    /// The chip that the table names, or else the display's. `None` is the Pi's header.
    pub chip: Option<String>,
    pub(super) lines: ButtonLines<Located<LineName>>,
}

impl ButtonsConfig {
    /// Reads the table, and returns `None` if it names no line. `bus_lines` are the header's lines that an
    /// I2C display needs.
    pub(super) fn read(
        table: &Table,
        display: Option<&GpioConfig>,
        bus_lines: &[(&str, u32)],
    ) -> Result<Option<Self>> {
        let locate = |value: &Value| {
            anyhow::Ok(Located { value: LineName::read(value)?, origin: value.origin.clone() })
        };
        let mut switches = Vec::new();
        for (name, button) in Button::NAMED {
            switches.extend(table.read_or(name, None, |value| Ok(Some((button, locate(value)?))))?);
        }
        let encoder = table.read_or("encoder", None, |value| match &value.array()?[..] {
            [first, second] => Ok(Some([locate(first)?, locate(second)?])),
            _ => Err(value.error(
                "an encoder has two lines",
                "write them as [17, 27], and its push switch as `select`",
            )),
        })?;
        let (own_chip, displays_chip) =
            (line::chip(table)?, display.and_then(|display| display.chip.clone()));
        let buttons =
            Self { chip: own_chip.or(displays_chip.clone()), lines: ButtonLines { switches, encoder } };

        let mut taken: Vec<(String, LineName)> = Vec::new();
        if buttons.chip == displays_chip
            || [&buttons.chip, &displays_chip].iter().all(|chip| header::is_usual_chip(chip.as_deref()))
        {
            let wired = display.into_iter().flat_map(|display| display.lines.wired());
            taken.extend(wired.map(|(role, line)| (format!("the display's {role}"), line.value.clone())));
            taken.extend(
                bus_lines
                    .iter()
                    .map(|&(name, gpio)| (format!("the display's {name}"), LineName::Offset(gpio))),
            );
        }
        for (key, line) in buttons.lines.named() {
            let is_the_same = |other: &LineName| {
                *other == line.value || other.number().is_some_and(|gpio| line.value.number() == Some(gpio))
            };
            if let Some((user, _)) = taken.iter().find(|(_, other)| is_the_same(other)) {
                return Err(used_twice(line, user, key));
            }
            taken.push((format!("`{key}`"), line.value.clone()));
        }
        let is_empty = buttons.lines.named().next().is_none();
        Ok((!is_empty).then_some(buttons))
    }

    /// The lines as offsets of `chip`. A name may turn out to be one of the display's, which are `taken`.
    pub fn resolve(&self, chip: &dyn Chip, taken: &[u32]) -> Result<ButtonLines<u32>> {
        self.lines.try_map(|line| match line.offset_on(chip)? {
            offset if taken.contains(&offset) => Err(used_twice(line, "the display", "a button")),
            offset => Ok(offset),
        })
    }

    /// The lines that are given by name.
    pub fn line_names(&self) -> Vec<String> {
        self.lines.named().filter_map(|(_, line)| line.value.name()).collect()
    }
}

fn used_twice(line: &Located<LineName>, user: &str, key: &str) -> anyhow::Error {
    let cause = format!("pin {} is used twice, for {user} and for {key}", line.value);
    line.origin.error(cause, "wire the button to a free line: pressing it would short that pin to ground")
}
