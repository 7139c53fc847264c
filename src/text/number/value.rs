//! The value of a number's characters.

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use super::NoValue;

/// What stands between groups of digits in some country. A plain space is not among them, since it
/// may as well stand between two numbers.
pub const GROUP_SEPARATORS: &str = ".,'’_٬\u{a0}\u{2007}\u{2009}\u{202f}";

/// A value, and how many decimals it is shown with by default.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decimal {
    pub value: f64,
    pub decimals: usize,
}

/// Whether `word` is one digit or more and nothing else. `from_str_radix` would also take a sign.
pub fn is_digits(word: &str, radix: u32) -> bool {
    !word.is_empty() && word.chars().all(|c| c.is_digit(radix))
}

/// The value of a decimal digit of any script. Unicode has each script's in a row, from zero.
pub fn digit_value(c: char) -> Option<u32> {
    if c.is_ascii() {
        return c.to_digit(10);
    }
    let is_digit = |c: &char| c.general_category() == GeneralCategory::DecimalNumber;
    is_digit(&c).then(|| ('\0'..c).rev().take_while(is_digit).count() as u32 % 10)
}

/// The radix that `letter` stands for after a zero, as in `0x1f`.
pub fn radix_after_zero(letter: char) -> Option<u32> {
    match letter.to_ascii_lowercase() {
        'x' => Some(16),
        'o' => Some(8),
        'b' => Some(2),
        _ => None,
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
        _ if super::span::is_minus(c) => '-',
        _ => digit_value(c).and_then(|digit| char::from_digit(digit, 10)).unwrap_or(c.to_ascii_lowercase()),
    }
}

/// The parts before and after the decimal point or comma, which is the last one if it occurs once.
fn split_at_point(mantissa: &str) -> Result<(&str, &str), NoValue> {
    let Some(at) = mantissa.rfind(['.', ',']) else { return Ok((mantissa, "")) };
    let (whole, point, fraction) = (&mantissa[..at], &mantissa[at..=at], &mantissa[at + 1..]);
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
