//! What a value was found to be.

use crate::text::number::{Decimal, SoleNumber};

/// One reading of a value.
#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    /// One clean line.
    Text(String),
    Number(Decimal),
    /// Bytes a second.
    Rate(f64),
}

/// Two counters that only grow. A rate is the growth of `amount` divided by that of `time`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counters {
    pub amount: f64,
    pub time: f64,
}

impl Counters {
    /// The rate since `before`. A counter that was reset counts as no activity.
    pub fn rate_since(self, before: Self) -> f64 {
        if self.time > before.time {
            (self.amount - before.amount).max(0.0) / (self.time - before.time)
        } else {
            0.0
        }
    }
}

impl Reading {
    /// Any text, as one clean line.
    pub fn text(text: &str) -> Self {
        Self::Text(crate::text::one_line(text))
    }
    /// A number that is shown with so many decimals by default.
    pub fn number(value: f64, decimals: usize) -> Self {
        Self::Number(Decimal { value, decimals })
    }

    /// Whether it is a number, or a text that holds nothing else.
    pub fn is_number(&self) -> bool {
        let Self::Text(text) = self else { return true };
        SoleNumber::of(text).is_ok_and(|number| number.is_bare())
    }
}
