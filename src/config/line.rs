//! A GPIO line as the file names it, and finding it on a machine's chips.

use std::fmt;
use std::rc::Rc;

use anyhow::Result;

use super::reader::{ConfigTable, ConfigValue, Located};
use crate::error::excerpt;
use crate::hardware::bus::gpio::{Chip, ChipSet, ChipSource, Numbering, NumberingDoubt, header};

/// A line as the file gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LineName {
    /// An offset on the table's chip.
    Offset(u32),
    /// A pin of a Pi's header, which the file gives as a position or as wiringPi's number.
    Header {
        numbering: Numbering,
        gpio: u32,
    },
    /// An offset on a chip of its own, as in `gpiochip2:3`.
    OnChip(String, u32),
    Name(String),
}

impl fmt::Display for LineName {
    /// Writes it as in the file, and adds the GPIO if that is another number.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Header { gpio, .. } => write!(f, "{} (GPIO{gpio})", self.as_toml()),
            _ => f.write_str(&self.as_toml()),
        }
    }
}

impl LineName {
    /// Reads a line, in a table that has this `numbering`.
    pub(super) fn read(value: &ConfigValue, numbering: Numbering) -> Result<Self> {
        let written = match value.as_text() {
            Some(text) if !text.is_empty() => Self::parse(text),
            _ => Self::Offset(value.integer(0..=u32::from(u16::MAX))?),
        };
        let Self::Offset(number) = written else { return Ok(written) };
        let cure = "count again; if the table's numbers are GPIO numbers, it needs `numbering = \"gpio\"`";
        let gpio = numbering.gpio(number).map_err(|cause| match NumberingDoubt::of_sysfs(number) {
            Some(doubt) => value.error(doubt.cause, doubt.cure),
            None => value.error(cause, cure),
        })?;
        Ok(Self::of_gpio(gpio, numbering))
    }

    /// The line of a Pi's `gpio`, as a file with this `numbering` gives it.
    pub fn of_gpio(gpio: u32, numbering: Numbering) -> Self {
        match numbering {
            Numbering::Gpio => Self::Offset(gpio),
            _ if numbering.number(gpio).is_some() => Self::Header { numbering, gpio },
            _ => Self::Name(format!("GPIO{gpio}")),
        }
    }

    /// The line as a file gives it.
    pub fn as_toml(&self) -> String {
        match self {
            Self::Offset(offset) => offset.to_string(),
            Self::Header { numbering, gpio } => numbering.number(*gpio).unwrap_or(*gpio).to_string(),
            Self::OnChip(chip, offset) => format!("{:?}", format!("{}:{offset}", excerpt(chip))),
            Self::Name(name) => format!("{:?}", excerpt(name)),
        }
    }

    /// Reads one that is given as text. A number in quotes is an offset too.
    pub fn parse(text: &str) -> Self {
        match (text.parse(), text.rsplit_once(':').map(|(chip, offset)| (chip.trim(), offset.trim().parse())))
        {
            (Ok(offset), _) => Self::Offset(offset),
            (_, Some((chip, Ok(offset)))) if chip.parse::<u8>().is_ok() => {
                Self::OnChip(format!("gpiochip{chip}"), offset)
            }
            (_, Some((chip, Ok(offset)))) if !chip.is_empty() => Self::OnChip(chip.to_owned(), offset),
            _ => Self::Name(text.to_owned()),
        }
    }

    /// Its GPIO number, if the file alone shows that it is on a Pi's header. `chip` is the table's.
    pub fn pi_gpio(&self, chip: Option<&str>) -> Option<u32> {
        match self {
            Self::Offset(offset) if header::is_usual_chip(chip) => Some(*offset),
            Self::Header { gpio, .. } => Some(*gpio),
            Self::OnChip(own, offset) if header::is_usual_chip(Some(own)) => Some(*offset),
            Self::Name(name) if header::is_usual_chip(chip) => header::number_in(name),
            _ => None,
        }
    }
}

/// The `chip` key: a path, a name or a label.
pub fn chip(table: &ConfigTable) -> Result<Option<String>> {
    table.read("chip", |value| match value.as_integer() {
        Some(number) => Ok(format!("gpiochip{number}")),
        None => Ok(value.text()?.to_owned()),
    })
}

pub fn numbering(table: &ConfigTable) -> Result<Option<Numbering>> {
    table.read("numbering", |value| value.choice(&Numbering::NAMED))
}

/// The finder of one table's lines. It opens each chip once, and only if a line needs it.
pub struct LineFinder<'a> {
    source: &'a dyn ChipSource,
    /// The table's `chip`.
    usual: Option<&'a str>,
    opened: Vec<(Option<String>, Rc<dyn Chip>)>,
    /// The chips of the lines that have been found.
    pub chips: ChipSet,
}

impl<'a> LineFinder<'a> {
    pub fn new(source: &'a dyn ChipSource, usual: Option<&'a str>) -> Self {
        Self { source, usual, opened: Vec::new(), chips: ChipSet::default() }
    }

    fn open(&mut self, wanted: Option<&str>) -> Result<Rc<dyn Chip>> {
        if let Some((_, chip)) = self.opened.iter().find(|(name, _)| name.as_deref() == wanted) {
            return Ok(Rc::clone(chip));
        }
        let chip: Rc<dyn Chip> = self.source.open(wanted)?.into();
        self.opened.push((wanted.map(str::to_owned), Rc::clone(&chip)));
        Ok(chip)
    }

    /// The line's number in [`Self::chips`]. A mistake of the file's points at its line.
    pub fn find(&mut self, line: &Located<LineName>) -> Result<u32> {
        let (chip, offset) = match &line.value {
            LineName::Offset(offset) => (self.open(self.usual)?, *offset),
            LineName::Header { numbering, gpio } => (self.open_header(*numbering, line)?, *gpio),
            LineName::Name(name) => self.find_name(name, line)?,
            LineName::OnChip(chip, offset) => match self.open(Some(chip)) {
                Ok(chip) => (chip, *offset),
                // A line's own name may have a colon in it.
                Err(fault) => self.find_name(&format!("{chip}:{offset}"), line).map_err(|_| fault)?,
            },
        };
        if offset >= chip.info().lines {
            return Err(match NumberingDoubt::of_sysfs(offset) {
                Some(doubt) => line.origin.error(doubt.cause, doubt.cure),
                None => no_such_line(chip.as_ref(), line),
            });
        }
        Ok(self.chips.number(&chip, offset))
    }

    /// How many lines the table's chip has, if it is a Pi's.
    pub fn count_of_pi_lines(&mut self) -> Option<u32> {
        let chip = self.open(self.usual).ok()?;
        header::is_pi(&chip.info().label).then_some(chip.info().lines)
    }

    /// Opens the table's chip, which must be a Pi's, since `numbering` means nothing on another.
    fn open_header(&mut self, numbering: Numbering, line: &Located<LineName>) -> Result<Rc<dyn Chip>> {
        let chip = self.open(self.usual)?;
        let info = chip.info();
        if header::is_pi(&info.label) {
            return Ok(chip);
        }
        Err(line.origin.error(
            format!(
                "`numbering = {:?}` is for a Raspberry Pi's header, and {} ({}) is another chip",
                numbering.name(),
                info.path.display(),
                info.label
            ),
            "give this table `numbering = \"gpio\"`, and write the offsets that `gpioinfo` lists",
        ))
    }

    /// Looks on the table's chip, and if the table names none then on every chip.
    fn find_name(&mut self, name: &str, line: &Located<LineName>) -> Result<(Rc<dyn Chip>, u32)> {
        let usual = self.open(self.usual);
        let with_offset = |chip: Rc<dyn Chip>| chip.offset_of(name).map(|offset| (chip, offset));
        if let Some(found) = usual.as_ref().ok().cloned().and_then(with_offset) {
            return Ok(found);
        }
        if self.usual.is_some() {
            return Err(no_such_line(usual?.as_ref(), line));
        }
        let (chips, refusals): (Vec<_>, Vec<_>) = self.source.open_all().into_iter().partition(Result::is_ok);
        let has_chips = !chips.is_empty();
        let mut found: Vec<_> = chips.into_iter().flatten().map(Rc::from).filter_map(with_offset).collect();
        if found.len() > 1 {
            let spellings: Vec<String> = found
                .iter()
                .map(|(chip, offset)| format!("\"{}:{offset}\"", chip.info().path.display()))
                .collect();
            return Err(line.origin.error(
                format!("several chips have a line {}", line.value),
                format!("write one of: {}", spellings.join(", ")),
            ));
        }
        match (found.pop(), refusals.into_iter().find_map(Result::err), usual) {
            (Some(found), ..) => Ok(found),
            // It may be on the chip that cannot be opened.
            (None, Some(refusal), _) => {
                Err(refusal.context(format!("cannot look for the line {} on every chip", line.value)))
            }
            (None, None, Err(fault)) if !has_chips => Err(fault),
            (None, None, _) => Err(line.origin.error(
                format!("this machine has no line {}", line.value),
                "use a name that `gpioinfo` lists, or a chip and an offset, as in \"gpiochip1:14\"",
            )),
        }
    }
}

fn no_such_line(chip: &dyn Chip, line: &Located<LineName>) -> anyhow::Error {
    let info = chip.info();
    let mut cure =
        format!("use an offset from 0 to {}, or a name that `gpioinfo` lists", info.lines.saturating_sub(1));
    match (&line.value, header::is_pi(&info.label)) {
        (LineName::Offset(_), true) => {
            cure = "a Pi's header has GPIO 0 to 27; for other numbers, set `numbering` to \"board\" or \"wiringpi\""
                .to_owned();
        }
        (LineName::Offset(_), false) => cure += "; write a line of another chip as \"gpiochip1:14\"",
        (LineName::Name(_), _) => cure += "; without `chip`, a name is looked for on every chip",
        (LineName::OnChip(..) | LineName::Header { .. }, _) => {}
    }
    line.origin.error(format!("{} has no line {}", info.path.display(), line.value), cure)
}
