//! The one scanner for numbers in text. Cuts, status fields, `bar` and `big` all ask it.
//!
//! `span` finds where a number ends, `value` reads it, and `suffix` judges the letters after it.

mod characters;
mod span;
mod suffix;
#[cfg(test)]
mod tests;
mod value;

use std::ops::Range;

pub use self::characters::{CONTEXT, digit_value, is_digits};
use self::characters::{is_minus, is_sign, is_word_part};
pub use self::suffix::Suffix;
pub use self::value::{Decimal, NoValue};

/// A number that the scanner found. Times, ranges and addresses count too, but have no value.
struct ScannedNumber {
    /// Its characters, from the sign to the last digit.
    span: Range<usize>,
    suffix: Suffix,
    /// Its digits are a part of a name, as in `CO2` and `1-Wire`.
    is_name: bool,
    value: Result<Decimal, NoValue>,
}

/// Every number in `text`, from left to right.
fn scan(text: &[char]) -> Vec<ScannedNumber> {
    let mut numbers = Vec::new();
    let mut at = 0;
    let mut word_start = 0;
    while let Some(&c) = text.get(at) {
        let number = if let Some(end) = span::end_of_address(text, at) {
            ScannedNumber {
                span: at..end,
                suffix: Suffix::default(),
                is_name: false,
                value: Err(NoValue::NotOneNumber),
            }
        } else if c.is_numeric() {
            number_at(text, word_start, at)
        } else {
            at += 1;
            if !is_word_part(c) {
                word_start = at;
            }
            continue;
        };
        at = number.span.end;
        numbers.push(number);
    }
    numbers
}

/// The number whose first digit is at `first_digit`, in the word that starts at `word_start`.
fn number_at(text: &[char], word_start: usize, first_digit: usize) -> ScannedNumber {
    let before = &text[word_start..first_digit];
    let starts_word = match *before {
        [] | ['.'] => true,
        [sign] | [sign, '.'] => is_sign(sign),
        _ => false,
    };
    let is_power_of_unit =
        digit_value(text[first_digit]).is_none() && before.last().is_some_and(|c| c.is_alphabetic());
    let follows_letters = text[word_start].is_alphabetic() || is_power_of_unit;
    let end = span::end_of_number(text, first_digit, follows_letters);
    let span = if starts_word { word_start..end } else { first_digit..end };

    // A dash that stands apart before the number, or straight after it, may or may not be a minus.
    let previous = text[..word_start].iter().rev().take(CONTEXT).find(|&&c| is_word_part(c));
    let dash_follows = text.get(end).is_some_and(|&c| is_minus(c));
    let is_plain = starts_word && !dash_follows && !previous.is_some_and(|&c| is_minus(c));
    ScannedNumber {
        value: if is_plain { value::read(&text[span.clone()]) } else { Err(NoValue::NotOneNumber) },
        is_name: follows_letters || dash_follows && text.get(end + 1).is_some_and(|c| c.is_alphabetic()),
        suffix: Suffix::at_start_of(&text[end..]),
        span,
    }
}

/// Where each number in `text` is, together with what scales it, such as the `k` of `12k`.
pub fn spans(text: &[char]) -> Vec<Range<usize>> {
    let span = |number: ScannedNumber| number.span.start..number.span.end + number.suffix.scaling_length();
    scan(text).into_iter().map(span).collect()
}

/// Whether cutting `text` before index `at` would leave a part of a number, or lose what scales it.
pub fn is_split(text: &[char], at: usize) -> bool {
    spans(text).iter().any(|span| span.start < at && at < span.end)
}

/// `text` without its numbers. The digits of a name, such as `disk2`, stay.
pub fn without_numbers(text: &str) -> String {
    let mut text: Vec<char> = text.chars().collect();
    for number in scan(&text).into_iter().rev().filter(|number| !number.is_name) {
        text.drain(number.span);
    }
    text.into_iter().collect()
}

/// Whether `text` holds a digit of any script.
pub fn has_number(text: &str) -> bool {
    !scan(&text.chars().collect::<Vec<_>>()).is_empty()
}

/// The only number in a text, such as a sensor's output.
pub struct SoleNumber {
    /// The text has letters besides those of the number's exponent or radix.
    pub has_letters: bool,
    /// The text is the number alone, perhaps with `%`.
    is_whole_text: bool,
    pub suffix: Suffix,
    value: Result<Decimal, NoValue>,
}

impl SoleNumber {
    /// Finds the only number in `text`. The digits of names do not count.
    pub fn of(text: &str) -> Result<Self, NoValue> {
        let text: Vec<char> = text.trim().chars().collect();
        let mut numbers = scan(&text).into_iter().filter(|number| !number.is_name);
        let (Some(ScannedNumber { span, suffix, value, .. }), None) = (numbers.next(), numbers.next()) else {
            return Err(NoValue::NotOneNumber);
        };
        let mut rest = text[..span.start].iter().chain(&text[span.end..]);
        let is_whole_text =
            span.start == 0 && rest.clone().all(|&c| c == '%' || c == '.' || c.is_whitespace());
        Ok(Self { has_letters: rest.any(|c| c.is_alphabetic()), is_whole_text, suffix, value })
    }

    /// Whether the text is nothing but a quantity, so that a field aligns it as a number.
    pub fn is_bare(&self) -> bool {
        self.is_whole_text && self.value != Err(NoValue::NotOneNumber)
    }

    /// Its value, in the unit that follows it: `12kW` is 12.
    pub fn value(&self) -> Result<Decimal, NoValue> {
        if self.suffix.is_multiplier() { Err(NoValue::Multiplier) } else { self.value }
    }

    /// Its value, if a bar can show it.
    pub fn bar_value(&self) -> Result<Decimal, NoValue> {
        if self.suffix.is_per_mille() { Err(NoValue::PerMille) } else { self.value() }
    }

    /// Its value as a count of bytes: `1.5K` is 1536.
    pub fn bytes(&self) -> Result<f64, NoValue> {
        Ok(self.value?.value * self.suffix.bytes_per_unit().ok_or(NoValue::NotASize)?)
    }
}
