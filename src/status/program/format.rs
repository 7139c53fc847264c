//! A field's options, and how they format a reading.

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
pub const PLACEHOLDER: &str = "--";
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

/// What the options say that the value measures, and so how it is converted for display.
#[derive(Clone, Debug, Default, PartialEq)]
enum Conversion {
    #[default]
    None,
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
    conversion: Conversion,
    /// Set by `since` or `until`: the field shows the seconds between the value and now.
    pub span: Option<Span>,
    /// The bar's width in cells.
    bar: Option<usize>,
    min: Option<f64>,
    max: Option<f64>,
    default: Option<String>,
    /// Set for an address, which shows whole or as `###`, because a cut address looks like a different one.
    pub is_never_cut: bool,
}

/// A field's text, before it is fitted to a width.
pub struct FieldText {
    pub text: String,
    /// A number is aligned to the right by default, and is never cut.
    pub is_number: bool,
    pub content: FieldContent,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FieldContent {
    Reading,
    /// The text is the placeholder. The `default` does not apply, since the value is not yet known to be missing.
    Pending,
    /// The text is the `default`, or the placeholder if there is none.
    Missing(Missing),
}

impl FieldFormat {
    /// Reads options such as `width=5`.
    pub fn parse(options: &[&str]) -> Result<Self> {
        let mut format = Self::default();
        for &option in options {
            format.parse_option(option, options.contains(&"bytes"))?;
        }
        let is_a_time = matches!(format.conversion, Conversion::Seconds | Conversion::Time(_));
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

    fn parse_option(&mut self, option: &str, has_bytes: bool) -> Result<()> {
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
            Ok(size) if has_bytes => size.bytes().ok(),
            Ok(number) if number.is_bare() => number.value().ok().map(|number| number.value),
            _ => None,
        };
        let end_of_bar = || end_of_bar().map(Some).ok_or_else(|| wrong("a number, or with `bytes` a size"));
        match (name, argument) {
            ("left", "") => self.align = Some(Align::Left),
            ("center", "") => self.align = Some(Align::Center),
            ("right", "") => self.align = Some(Align::Right),
            ("scroll", "") => self.scrolls = true,
            ("fahrenheit", "") => self.set_conversion(Conversion::Celsius)?,
            ("bytes", "") => self.set_conversion(Conversion::Bytes)?,
            ("duration", "") => self.set_conversion(Conversion::Seconds)?,
            ("since" | "until", "") if self.span.is_some() => return Err(conflicting_options()),
            ("since" | "until", "") => {
                self.span = Some(if name == "since" { Span::Since } else { Span::Until });
                self.set_conversion(Conversion::Seconds)?;
            }
            ("time", "") => return Err(usage("`time` needs a format", "write it as `time=%H:%M`")),
            ("time", format) => {
                clock::check(format)?;
                self.set_conversion(Conversion::Time(format.to_owned()))?;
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

    fn set_conversion(&mut self, conversion: Conversion) -> Result<()> {
        if self.conversion != Conversion::None && self.conversion != conversion {
            return Err(conflicting_options());
        }
        self.conversion = conversion;
        Ok(())
    }

    /// Whether the options convert the value, which must then be a number or a time.
    pub fn converts(&self) -> bool {
        self.decimals.is_some() || self.bar.is_some() || self.conversion != Conversion::None
    }

    /// The width in which the field scrolls, if it does.
    pub fn scroll_width(&self) -> Option<usize> {
        if self.scrolls { self.width } else { None }
    }

    /// Whether the field has a `default`, in which case a missing value is not logged.
    pub fn has_default(&self) -> bool {
        self.default.is_some()
    }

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

    /// The cells that show `field`. By default a number is aligned to the right, and text to the left. Text that
    /// scrolls is not cut to the width.
    pub fn cells(&self, field: &FieldText, speller: Speller) -> Vec<Cell> {
        let cells = speller.text(&field.text, VALUE_LIMIT + number::CONTEXT);
        let width = match self.width.or(self.bar) {
            Some(width) if !self.scrolls || cells.len() <= width => width,
            _ => return cut::limited(&cells, VALUE_LIMIT),
        };
        // A number that is cut would look like a smaller number.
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
        if let Conversion::Time(format) = &self.conversion {
            return clock::at(reading.time()?, format).ok_or_else(|| unfit(NoValue::NotATime));
        }
        let Decimal { value, decimals } = match reading {
            Reading::Number(number) => number.decimal(),
            other => other.sole_number(|number| self.read(number))?,
        };
        let value = if self.conversion == Conversion::Celsius { value * 1.8 + 32.0 } else { value };
        let min = self.min.unwrap_or(0.0);
        let max = self.max.unwrap_or(100.0);
        Ok(match (self.bar, &self.conversion, reading) {
            (Some(width), ..) => graphics::bar((value - min) / (max - min), width),
            (_, Conversion::Seconds, _) => {
                numerals::duration(value).ok_or_else(|| unfit(NoValue::NotSeconds))?
            }
            (_, Conversion::Bytes, _) | (.., Reading::Number(Number::Float(_, Style::Size))) => {
                numerals::size(value, self.decimals)
            }
            (.., Reading::Number(Number::Float(_, Style::Rate))) => numerals::rate(value, self.decimals),
            _ => numerals::rounded(value, self.decimals.unwrap_or(decimals)),
        })
    }

    /// Interprets the `number` found in a text, with its unit, as these options require.
    fn read(&self, number: &SoleNumber) -> Result<Decimal, NoValue> {
        match self.conversion {
            Conversion::Bytes => Ok(Decimal { value: number.bytes()?, decimals: 0 }),
            Conversion::Seconds if !number.suffix.allows_seconds() => Err(NoValue::NotSeconds),
            _ if self.bar.is_some() => number.bar_value(),
            _ => number.value(),
        }
    }
}

fn conflicting_options() -> anyhow::Error {
    usage(
        "the options take the value for two different things",
        "keep only one of `bytes`, `fahrenheit`, `duration`, `since`, `until` and `time`",
    )
}
