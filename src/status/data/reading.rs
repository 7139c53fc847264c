//! What a value was found to be.
//!
//! Text keeps its characters. The methods here are the only ways to take it for a number or a truth, and each
//! fails with the reason, so no operator or filter can compute with words.

use std::sync::Arc;

use jiff::Timestamp;

use super::{Gaps, List, Missing, Number, Style, Table};
use crate::content::text::number::{NoValue, SoleNumber};
use crate::content::text::one_line;
use crate::error::excerpt;

/// The characters of a text that are worth showing, or searching for its one number.
const SHOWN_LIMIT: usize = 1024;

/// One reading of a value. Cloning one copies no text and no item.
#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    Text(Arc<str>, TextKind),
    Number(Number),
    Truth(bool),
    List(Arc<List>),
    Table(Arc<Table>),
    Missing(Missing),
}

/// Whether a text may be meant as something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextKind {
    /// Programs print everything as text, so it may be a number or a truth.
    Open,
    /// An expression has said that it is text: with `|string`, or by spelling out words.
    Declared,
}

impl Reading {
    pub fn of_text(text: impl AsRef<str>) -> Self {
        Self::Text(text.as_ref().into(), TextKind::Open)
    }

    pub fn of_float(value: f64, style: Style) -> Self {
        Self::Number(Number::Float(value, style))
    }

    pub fn of_count(count: usize) -> Self {
        Self::Number(Number::Integer(count as i128))
    }

    /// A list whose `sum` leaves out its missing items.
    pub fn of_list(items: Vec<Self>) -> Self {
        Self::list_with(items, Gaps::Allowed)
    }

    pub fn list_with(items: Vec<Self>, gaps: Gaps) -> Self {
        Self::List(Arc::new(List::new(items, gaps)))
    }

    /// A table of `entries`. Of two with one key, the later counts.
    pub fn of_table(entries: Vec<(Arc<str>, Self)>, gaps: Gaps) -> Self {
        Self::Table(Arc::new(Table::new(entries, gaps, |keys| keys)))
    }

    /// Other characters, as text of the same kind as this.
    pub fn with_text(&self, text: impl AsRef<str>) -> Self {
        let kind = if self.is_declared_text() { TextKind::Declared } else { TextKind::Open };
        Self::Text(text.as_ref().into(), kind)
    }

    pub fn is_declared_text(&self) -> bool {
        matches!(self, Self::Text(_, TextKind::Declared))
    }

    /// Its count of items and of bytes of text, with all that is inside it.
    pub fn weight(&self) -> usize {
        match self {
            Self::Text(text, _) => text.len().max(1),
            Self::List(list) => list.weight as usize,
            Self::Table(table) => table.values.weight as usize,
            _ => 1,
        }
    }

    /// How many levels of lists and tables it has.
    pub fn depth(&self) -> usize {
        match self {
            Self::List(list) => list.depth.into(),
            Self::Table(table) => table.values.depth.into(),
            _ => 0,
        }
    }

    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Missing(_))
    }

    /// Passes any reading but a missing one.
    pub fn present(&self) -> Result<&Self, Missing> {
        if let Self::Missing(reason) = self { Err(reason.clone()) } else { Ok(self) }
    }

    /// The number that it is, or that its text is.
    pub fn as_number(&self) -> Option<Number> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(text, _) => Number::parse(text),
            _ => None,
        }
    }

    /// The truth that it is, or that its text is.
    pub fn as_truth(&self) -> Option<bool> {
        match self {
            Self::Truth(truth) => Some(*truth),
            Self::Text(text, _) if text.trim().eq_ignore_ascii_case("true") => Some(true),
            Self::Text(text, _) if text.trim().eq_ignore_ascii_case("false") => Some(false),
            _ => None,
        }
    }

    /// The number that it can be taken for, where a truth is 0 or 1.
    pub fn as_number_or_truth(&self) -> Option<Number> {
        self.as_number().or_else(|| self.as_truth().map(|truth| Number::Integer(truth.into())))
    }

    /// Its number, where one is needed.
    pub fn number(&self) -> Result<Number, Missing> {
        self.as_number_or_truth().ok_or_else(|| self.not_a_number())
    }

    /// The reason why it cannot stand where a number is needed.
    pub fn not_a_number(&self) -> Missing {
        let text = match self.text() {
            Ok(text) => excerpt(&text),
            Err(reason) => return reason,
        };
        let cure = match SoleNumber::of(&text).and_then(|number| number.value()) {
            Ok(_) => "; `|float` leaves out its unit",
            Err(NoValue::Multiplier) => "; `|bytes` reads a size",
            Err(_) => "",
        };
        Missing::because(format!("`{text}` is not a number{cure}"))
    }

    /// Reads the one number in its text with `read`, which may heed its unit.
    pub fn sole_number<T>(&self, read: impl Fn(&SoleNumber) -> Result<T, NoValue>) -> Result<T, Missing> {
        let text = self.text()?;
        let number =
            if text.len() <= SHOWN_LIMIT { SoleNumber::of(&text) } else { Err(NoValue::NotOneNumber) };
        number.and_then(|number| read(&number)).map_err(|fault| Missing::because(fault.explain(&text)))
    }

    /// The time that it is, as seconds since 1970 or by RFC 3339. A time with no offset could be in any zone.
    pub fn time(&self) -> Result<Timestamp, Missing> {
        let text = self.text()?;
        let time = match self.as_number() {
            Some(seconds) => Timestamp::from_microsecond((seconds.float() * 1e6).floor() as i64),
            None => text.trim().parse(),
        };
        time.map_err(|_| {
            let lacks_a_zone = text.contains(':') && text.trim().parse::<jiff::civil::DateTime>().is_ok();
            Missing::because(if lacks_a_zone { NoValue::NoZone } else { NoValue::NotATime }.explain(&text))
        })
    }

    /// Whether it holds as a condition. Zero and false do not, also as text, nor does what is empty.
    pub fn is_true(&self) -> Result<bool, Missing> {
        Ok(match self {
            Self::Text(text, TextKind::Declared) => !text.is_empty(),
            Self::Text(text, _) => self.as_number_or_truth().map_or(!text.is_empty(), |n| n.float() != 0.0),
            Self::List(list) => !list.items.is_empty(),
            Self::Table(table) => !table.keys().is_empty(),
            other => other.number()?.float() != 0.0,
        })
    }

    /// Its characters, where text is needed. A number has those that it shows with.
    pub fn text(&self) -> Result<Arc<str>, Missing> {
        match self {
            Self::Text(text, _) => Ok(Arc::clone(text)),
            Self::Number(number) => Ok(number.to_string().into()),
            Self::Truth(truth) => Ok(truth.to_string().into()),
            Self::List(_) | Self::Table(_) => Err(Missing::because(
                "it is a list or a table\nhelp: name one of its parts; `lcdctl status --list` shows them",
            )),
            Self::Missing(reason) => Err(reason.clone()),
        }
    }

    /// The one clean line that shows it when a field has no options.
    pub fn shown(&self) -> Result<String, Missing> {
        Ok(one_line(&self.text()?.chars().take(SHOWN_LIMIT).collect::<String>()))
    }

    /// Whether it shows as nothing but a number, so that a field aligns it as one.
    pub fn shows_as_number(&self) -> bool {
        match self {
            Self::Number(number) => !matches!(number, Number::Float(_, Style::Uptime)),
            Self::Text(text, _) => {
                text.len() <= SHOWN_LIMIT && SoleNumber::of(text).is_ok_and(|number| number.is_bare())
            }
            _ => false,
        }
    }
}
