//! Where a number ends.

use std::net::Ipv6Addr;

use super::characters::{
    CONTEXT, GROUP_SEPARATORS, digit_value, is_digits, is_minus, is_sign, is_word_part, radix_after_zero,
};

/// The index after the number whose first digit is at `start`. The digits of a name end with
/// their word, so that `CO2 415` is not one grouped number.
pub fn end_of_number(text: &[char], start: usize, is_name: bool) -> usize {
    let run = |from: usize, is_wanted: &dyn Fn(char) -> bool| {
        from + text[from..].iter().take_while(|&&c| is_wanted(c)).count()
    };
    if let ['0', letter, digit, ..] = text[start..] {
        if radix_after_zero(letter).is_some_and(|radix| digit.is_digit(radix)) {
            return run(start, &|c| c.is_ascii_alphanumeric() || c == '_');
        }
    }
    let mut end = run(start, &char::is_numeric);
    while let Some(length) = text[end..].iter().take(4).position(|c| c.is_numeric()) {
        let (gap, rest) = text[end..].split_at(length);
        if is_name && !gap.iter().all(|&c| is_word_part(c)) || !joins(&text[start..end], gap, rest) {
            break;
        }
        end = run(end + length, &char::is_numeric);
    }
    end
}

/// Whether `gap` joins the digits that start `rest` to the number that is `written` so far.
fn joins(written: &[char], gap: &[char], rest: &[char]) -> bool {
    let is_digit = |c: &&char| digit_value(**c).is_some();
    let next_digits = rest.iter().take(4).take_while(is_digit).count();
    match *gap {
        // `1 234 567`, and the mixed fractions `1 1/2` and `1 ½`.
        [' '] => {
            let last_digits = written.iter().rev().take(4).take_while(is_digit).count();
            let is_a_group = next_digits == 3 && (last_digits == 3 || written.len() < 3);
            is_a_group || next_digits == 0 || matches!(rest[next_digits..], ['/' | '⁄', '0'..='9', ..])
        }
        // An address is still right without its port, and a clock without its seconds.
        [':'] => !written.contains(&'.') && !matches!(written, [_, _, ':', _, _]),
        // `1e6`, `1h30` and `640x480`; but the `²` of `12m²` belongs to the unit.
        ['a'..='z' | 'E'] => next_digits > 0,
        [c] => "/⁄^·×*٫．，".contains(c) || GROUP_SEPARATORS.contains(c) || is_minus(c) || c == '⁺',
        ['e' | 'E' | '^', sign] => is_sign(sign),
        // `1.5 × 10^3`
        [' ', '×' | 'x' | '*' | '·', ' '] => {
            matches!(rest, ['1', '0', power, ..] if "^⁻⁰¹²³⁴⁵⁶⁷⁸⁹".contains(*power))
        }
        _ => false,
    }
}

/// The index after the IPv6 or MAC address that starts at `start`, if one does.
pub fn end_of_address(text: &[char], start: usize) -> Option<usize> {
    if text[..start].last().is_some_and(|c| c.is_alphanumeric()) {
        return None;
    }
    let is_part = |c: &&char| c.is_ascii_hexdigit() || ":.-".contains(**c);
    let parts = text[start..].iter().take(CONTEXT).take_while(is_part);
    // Both kinds have one of these separators, and most words have neither.
    if !parts.clone().any(|&c| c == ':' || c == '-') {
        return None;
    }
    let word: String = parts.collect();
    let word = word.trim_end_matches('.');
    let is_mac =
        word.split([':', '-']).count() == 6 && word.split([':', '-']).all(|byte| is_digits(byte, 16));
    let ends_word = text.get(start + word.len()).is_none_or(|c| !c.is_alphanumeric());
    let is_address = ends_word && word != "::" && (is_mac || word.parse::<Ipv6Addr>().is_ok());
    is_address.then_some(start + word.len())
}
