//! A reading: the text, number, truth, list or table that a value has at one moment.
//!
//! Text is stored as it was printed. Only the methods here convert it to a number or a truth, and they fail if it is
//! neither, so no operator or filter can compute with words.

use std::sync::Arc;

use jiff::Timestamp;

use super::{Gaps, List, Missing, Number, Style, Table};
use crate::content::text::number::{NoValue, SoleNumber};
use crate::content::text::one_line;
use crate::error::excerpt;

/// The longest text that is shown in full, or searched for a number.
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

/// Whether a text may also be read as a number or a truth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextKind {
    /// Programs print everything as text, so this text may stand for a number or a truth.
    Untyped,
    /// An expression has declared this to be text, with `|string` or as a literal of words.
    Declared,
}

impl Reading {
    pub fn of_text(text: impl AsRef<str>) -> Self {
        Self::Text(text.as_ref().into(), TextKind::Untyped)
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

    pub fn of_table(entries: Vec<(Arc<str>, Self)>, gaps: Gaps) -> Self {
        Self::Table(Arc::new(Table::new(entries, gaps)))
    }

    /// A reading of `text` that is declared text only if this reading is.
    pub fn with_text(&self, text: impl AsRef<str>) -> Self {
        let kind = if self.is_declared_text() { TextKind::Declared } else { TextKind::Untyped };
        Self::Text(text.as_ref().into(), kind)
    }

    pub fn is_declared_text(&self) -> bool {
        matches!(self, Self::Text(_, TextKind::Declared))
    }

    /// A measure of memory use: the number of items plus the bytes of text, at all levels.
    pub fn weight(&self) -> usize {
        match self {
            Self::Text(text, _) => text.len().max(1),
            Self::List(list) => list.weight as usize,
            Self::Table(table) => table.values.weight as usize,
            _ => 1,
        }
    }

    /// The number of levels of lists and tables. A plain value has none.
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

    /// Whether it is a text with nothing in it but white space.
    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Text(text, _) if text.trim().is_empty())
    }

    /// Returns the reading, or the reason if it is missing.
    pub fn present(&self) -> Result<&Self, Missing> {
        if let Self::Missing(reason) = self { Err(reason.clone()) } else { Ok(self) }
    }

    /// The reading as a number, if it is one or is text that holds nothing else.
    pub fn as_number(&self) -> Option<Number> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(text, _) => Number::parse(text),
            _ => None,
        }
    }

    /// The reading as a truth, if it is one or is the text `true` or `false`.
    pub fn as_truth(&self) -> Option<bool> {
        match self {
            Self::Truth(truth) => Some(*truth),
            Self::Text(text, _) if text.trim().eq_ignore_ascii_case("true") => Some(true),
            Self::Text(text, _) if text.trim().eq_ignore_ascii_case("false") => Some(false),
            _ => None,
        }
    }

    /// Like [`Self::as_number`], but a truth counts as 0 or 1.
    pub fn as_number_or_truth(&self) -> Option<Number> {
        self.as_number().or_else(|| self.as_truth().map(|truth| Number::Integer(truth.into())))
    }

    /// Like [`Self::as_number_or_truth`], but fails with a reason for the log.
    pub fn number(&self) -> Result<Number, Missing> {
        self.as_number_or_truth().ok_or_else(|| self.not_a_number())
    }

    /// The error for using this reading as a number, which names a filter that would help if there is one.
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

    /// Finds the only number in the reading's text, and converts it with `read`, which also sees its unit.
    pub fn sole_number<T>(&self, read: impl Fn(&SoleNumber) -> Result<T, NoValue>) -> Result<T, Missing> {
        let text = self.text()?;
        let number =
            if text.len() <= SHOWN_LIMIT { SoleNumber::of(&text) } else { Err(NoValue::NotOneNumber) };
        number.and_then(|number| read(&number)).map_err(|fault| Missing::because(fault.explain(&text)))
    }

    /// The reading as a time: seconds since 1970, or RFC 3339. A time with no offset is ambiguous, and is refused.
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

    /// Whether the reading holds as a condition. Zero, false and anything empty do not, nor do untyped `0` and `false`.
    pub fn is_true(&self) -> Result<bool, Missing> {
        Ok(match self {
            Self::Text(text, TextKind::Declared) => !text.is_empty(),
            Self::Text(text, _) => self.as_number_or_truth().map_or(!text.is_empty(), |n| n.float() != 0.0),
            Self::List(list) => !list.items.is_empty(),
            Self::Table(table) => !table.keys().is_empty(),
            other => other.number()?.float() != 0.0,
        })
    }

    /// The reading as text. A number is formatted as it would show.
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

    /// The reading as one clean line, as a field with no options shows it.
    pub fn shown(&self) -> Result<String, Missing> {
        Ok(one_line(&self.text()?.chars().take(SHOWN_LIMIT).collect::<String>()))
    }

    /// Whether the reading shows as a bare number, so that a field aligns it as one.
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
