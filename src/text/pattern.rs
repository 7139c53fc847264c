//! Glyph patterns as people have them: numbers, an array from a sketch, or art.

use anyhow::Result;

use crate::error::{self, excerpt};
use crate::hd44780::{Font, GLYPH_WIDTH, Glyph};

const LIT: &str = "#*@Xx█■";
const DARK: &str = "._-·□░";
const FORMS: &str = "write each row as 0x0a, 10, 0b01010, B01010 or .#.#.";

pub fn parse(source: &str, font: Font) -> Result<Glyph> {
    let source = without_comments(source);
    let is_separator = |c: char| c.is_whitespace() || ",;/|\"'{}[]()\u{feff}".contains(c);
    let words: Vec<&str> = array_body(&source)?.split(is_separator).filter(|word| !word.is_empty()).collect();
    let heights: &[usize] = if font == Font::Tall { &[7, 8, 10, 11] } else { &[7, 8] };
    if !heights.contains(&words.len()) {
        let cure = "give seven or eight rows from the top (ten or eleven with the 5x10 font), apart by spaces or commas";
        return Err(error::usage(format!("the pattern has {} rows", words.len()), cure));
    }
    let radix = plain_radix(&words)?;
    let rows = (1..).zip(&words).map(|(number, word)| {
        row(word, radix).map_err(|(fault, cure)| {
            error::usage(format!("row {number}, `{}`, {fault}", excerpt(word)), cure)
        })
    });
    Ok(Glyph::from_rows(&rows.collect::<Result<Vec<u8>>>()?))
}

fn is_art(word: &str) -> bool {
    word.chars().all(|c| LIT.contains(c) || DARK.contains(c))
}

/// Drops `/* */`, `//` and `#` comments. A `#` that is part of a picture stays.
fn without_comments(source: &str) -> String {
    let mut code = String::new();
    let mut rest = source;
    while let Some(c) = rest.chars().next() {
        let starts_word = code.chars().next_back().is_none_or(|last| last.is_whitespace() || last == ',');
        let is_remark = c == '#' && starts_word && {
            let word = rest
                .split(|c: char| c.is_whitespace() || ",;/|\"']})".contains(c))
                .next()
                .unwrap_or_default();
            word == "#"
                || !is_art(word) && (word.len() != GLYPH_WIDTH || word[1..].chars().all(char::is_alphabetic))
        };
        if let Some(comment) = rest.strip_prefix("/*") {
            rest = comment.split_once("*/").map_or("", |(_, after)| after);
            code.push(' ');
        } else if rest.starts_with("//") || is_remark {
            rest = rest.find('\n').map_or("", |end| &rest[end..]);
        } else {
            code.push(c);
            rest = &rest[c.len_utf8()..];
        }
    }
    code
}

/// What stands between the brackets of `name = {...}`, wherever that is in a program; or all of it.
fn array_body(code: &str) -> Result<&str> {
    let mut arrays = code.split('=').skip(1).filter_map(|value| {
        // Python may name a type first: `bytearray([...])`.
        let value = value.trim_start().trim_start_matches(char::is_alphabetic);
        let body = value.strip_prefix(['{', '[', '('])?.split(['}', ']', ')']).next()?;
        (body.matches(',').count() >= 6).then_some(body)
    });
    match (arrays.next(), arrays.next()) {
        (Some(_), Some(_)) => {
            Err(error::usage("the pattern holds more than one array", "give one glyph at a time"))
        }
        (Some(body), None) => Ok(body),
        _ => Ok(code.split_once('{').map_or(code, |(_, body)| body.split('}').next().unwrap_or(body))),
    }
}

/// The base of the numbers that have no prefix, which the list as a whole gives away.
fn plain_radix(words: &[&str]) -> Result<u32> {
    let is_plain =
        |word: &&str| prefixed(word).is_none() && word.bytes().all(|digit| digit.is_ascii_hexdigit());
    let plain: Vec<&str> = words.iter().copied().filter(is_plain).collect();
    let any = |test: fn(&str) -> bool| plain.iter().any(|word| test(word));
    if any(is_bits) && !any(|word| !word.bytes().all(|digit| matches!(digit, b'0' | b'1'))) {
        return Ok(2);
    }
    if any(|word| word.len() <= 2 && word.bytes().any(|digit| digit.is_ascii_alphabetic())) {
        return Ok(16);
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
    let after = |prefixes: &[&str]| prefixes.iter().find_map(|prefix| word.strip_prefix(prefix));
    // `0b` alone is hexadecimal eleven.
    let binary = after(&["0b", "0B", "B", "b", "%"]).filter(|digits| !digits.is_empty());
    after(&["0x", "0X", "$"]).map(|digits| (digits, 16)).or(binary.map(|digits| (digits, 2)))
}

/// A row's dots, or its fault and the cure.
fn row(word: &str, plain_radix: u32) -> Result<u8, (&'static str, &'static str)> {
    const TOO_WIDE: (&str, &str) = ("is wider than five dots", "a row is at most 0x1f, 31, 0b11111 or #####");
    if is_art(word) {
        return match word.chars().count() {
            GLYPH_WIDTH => Ok(word.chars().fold(0, |dots, c| dots << 1 | u8::from(LIT.contains(c)))),
            0..GLYPH_WIDTH => Err(("is narrower than five dots", "write every dark dot as `.`")),
            _ => Err(TOO_WIDE),
        };
    }
    let (digits, radix) = prefixed(word).unwrap_or((word, if is_bits(word) { 2 } else { plain_radix }));
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(("is neither a number nor a row of dots", FORMS));
    }
    u8::from_str_radix(digits, radix).ok().filter(|&dots| dots < 1 << GLYPH_WIDTH).ok_or(TOO_WIDE)
}
