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

impl Reading {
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
