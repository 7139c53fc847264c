//! Cutting a line without leaving another number behind.

use std::net::Ipv6Addr;

use super::Cell;
use crate::text::number::is_digits;

/// Stands in the last cell when a number goes on past it.
pub const MARK: Cell = Cell::Char('→');
/// Cells past a cut that show whether it is inside a number. The longest is an IPv6 address.
pub const LOOKAHEAD: usize = 48;

/// How a number goes on over a cut, as `shape` writes the two sides.
const CONTINUATIONS: [(&str, &str); 11] = [
    ("0", "0"),
    ("0", ".0"),
    ("0.", "0"),
    ("0", "/0"),
    ("0/", "0"),
    // `1 1/2`
    ("0", " 0/0"),
    ("0 ", "0/0"),
    // `10^-4`, `1e6`, `1e-6`
    ("0", ".-0"),
    ("0", "e0"),
    ("0", "e-0"),
    // `12k`, `1.2M`
    ("0", "k"),
];

/// The kind of each cell, as a letter. A multiplier is one only if it ends its word or counts bytes.
fn shape(cells: &[Cell]) -> String {
    let multiplies = |after: &[Cell]| match after {
        [Cell::Char('B'), ..] | [Cell::Char('i'), Cell::Char('B'), ..] => true,
        [Cell::Char(next), ..] => !next.is_alphanumeric(),
        _ => true,
    };
    let kind = |(index, cell): (usize, &Cell)| match *cell {
        _ if cell.is_digit() => '0',
        Cell::Char('.' | ',' | '^') => '.',
        Cell::Char('e' | 'E') => 'e',
        Cell::Char('-' | '−' | '+') => '-',
        Cell::Char('k' | 'K' | 'M' | 'G' | 'T') if multiplies(&cells[index + 1..]) => 'k',
        Cell::Char(c @ ('/' | ' ')) => c,
        _ => 'x',
    };
    cells.iter().enumerate().map(kind).collect()
}

/// Whether the cells before `at` end in only a part of a number.
pub fn splits_a_number(line: &[Cell], at: usize) -> bool {
    let Some((kept, lost)) = line.split_at_checked(at) else { return false };
    let lost = &lost[..lost.len().min(LOOKAHEAD)];
    let (before, after) = (shape(&kept[at.saturating_sub(2)..]), shape(lost));
    CONTINUATIONS.iter().any(|(end, start)| before.ends_with(end) && after.starts_with(start))
        || splits_a_coded_word(kept, lost)
}

/// Numbers with letters or colons in them, which only the whole word gives away.
fn splits_a_coded_word(kept: &[Cell], lost: &[Cell]) -> bool {
    let in_word = |cell: &Cell| match *cell {
        Cell::Char(c) if c.is_ascii_alphanumeric() || c == ':' || c == '.' => Some(c),
        _ => None,
    };
    let backwards: String = kept.iter().rev().map_while(in_word).collect();
    let start: String = backwards.chars().rev().collect();
    let end: String = lost.iter().map_while(in_word).collect();
    let end = end.trim_end_matches('.');
    let is_split = |start: &str| {
        let word = format!("{start}{end}");
        // A clock without its seconds is still right, as in `2026-12-20 12:34` on 16 columns.
        let is_a_clock = start.trim_end_matches(':').len() == "12:34".len();
        !start.is_empty()
            && (is_hexadecimal(&word) || is_an_address(&word) || is_a_time(&word) && !is_a_clock)
    };
    // A label may be joined on, as in `IP:fe80::1`.
    let after_label = start.split_once(':').filter(|(label, _)| label.starts_with(char::is_alphabetic));
    !end.is_empty() && (is_split(&start) || after_label.is_some_and(|(_, rest)| is_split(rest)))
}

fn is_hexadecimal(word: &str) -> bool {
    word.strip_prefix("0x").is_some_and(|digits| is_digits(digits, 16))
}

/// IPv6 or MAC.
fn is_an_address(word: &str) -> bool {
    let is_mac = word.split(':').count() == 6 && word.split(':').all(|byte| is_digits(byte, 16));
    is_mac || word.parse::<Ipv6Addr>().is_ok()
}

fn is_a_time(word: &str) -> bool {
    let Some((first, rest)) = word.split_once(':') else { return false };
    is_digits(first, 10) && rest.split(':').all(|part| part.len() == 2 && is_digits(part, 10))
}

/// At most `width` cells of `line`, ending in the mark if that splits a number.
pub fn marked(line: &[Cell], width: usize) -> Vec<Cell> {
    let mut cells = line[..line.len().min(width)].to_vec();
    if let Some(last) = cells.last_mut().filter(|_| splits_a_number(line, width)) {
        *last = MARK;
    }
    cells
}
