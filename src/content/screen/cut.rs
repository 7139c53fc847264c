//! Truncating a line. A number that is cut gets a mark, so that 1234 is not read as 12.

use super::Cell;
use crate::content::text::number::{self, CONTEXT};

/// What the last cell shows when a number goes on past it.
pub const MARK: Cell = Cell::Char('→');

/// Whether the cells before index `at` end in only a part of a number.
pub fn splits_a_number(line: &[Cell], at: usize) -> bool {
    if at >= line.len() {
        return false;
    }
    let start = at.saturating_sub(CONTEXT);
    let nearby: Vec<char> = line[start..].iter().take(2 * CONTEXT).map(|cell| cell.as_char()).collect();
    number::is_split(&nearby, at - start)
}

/// At most `width` cells of `line`. The last is the [`MARK`] if the cut splits a number.
pub fn marked(line: &[Cell], width: usize) -> Vec<Cell> {
    let mut cells = line[..line.len().min(width)].to_vec();
    if splits_a_number(line, width) {
        cells[width - 1] = MARK;
    }
    cells
}
