//! Cutting a line without leaving another number behind.

use super::Cell;

/// Stands in the last cell when a number goes on past it.
pub const MARK: Cell = Cell::Char('→');
/// Cells past a cut that show whether it is inside a number.
pub const LOOKAHEAD: usize = 8;

/// Whether the cells before `at` end in only a part of a number.
pub fn splits_a_number(line: &[Cell], at: usize) -> bool {
    let shape = |cells: &[Cell]| -> String {
        let class = |cell: &Cell| match *cell {
            _ if cell.is_digit() => '0',
            Cell::Char('.' | ',' | '^') => '.',
            Cell::Char(c @ ('/' | ' ')) => c,
            _ => 'x',
        };
        cells.iter().map(class).collect()
    };
    let Some((kept, lost)) = line.split_at_checked(at) else { return false };
    let (kept, lost) = (shape(&kept[at.saturating_sub(2)..]), shape(&lost[..lost.len().min(LOOKAHEAD)]));
    // The last two are `1 1/2`.
    [("0", "0"), ("0", ".0"), ("0.", "0"), ("0", "/0"), ("0/", "0"), ("0", " 0/0"), ("0 ", "0/0")]
        .iter()
        .any(|(end, start)| kept.ends_with(end) && lost.starts_with(start))
}

/// At most `width` cells of `line`, ending in the mark if that splits a number.
pub fn marked(line: &[Cell], width: usize) -> Vec<Cell> {
    let mut cells = line[..line.len().min(width)].to_vec();
    if let Some(last) = cells.last_mut().filter(|_| splits_a_number(line, width)) {
        *last = MARK;
    }
    cells
}
