//! The value of a number's characters.

use super::characters::{GROUP_SEPARATORS, digit_value, is_minus, radix_after_zero};
use crate::error::excerpt;

/// A value, and how many decimals it is shown with by default.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decimal {
    pub value: f64,
    pub decimals: usize,
}

/// The reason why a text gives no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoValue {
    /// It holds no number, several, or one such as `12:30` that has no single value.
    NotOneNumber,
    /// The comma of `1,234` may be a decimal comma or may separate thousands.
    AmbiguousComma,
    /// The `G` of `1.2G` multiplies the number, by a factor that the text does not give.
    Multiplier,
    /// A bar cannot show a share in `‰` as if it were one in percent.
    PerMille,
    /// A size was wanted, and the unit is not one of bytes.
    NotASize,
    /// Seconds were wanted, and the unit is another.
    NotSeconds,
    /// A point in time was wanted.
    NotATime,
    /// A date and time could be in any zone.
    NoZone,
}

impl NoValue {
    /// The message for the log about `text`, with its cure.
    pub fn explain(self, text: &str) -> String {
        let (fault, cure) = match self {
            Self::NotOneNumber => {
                ("does not hold exactly one plain number", "pick the number out with `pattern`")
            }
            Self::AmbiguousComma => {
                ("can be read in two ways", "print it without the comma, or use `pattern`")
            }
            Self::Multiplier => ("has a multiplier", "for a size, use `bytes`"),
            Self::PerMille => ("is not in percent", "make it so with `scale = 0.1`"),
            Self::NotSeconds => ("is not in seconds", "convert it with `scale` or an `expression`"),
            Self::NotATime => (
                "is not a time",
                "give seconds since 1970, or a time such as 2026-12-21T08:00:00Z; `since` and `until` also take 06:30",
            ),
            Self::NoZone => (
                "is a time with no zone",
                "if it is in UTC, add `Z` with an `expression`, as in \"due ~ 'Z'\"; \
                 for this machine's present offset, write \"due ~ time('%:z')\"",
            ),
            Self::NotASize => ("is not a size in bytes", "remove `bytes`"),
        };
        format!("`{}` {fault}\nhelp: {cure}", excerpt(text))
    }
}

/// Reads a sign, digits with their grouping and decimals, and an exponent; or an integer with a radix.
pub fn read(written: &[char]) -> Result<Decimal, NoValue> {
    let text: String = written.iter().map(|&c| in_ascii(c)).collect();
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    let text = text.trim_start_matches(['-', '+']);
    if let Some(radix) = text.strip_prefix('0').and_then(|rest| radix_after_zero(rest.chars().next()?)) {
        let value = u64::from_str_radix(&text[2..].replace('_', ""), radix).or(Err(NoValue::NotOneNumber))?;
        return Ok(Decimal { value: sign * value as f64, decimals: 0 });
    }
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = split_at_point(mantissa)?;
    let whole = ungrouped(whole, !fraction.is_empty()).ok_or(NoValue::NotOneNumber)?;
    match (format!("{whole}.{fraction}e{exponent}").parse::<f64>(), exponent.parse::<i16>()) {
        (Ok(value), Ok(exponent)) if value.is_finite() => {
            let decimals = fraction.len() + usize::from(exponent.min(0).unsigned_abs());
            Ok(Decimal { value: sign * value, decimals: decimals.min(9) })
        }
        _ => Err(NoValue::NotOneNumber),
    }
}

fn in_ascii(c: char) -> char {
    match c {
        '．' | '٫' => '.',
        '，' => ',',
        '＋' => '+',
        _ if is_minus(c) => '-',
        _ => digit_value(c).and_then(|digit| char::from_digit(digit, 10)).unwrap_or(c.to_ascii_lowercase()),
    }
}

/// The parts before and after the decimal point or comma, which is the last one if it occurs once.
fn split_at_point(mantissa: &str) -> Result<(&str, &str), NoValue> {
    let Some(at) = mantissa.rfind(['.', ',']) else { return Ok((mantissa, "")) };
    let whole = &mantissa[..at];
    let point = &mantissa[at..=at];
    let fraction = &mantissa[at + 1..];
    if whole.contains(point) {
        return Ok((mantissa, ""));
    }
    let may_be_thousands =
        point == "," && fraction.len() == 3 && (1..=3).contains(&whole.len()) && whole != "0";
    if may_be_thousands { Err(NoValue::AmbiguousComma) } else { Ok((whole, fraction)) }
}

/// `whole` without its group separators, if they stand where thousands or India's lakhs have them.
fn ungrouped(whole: &str, has_fraction: bool) -> Option<String> {
    let Some(separator) = whole.chars().find(|&c| GROUP_SEPARATORS.contains(c)) else {
        return Some(whole.to_owned());
    };
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let is_ipv4_address = separator == '.' && groups.len() == 4 && !has_fraction;
    let has_size = |size: usize| middle.iter().all(|group| group.len() == size);
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (has_size(3) || separator == ',' && has_size(2));
    (is_grouped && !is_ipv4_address).then(|| groups.concat())
}
