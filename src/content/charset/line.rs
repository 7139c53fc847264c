//! A line of cells being spelt. It keeps a stand-in from joining the number beside it.

use crate::content::screen::Cell;

const TAB_STOP: usize = 4;

/// The cells of a line so far.
#[derive(Default)]
pub struct SpeltLine {
    pub cells: Vec<Cell>,
    /// The last cells are a stand-in that a digit after them would run into.
    needs_gap: bool,
}

impl SpeltLine {
    /// Adds a character that shows as itself.
    pub fn push(&mut self, cell: Cell) {
        if std::mem::take(&mut self.needs_gap) && cell.is_digit() {
            self.cells.push(Cell::BLANK);
        }
        self.cells.push(cell);
    }

    /// Adds blanks up to the next tab stop.
    pub fn tab(&mut self) {
        self.cells.resize((self.cells.len() / TAB_STOP + 1) * TAB_STOP, Cell::BLANK);
        self.needs_gap = false;
    }

    /// Adds the digits that stand in for a subscript. After a decimal point they go on with the number, as in `PM₂.₅`.
    pub fn index(&mut self, cells: &[Cell]) {
        if matches!(self.cells[..], [.., digit, Cell::Char('.' | ',')] if digit.is_digit()) {
            self.cells.extend(cells);
            self.needs_gap = true;
        } else {
            self.stand_in(cells);
        }
    }

    /// Adds cells that stand in for a character, apart from any number beside them: `1½` becomes `1 1/2`,
    /// and not `11/2`.
    pub fn stand_in(&mut self, cells: &[Cell]) {
        let ends_in_a_number = match self.cells[..] {
            [.., digit, Cell::Char('.' | ',')] | [.., digit] => digit.is_digit(),
            [] => false,
        };
        self.needs_gap |= ends_in_a_number;
        for &cell in cells {
            self.push(cell);
        }
        self.needs_gap = match *cells {
            // Two like signs, as in an ellipsis or a long dash, cannot be read as a decimal point or a
            // minus.
            [.., before, last] if before == last && !last.is_digit() => false,
            [.., last] => last.is_digit() || matches!(last, Cell::Char('.' | ',' | '-')),
            [] => false,
        };
    }
}
