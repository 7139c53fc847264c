//! The backslash escapes of `print -e`.

use anyhow::Result;

use super::Piece;
use super::number::is_digits;
use crate::error;

/// Reads the escapes in one clean line; each `\n` starts another. Only the first `keep` are returned.
pub fn expand(line: &str, keep: usize) -> Result<Vec<Vec<Piece>>> {
    let mut lines = Vec::new();
    let mut pieces = Vec::new();
    let mut characters = line.chars();
    while let Some(c) = characters.next() {
        if c != '\\' {
            push_character(&mut pieces, c);
            continue;
        }
        match characters.next() {
            Some('n') if lines.len() < keep => lines.push(std::mem::take(&mut pieces)),
            Some('n') => pieces.clear(),
            Some('t') => push_character(&mut pieces, '\t'),
            Some('\\') => push_character(&mut pieces, '\\'),
            Some(digit @ '0'..='7') => pieces.push(Piece::Slot(digit as u8 - b'0')),
            Some('x') => {
                let digits: String = characters.by_ref().take(2).collect();
                if digits.len() != 2 || !is_digits(&digits, 16) {
                    return Err(unknown(&format!("x{digits}")));
                }
                pieces.push(Piece::Code(u8::from_str_radix(&digits, 16)?));
            }
            other => return Err(unknown(&other.map(String::from).unwrap_or_default())),
        }
    }
    lines.push(pieces);
    lines.truncate(keep);
    Ok(lines)
}

/// A warning, if `line` looks as if it was written for `printf`, whose escapes are bytes.
pub fn warning(line: &[Piece], is_defined: impl Fn(u8) -> bool) -> Option<String> {
    let octal = line.windows(2).find_map(|pair| {
        let [Piece::Slot(slot), Piece::Text(text)] = pair else { return None };
        let digits = text.get(..2).filter(|digits| is_digits(digits, 10))?;
        let code = u8::from_str_radix(&format!("{slot}{digits}"), 8).ok()?;
        (!is_defined(*slot)).then(|| {
            format!(
                "`\\{slot}{digits}` is glyph slot {slot}, which is not defined, and then `{digits}`\n\
                 help: -e reads no octal; write that ROM code as `\\x{code:02X}`"
            )
        })
    });
    let code = |piece: &Piece| if let Piece::Code(code) = piece { *code } else { b' ' };
    let codes: Vec<u8> = line.iter().map(code).collect();
    let utf8 = std::str::from_utf8(&codes)
        .ok()
        .and_then(|text| text.chars().find(|c| !c.is_ascii() && !c.is_control()));
    octal.or(utf8.map(|c| {
        format!("`\\x` takes ROM codes, not the bytes of UTF-8\nhelp: for `{c}`, write the character itself")
    }))
}

fn push_character(pieces: &mut Vec<Piece>, c: char) {
    match pieces.last_mut() {
        Some(Piece::Text(text)) => text.push(c),
        _ => pieces.push(Piece::Text(c.into())),
    }
}

fn unknown(escape: &str) -> anyhow::Error {
    error::usage(
        format!("`\\{escape}` is not an escape that -e knows"),
        r"use \n, \t, \0 to \7 for a glyph slot, \xNN for a ROM code, or \\ for a backslash",
    )
}
