//! A field's options, and how they show a reading.

use anyhow::Result;

use crate::content::charset::Speller;
use crate::content::screen::{Cell, cut, graphics};
use crate::content::text::clean;
use crate::content::text::layout::{Align, fit};
use crate::content::text::number::{self, Decimal, NoValue, SoleNumber};
use crate::error::{excerpt, suggest, usage};
use crate::status::data::{Answer, Missing, Number, Reading, Span, Style, numerals};
use crate::status::sources::built_in::clock;

/// What a field shows for a value that is not known yet, or cannot be had.
const PLACEHOLDER: &str = "--";
/// The most cells that one value takes.
const VALUE_LIMIT: usize = 256;
const OPTIONS: [&str; 16] = [
    "width=N",
    "left",
    "center",
    "right",
    "scroll",
    "decimals=N",
    "fahrenheit",
    "bytes",
    "duration",
    "since",
    "until",
    "time=FORMAT",
    "bar=N",
    "min=N",
    "max=N",
    "default=TEXT",
];

/// What a field takes its value for.
#[derive(Clone, Debug, Default, PartialEq)]
enum Meaning {
    #[default]
    AsItIs,
    /// Degrees Celsius, to be shown in Fahrenheit.
    Celsius,
    Bytes,
    Seconds,
    /// A point in time, to be shown in this format.
    Time(String),
}

/// The options of one field, which follow its `|` signs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FieldFormat {
    width: Option<usize>,
    align: Option<Align>,
    scrolls: bool,
    decimals: Option<usize>,
    meaning: Meaning,
    /// The value is a time, and the field shows the seconds between it and now.
    pub span: Option<Span>,
    /// The bar's width in cells.
    bar: Option<usize>,
    min: Option<f64>,
    max: Option<f64>,
    default: Option<String>,
    /// The value shows whole or as `###`, because a part of an address would pass for another.
    pub is_never_cut: bool,
}

/// A field's text, before it is fitted to a width.
pub struct FieldText {
    pub text: String,
    /// It is a number, so it stands at the right and is never cut.
    pub is_number: bool,
    pub content: FieldContent,
}

/// What a field's text stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum FieldContent {
    Reading,
    /// It is the placeholder, and never the `default`, since nothing is known to be missing yet.
    Pending,
    /// It is the `default`, or else the placeholder.
    Missing(Missing),
}

impl FieldFormat {
    /// Reads options such as `width=5`.
    pub fn parse(options: &[&str]) -> Result<Self> {
        let mut format = Self::default();
        for &option in options {
            format.take(option, options.contains(&"bytes"))?;
        }
        let is_a_time = matches!(format.meaning, Meaning::Seconds | Meaning::Time(_));
        let (cause, cure) = match format {
            Self { align: Some(_), width: None, .. } => ("there is no width to align in", "add `|width=N`"),
            Self { scrolls: true, width: None, .. } => ("there is no width to scroll in", "add `|width=N`"),
            Self { max: Some(_), bar: None, .. } => ("`max` is the end of a bar", "add `|bar=N`"),
            Self { min: Some(_), bar: None, .. } => ("`min` is the start of a bar", "add `|bar=N`"),
            Self { min, max, .. } if min.unwrap_or(0.0) >= max.unwrap_or(100.0) => (
                "the bar's `max` must be a number above its `min`",
                "give both, as in `min=-90|max=-30`; without them they are 0 and 100",
            ),
            Self { bar, decimals, .. } if is_a_time && (bar.is_some() || decimals.is_some()) => {
                ("a time has no bar and no decimals", "remove one of the options")
            }
            _ => return Ok(format),
        };
        Err(usage(cause, cure))
    }

    fn take(&mut self, option: &str, is_of_bytes: bool) -> Result<()> {
        let (name, argument) = option.split_once('=').unwrap_or((option, ""));
        let name = name.trim();
        let argument = argument.trim();
        let wrong = |wanted: &str| {
            usage(format!("`{}` needs {wanted}", excerpt(option)), format!("write it as `{name}=5`"))
        };
        let count = |least: usize, most: usize| match argument.parse() {
            Ok(count) if (least..=most).contains(&count) => Ok(Some(count)),
            _ => Err(wrong(&format!("a number from {least} to {most}"))),
        };
        let end_of_bar = || match SoleNumber::of(argument) {
            Ok(size) if is_of_bytes => size.bytes().ok(),
            Ok(number) if number.is_bare() => number.value().ok().map(|number| number.value),
            _ => None,
        };
        let end_of_bar = || end_of_bar().map(Some).ok_or_else(|| wrong("a number, or with `bytes` a size"));
        match (name, argument) {
            ("left", "") => self.align = Some(Align::Left),
            ("center", "") => self.align = Some(Align::Center),
            ("right", "") => self.align = Some(Align::Right),
            ("scroll", "") => self.scrolls = true,
            ("fahrenheit", "") => self.set_meaning(Meaning::Celsius)?,
            ("bytes", "") => self.set_meaning(Meaning::Bytes)?,
            ("duration", "") => self.set_meaning(Meaning::Seconds)?,
            ("since" | "until", "") if self.span.is_some() => return Err(two_meanings()),
            ("since" | "until", "") => {
                self.span = Some(if name == "since" { Span::Since } else { Span::Until });
                self.set_meaning(Meaning::Seconds)?;
            }
            ("time", "") => return Err(usage("`time` needs a format", "write it as `time=%H:%M`")),
            ("time", format) => {
                clock::check(format)?;
                self.set_meaning(Meaning::Time(format.to_owned()))?;
            }
            ("width", _) => self.width = count(1, 80)?,
            ("decimals", _) => self.decimals = count(0, 9)?,
            ("bar", _) => self.bar = count(1, 80)?,
            ("min", _) => self.min = end_of_bar()?,
            ("max", _) => self.max = end_of_bar()?,
            ("default", text) if option.contains('=') => self.default = Some(clean(text)),
            _ => {
                let cause = format!("there is no option `{}`", excerpt(option));
                return Err(usage(cause, suggest(option, &OPTIONS)));
            }
        }
        Ok(())
    }

    fn set_meaning(&mut self, meaning: Meaning) -> Result<()> {
        if self.meaning != Meaning::AsItIs && self.meaning != meaning {
            return Err(two_meanings());
        }
        self.meaning = meaning;
        Ok(())
    }

    /// Whether the options work something out from the value, and so need a number or a time.
    pub fn converts(&self) -> bool {
        self.decimals.is_some() || self.bar.is_some() || self.meaning != Meaning::AsItIs
    }

    /// The width in which the field scrolls, if it does.
    pub fn scroll_width(&self) -> Option<usize> {
        if self.scrolls { self.width } else { None }
    }

    /// Whether the user has said what stands for a missing value, so that there is nothing to log.
    pub fn has_default(&self) -> bool {
        self.default.is_some()
    }

    /// What the field says for `answer`.
    pub fn text(&self, answer: &Answer) -> FieldText {
        let stand_in = |text: &str, content| FieldText { text: text.to_owned(), is_number: false, content };
        let Ok(reading) = answer else { return stand_in(PLACEHOLDER, FieldContent::Pending) };
        match self.convert(reading) {
            Ok(text) => FieldText {
                text,
                is_number: self.bar.is_none() && (self.converts() || reading.shows_as_number()),
                content: FieldContent::Reading,
            },
            Err(reason) => {
                stand_in(self.default.as_deref().unwrap_or(PLACEHOLDER), FieldContent::Missing(reason))
            }
        }
    }

    /// The cells that show `field`. A number stands at the right of its width, and text at the left. Text that
    /// scrolls is left longer than the width.
    pub fn cells(&self, field: &FieldText, speller: Speller) -> Vec<Cell> {
        let cells = speller.text(&field.text, VALUE_LIMIT + number::CONTEXT);
        let width = match self.width.or(self.bar) {
            Some(width) if !self.scrolls || cells.len() <= width => width,
            _ => return cut::marked(&cells, VALUE_LIMIT),
        };
        // The first digits of a number would pass for a smaller one.
        if cells.len() > width
            && (field.is_number || self.is_never_cut && field.content == FieldContent::Reading)
        {
            return vec![Cell::Char('#'); width];
        }
        let align = self.align.unwrap_or(if field.is_number { Align::Right } else { Align::Left });
        fit(&cut::marked(&cells, width), width, align, Cell::BLANK)
    }

    /// The text for `reading` under these options, or why there is none.
    fn convert(&self, reading: &Reading) -> Result<String, Missing> {
        if !self.converts() {
            return reading.shown();
        }
        let unfit = |fault: NoValue| Missing::because(fault.explain(&reading.shown().unwrap_or_default()));
        if let Meaning::Time(format) = &self.meaning {
            return clock::at(reading.time()?, format).ok_or_else(|| unfit(NoValue::NotATime));
        }
        let Decimal { value, decimals } = match reading {
            Reading::Number(number) => number.decimal(),
            other => other.sole_number(|number| self.read(number))?,
        };
        let value = if self.meaning == Meaning::Celsius { value * 1.8 + 32.0 } else { value };
        let min = self.min.unwrap_or(0.0);
        let max = self.max.unwrap_or(100.0);
        Ok(match (self.bar, &self.meaning, reading) {
            (Some(width), ..) => graphics::bar((value - min) / (max - min), width),
            (_, Meaning::Seconds, _) => {
                numerals::duration(value).ok_or_else(|| unfit(NoValue::NotSeconds))?
            }
            (_, Meaning::Bytes, _) | (.., Reading::Number(Number::Float(_, Style::Size))) => {
                numerals::size(value, self.decimals)
            }
            (.., Reading::Number(Number::Float(_, Style::Rate))) => numerals::rate(value, self.decimals),
            _ => numerals::rounded(value, self.decimals.unwrap_or(decimals)),
        })
    }

    /// Reads a text's `number` as these options need it.
    fn read(&self, number: &SoleNumber) -> Result<Decimal, NoValue> {
        match self.meaning {
            Meaning::Bytes => Ok(Decimal { value: number.bytes()?, decimals: 0 }),
            Meaning::Seconds if !number.suffix.allows_seconds() => Err(NoValue::NotSeconds),
            _ if self.bar.is_some() => number.bar_value(),
            _ => number.value(),
        }
    }
}

fn two_meanings() -> anyhow::Error {
    usage(
        "the options take the value for two different things",
        "keep only one of `bytes`, `fahrenheit`, `duration`, `since`, `until` and `time`",
    )
}
