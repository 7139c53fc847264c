//! One glyph's rows: numbers in any base, or art.

use anyhow::Result;

use crate::content::text::number::is_digits;
use crate::error::{self, excerpt};
use crate::hd44780::{Font, GLYPH_WIDTH, Glyph};

const LIT: &str = "#*@Xx█■";
const DARK: &str = "._-·□░";
const FORMS: &str = "write each row as 0x0a, 10, 0b01010, B01010 or .#.#.";
const TOO_WIDE: (&str, &str) = ("is wider than five dots", "a row is at most 0x1f, 31, 0b11111 or #####");
/// More numbers than this may be seven rows with a number before each.
const MOST_COUNTED: usize = 13;
const UPPER_BITS: u8 = !0 << GLYPH_WIDTH;

/// The numbers of rows that a glyph may have.
pub fn heights(font: Font) -> &'static [usize] {
    if font == Font::Tall { &[7, 8, 10, 11] } else { &[7, 8] }
}

/// Reads a glyph. Also returns the bits above its dots that every row had alike. With `has_octals`, a
/// number with a leading zero is octal.
pub fn read(words: &[&str], has_octals: bool, font: Font) -> Result<(Glyph, u8)> {
    if !heights(font).contains(&words.len()) {
        return Err(wrong_height(words));
    }
    let mistake = |index: usize, (fault, cure): (&str, &str)| {
        error::usage(format!("row {}, `{}`, {fault}", index + 1, excerpt(words[index])), cure)
    };
    let bare: Vec<String> = words.iter().map(|word| without_ornaments(word)).collect();
    let radix = plain_radix(&bare, has_octals)?;
    let rows =
        bare.iter().enumerate().map(|(index, word)| row(word, radix).map_err(|fault| mistake(index, fault)));
    let rows: Vec<u8> = rows.collect::<Result<_>>()?;
    let upper = rows[0] & UPPER_BITS;
    let is_uniform = rows.iter().all(|row| row & UPPER_BITS == upper);
    match rows.iter().position(|row| row & UPPER_BITS != 0) {
        Some(wide) if !is_uniform => Err(mistake(wide, TOO_WIDE)),
        _ => Ok((Glyph::from_rows(&rows), upper)),
    }
}

/// The error for too few or too many `words`. It counts them only if each is surely one row, and not a row's label or
/// a single dot.
fn wrong_height(words: &[&str]) -> anyhow::Error {
    let cure =
        "give seven or eight rows from the top (ten or eleven with the 5x10 font), apart by spaces or commas";
    let is_all = |test: fn(&str) -> bool| words.iter().all(|word| test(word));
    let are_dots = words.len() == GLYPH_WIDTH && is_all(|word| matches!(word, "0" | "1"));
    let are_numbers = is_all(|word| row(&without_ornaments(word), 16).is_ok() && !is_art(word)) && !are_dots;
    let is_all_art = is_all(|word| is_art(word) && word.chars().count() == GLYPH_WIDTH);
    if is_all_art || are_numbers && words.len() <= MOST_COUNTED {
        return error::usage(format!("the pattern has {} rows", words.len()), cure);
    }
    error::usage(
        "the pattern is in no form that lcdctl reads",
        format!(
            "{cure}, with nothing else on their lines; {FORMS}; or give a list of such rows in C, Python or YAML"
        ),
    )
}

/// A number without C's `U` and `L` at its end, and without Python's `_` between its digits.
fn without_ornaments(word: &str) -> String {
    if word.starts_with(|c: char| c.is_ascii_digit()) {
        word.trim_end_matches(['u', 'U', 'l', 'L']).replace('_', "")
    } else {
        word.to_owned()
    }
}

/// Whether `word` is made of nothing but lit and dark dots.
pub fn is_art(word: &str) -> bool {
    word.chars().all(|c| LIT.contains(c) || DARK.contains(c))
}

/// Whether `word` is meant as a row, sound or not.
pub fn is_row(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit()) || is_written_as_dots(word)
}

/// Whether `word` has a form that programs use for dots and little else.
pub fn is_written_as_dots(word: &str) -> bool {
    let is_number =
        prefixed(word).is_some_and(|(digits, radix)| digits.chars().all(|digit| digit.is_digit(radix)));
    is_number || word.chars().count() >= 3 && is_art(word)
}

/// The base of the numbers that have no prefix, which the list as a whole gives away. A base of 8 holds only
/// for those with a leading zero.
fn plain_radix(words: &[String], has_octals: bool) -> Result<u32> {
    let is_plain =
        |word: &&str| prefixed(word).is_none() && word.bytes().all(|digit| digit.is_ascii_hexdigit());
    let plain: Vec<&str> = words.iter().map(String::as_str).filter(is_plain).collect();
    let any = |test: fn(&str) -> bool| plain.iter().any(|word| test(word));
    if any(is_bits) && !any(|word| !word.bytes().all(|digit| matches!(digit, b'0' | b'1'))) {
        return Ok(2);
    }
    if any(|word| word.len() <= 2 && word.bytes().any(|digit| digit.is_ascii_alphabetic())) {
        return Ok(16);
    }
    if has_octals && !any(|word| word.starts_with('0') && !is_digits(word, 8)) {
        return Ok(8);
    }
    let is_padded = any(|word| word.starts_with('0')) && !any(|word| word.len() != 2);
    if is_padded && any(|word| word.starts_with('1')) && !any(|word| word.starts_with(['2', '3'])) {
        let cure = "write hexadecimal as 0x11, and decimal without leading zeros";
        return Err(error::usage("the rows could be hexadecimal or decimal", cure));
    }
    Ok(10)
}

fn is_bits(word: &str) -> bool {
    word.len() >= GLYPH_WIDTH && word.bytes().all(|digit| matches!(digit, b'0' | b'1'))
}

fn prefixed(word: &str) -> Option<(&str, u32)> {
    let after = |prefixes: &[&str], radix: u32| {
        prefixes.iter().find_map(|prefix| word.strip_prefix(prefix)).map(|digits| (digits, radix))
    };
    // `0b` alone is hexadecimal eleven.
    let binary = after(&["0b", "0B", "B", "b", "%"], 2).filter(|(digits, _)| !digits.is_empty());
    after(&["0x", "0X", "$"], 16).or(after(&["0o", "0O"], 8)).or(binary)
}

/// A row's dots, or its fault and the cure.
fn row(word: &str, plain_radix: u32) -> Result<u8, (&'static str, &'static str)> {
    if is_art(word) {
        return match word.chars().count() {
            GLYPH_WIDTH => Ok(word.chars().fold(0, |dots, c| dots << 1 | u8::from(LIT.contains(c)))),
            0..GLYPH_WIDTH => Err(("is narrower than five dots", "write every dark dot as `.`")),
            _ => Err(TOO_WIDE),
        };
    }
    let (digits, radix) = prefixed(word).unwrap_or(match plain_radix {
        8 if word.starts_with('0') => (word, 8),
        _ if is_bits(word) => (word, 2),
        8 => (word, 10),
        _ => (word, plain_radix),
    });
    if !is_digits(digits, radix) {
        return Err(("is neither a number nor a row of dots", FORMS));
    }
    u8::from_str_radix(digits, radix).map_err(|_| TOO_WIDE)
}
