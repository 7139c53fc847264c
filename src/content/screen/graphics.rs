//! Bars and big digits. They are ordinary text made of block characters, so they share its slots.

use std::ops::Range;

use super::Cell;
use crate::hd44780::GLYPH_WIDTH;

/// A cell with none to all of its columns lit.
const FILLS: [char; GLYPH_WIDTH + 1] = [' ', '▏', '▍', '▋', '▊', '█'];

/// `width` cells filled from the left to the nearest column of dots. `fraction` is clamped to 0..=1.
pub fn bar(fraction: f64, width: usize) -> String {
    let lit = (fraction.clamp(0.0, 1.0) * (width * GLYPH_WIDTH) as f64).round() as usize;
    (0..width).map(|cell| FILLS[lit.saturating_sub(cell * GLYPH_WIDTH).min(GLYPH_WIDTH)]).collect()
}

/// The upper and lower row of each big digit. `🮀` is a bar at the top and another at the bottom.
const DIGITS: [[&str; 10]; 2] = [
    ["█▔█", "▔█ ", "🮀🮀█", "▔🮀█", "█▂█", "█🮀🮀", "█🮀🮀", "▔▔█", "█🮀█", "█🮀█"],
    ["█▂█", "▂█▂", "█▂▂", "▂▂█", "  █", "▂▂█", "█▂█", "  █", "█▂█", "▂▂█"],
];

/// The two rows that show `line`, unless they are wider than `room`. Cut digits would read as another number.
pub fn big_if_it_fits(line: &[Cell], room: usize) -> Option<[Vec<Cell>; 2]> {
    let rows = big(line);
    if rows.iter().all(|row| super::visible_length(row) <= room) { Some(rows) } else { None }
}

/// The two rows that show `line`. What has no big form stands in the lower row, at its ordinary size.
fn big(line: &[Cell]) -> [Vec<Cell>; 2] {
    let mut rows = [Vec::new(), Vec::new()];
    let mut after_wide = false;
    for (index, &cell) in line.iter().enumerate() {
        let follows_a_letter = line[..index].last().is_some_and(|before| before.as_char().is_alphabetic());
        let is_a_labels_colon = follows_a_letter && cell == Cell::Char(':');
        let shape = if is_a_labels_colon { None } else { big_form(cell.as_char()) };
        let Some(shape) = shape else {
            rows[0].push(Cell::BLANK);
            rows[1].push(cell);
            after_wide = false;
            continue;
        };
        // Two wide shapes get a blank between them. A colon or a point takes that blank's place, which
        // fits 12:34 on 16 columns. A space comes on top of it, so that `5 6` does not read as 56.
        let is_wide = shape[0].chars().count() > 1;
        for (row, part) in rows.iter_mut().zip(shape) {
            if after_wide && is_wide {
                row.push(Cell::BLANK);
            }
            row.extend(Cell::from_text(part));
        }
        after_wide = is_wide || after_wide && cell == Cell::BLANK;
    }
    rows
}

/// The columns of each big number that these two rows show, with its sign, points and colons.
pub fn big_numbers(rows: [&[Cell]; 2]) -> Vec<Range<usize>> {
    let mut numbers: Vec<Range<usize>> = Vec::new();
    for start in 0..rows[0].len() {
        let is_here = |shape: &[&str; 2]| {
            rows.iter().zip(shape).all(|(row, part)| row[start..].starts_with(&Cell::from_text(part)))
        };
        let Some(shape) = "0123456789-".chars().filter_map(big_form).find(is_here) else { continue };
        let end = start + shape[0].chars().count();
        // Within a number, one column lies between two shapes: a blank, a point or a colon.
        match numbers.last_mut() {
            Some(number) if start <= number.end + 1 => number.end = number.end.max(end),
            _ => numbers.push(start..end),
        }
    }
    numbers
}

/// The upper and lower row of `c`, if it has a big form.
pub fn big_form(c: char) -> Option<[&'static str; 2]> {
    match (c, c.to_digit(10)) {
        (_, Some(digit)) => Some(DIGITS.map(|row| row[digit as usize])),
        (':', _) => Some(["·", "·"]),
        ('.', _) => Some([" ", "."]),
        ('-' | '−', _) => Some(["▂▂", "  "]),
        (' ', _) => Some([" ", " "]),
        _ => None,
    }
}
