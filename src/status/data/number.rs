//! A number, and how it shows when a field has no options.

use std::cmp::Ordering;
use std::fmt;

use super::{Missing, numerals};
use crate::content::text::number::{Decimal, SoleNumber};

/// The longest text that can be a number.
const LONGEST_TEXT: usize = 64;
/// An `f64` represents every whole number up to this one exactly.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;

/// A finite number. Integers are exact, since an ID or a counter may have more digits than an `f64` holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i128),
    Float(f64, Style),
}

/// How a number that need not be whole is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// With the fewest digits that identify the number, and at least one decimal, as programs write JSON.
    Json,
    /// Like `Json`, but a whole number has no decimal.
    Exact,
    /// With up to four decimals if those show the number exactly, and otherwise with two.
    Computed,
    Decimals(usize),
    /// As bytes a second, such as `1.2M`.
    Rate,
    /// As `df -h` prints a count of bytes.
    Size,
    /// As seconds in their two largest units, such as `3d 4h`.
    Uptime,
}

impl Number {
    /// Wraps a result of arithmetic, and fails if it is infinite or NaN.
    pub fn computed(value: f64) -> Result<Self, Missing> {
        if value.is_finite() {
            Ok(Self::Float(value, Style::Computed))
        } else {
            Err(Missing::because("it divides by zero, or its result is too large or no real number"))
        }
    }

    /// Parses `text` if it is a number and nothing else.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if text.len() > LONGEST_TEXT || text.starts_with(char::is_alphabetic) {
            return None;
        }
        if let Ok(integer) = text.parse() {
            return Some(Self::Integer(integer));
        }
        let number = SoleNumber::of(text).ok().filter(SoleNumber::is_bare)?.value().ok()?;
        Some(Self::Float(number.value, Style::Computed))
    }

    pub fn float(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Float(value, _) => value,
        }
    }

    /// The number as an integer, if it has no fraction and is exact.
    pub fn whole(self) -> Option<i128> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Float(value, _) if value.fract() == 0.0 && value.abs() < LARGEST_EXACT => {
                Some(value as i128)
            }
            Self::Float(..) => None,
        }
    }

    pub fn truncated(self) -> Self {
        let float = Self::Float(self.float().trunc(), Style::Computed);
        self.whole().or(float.whole()).map_or(float, Self::Integer)
    }

    pub fn compare(self, other: Self) -> Ordering {
        let by_floats = self.float().partial_cmp(&other.float()).unwrap_or(Ordering::Equal);
        // Large whole numbers can differ although their nearest floats do not.
        let exact =
            |number| if let Self::Integer(integer) = number { integer } else { number.float() as i128 };
        by_floats.then(exact(self).cmp(&exact(other)))
    }

    /// The value, and the number of decimals with which it shows.
    pub fn decimal(self) -> Decimal {
        let value = self.float();
        let decimals = match self {
            Self::Float(_, Style::Decimals(decimals)) => decimals,
            Self::Float(_, Style::Computed) => numerals::decimals_of_result(value),
            Self::Float(_, Style::Exact) => numerals::decimals_needed(value),
            Self::Float(_, Style::Json) => numerals::decimals_needed(value).clamp(1, 9),
            _ => 0,
        };
        Decimal { value, decimals }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match *self {
            Self::Integer(integer) => integer.to_string(),
            Self::Float(value, Style::Json) => numerals::as_in_json(value),
            Self::Float(value, Style::Rate) => numerals::rate(value, None),
            Self::Float(value, Style::Size) => numerals::size(value, None),
            Self::Float(value, Style::Uptime) => numerals::uptime(value as u64),
            Self::Float(value, _) => numerals::rounded(value, self.decimal().decimals),
        })
    }
}
