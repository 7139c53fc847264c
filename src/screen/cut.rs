//! Cutting a line without leaving another number behind.

use super::Cell;

/// Stands in the last cell when a number goes on past it.
pub const MARK: Cell = Cell::Char('→');
/// Cells past a cut that show whether it is inside a number.
pub const LOOKAHEAD: usize = 8;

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
    let (kept, lost) = (shape(&kept[at.saturating_sub(2)..]), shape(&lost[..lost.len().min(LOOKAHEAD)]));
    CONTINUATIONS.iter().any(|(end, start)| kept.ends_with(end) && lost.starts_with(start))
}

/// At most `width` cells of `line`, ending in the mark if that splits a number.
pub fn marked(line: &[Cell], width: usize) -> Vec<Cell> {
    let mut cells = line[..line.len().min(width)].to_vec();
    if let Some(last) = cells.last_mut().filter(|_| splits_a_number(line, width)) {
        *last = MARK;
    }
    cells
}
