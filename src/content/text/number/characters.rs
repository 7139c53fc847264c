//! The characters that numbers are written with.

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// How many characters on each side of a cut decide whether it is inside a number. The longest
/// number is an IPv6 address.
pub const CONTEXT: usize = 48;

/// What stands between groups of digits in some country. A plain space is not among them, since it
/// may as well stand between two numbers.
pub const GROUP_SEPARATORS: &str = ".,'’_٬\u{a0}\u{2007}\u{2009}\u{202f}";

/// Whether `c` is a minus sign, or one of the dashes that people type for one.
pub fn is_minus(c: char) -> bool {
    "-−‐‑‒–—﹣－˗⁻➖".contains(c)
}

pub fn is_sign(c: char) -> bool {
    is_minus(c) || "+＋⁺".contains(c)
}

/// Whether `c` can stand inside a word or a number.
pub fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || "._,".contains(c) || is_sign(c)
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
