//! Which cell of the controller's memory shows where on the glass.

use serde::{Deserialize, Serialize};

use super::{Direction, Font};

/// Cells of display memory in one controller.
pub const MEMORY_CELLS: usize = 80;

/// A cell of display memory, counted in the order that the address counter visits them.
/// A second controller's cells follow the first's.
pub type Place = usize;

/// A cell of the glass, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub row: usize,
    pub column: usize,
}

/// The glass's size, and how the controller drives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Geometry {
    pub columns: usize,
    pub rows: usize,
    /// One row of glass driven as two lines, side by side.
    pub split: bool,
    pub font: Font,
}

impl Geometry {
    /// A glass that is not split, in the 5x8 font.
    pub const fn plain(columns: usize, rows: usize) -> Self {
        Self { columns, rows, split: false, font: Font::Normal }
    }

    /// Whether one or two controllers can drive such a glass.
    pub fn is_possible(&self) -> bool {
        let widest = if self.rows == 1 { 80 } else { 40 };
        (1..=4).contains(&self.rows)
            && (1..=widest).contains(&self.columns)
            && (!self.split || (self.columns, self.rows) == (16, 1))
            && (self.font == Font::Normal || !self.two_lines())
    }

    pub fn controllers(&self) -> usize {
        if self.rows > 2 && self.columns > 20 { 2 } else { 1 }
    }

    pub fn two_lines(&self) -> bool {
        self.rows > 1 || self.split
    }

    /// Cells in one line of memory; a display shift goes round in this many steps.
    pub fn line_length(&self) -> usize {
        if self.two_lines() { MEMORY_CELLS / 2 } else { MEMORY_CELLS }
    }

    /// How many cells of memory all its controllers have.
    pub fn places(&self) -> usize {
        MEMORY_CELLS * self.controllers()
    }

    /// The place that shows at `position` once the display has shifted left `shift` times.
    pub fn place(&self, Position { row, column }: Position, shift: usize) -> Place {
        let (line, offset) = if self.split {
            (column / (self.columns / 2), column % (self.columns / 2))
        } else if self.controllers() == 2 {
            (row, column)
        } else {
            (row % 2, row / 2 * self.columns + column)
        };
        line * self.line_length() + (offset + shift) % self.line_length()
    }

    /// Where `place` shows, if it does.
    pub fn position(&self, place: Place, shift: usize) -> Option<Position> {
        self.positions().find(|&position| self.place(position, shift) == place)
    }

    /// Every cell of the glass, in reading order.
    pub fn positions(&self) -> impl Iterator<Item = Position> + use<> {
        let columns = self.columns;
        (0..self.rows * columns).map(move |n| Position { row: n / columns, column: n % columns })
    }

    /// For each place, whether it is on the glass.
    pub fn visible(&self, shift: usize) -> Vec<bool> {
        let mut visible = vec![false; self.places()];
        for position in self.positions() {
            visible[self.place(position, shift)] = true;
        }
        visible
    }

    /// Where the address counter goes from `place`.
    pub fn step(&self, place: Place, direction: Direction) -> Place {
        let by = if direction == Direction::Right { 1 } else { MEMORY_CELLS - 1 };
        place - place % MEMORY_CELLS + (place + by) % MEMORY_CELLS
    }

    /// The display address of `place` within its controller.
    pub fn address(&self, place: Place) -> u8 {
        let cell = place % MEMORY_CELLS;
        (cell / self.line_length() * 0x40 + cell % self.line_length()) as u8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row_starts(geometry: Geometry) -> Vec<(usize, u8)> {
        (0..geometry.rows)
            .map(|row| geometry.place(Position { row, column: 0 }, 0))
            .map(|place| (place / MEMORY_CELLS, geometry.address(place)))
            .collect()
    }

    #[test]
    fn rows_start_where_the_datasheets_say() {
        assert_eq!(row_starts(Geometry::plain(16, 2)), [(0, 0), (0, 0x40)]);
        assert_eq!(row_starts(Geometry::plain(16, 4)), [(0, 0), (0, 0x40), (0, 0x10), (0, 0x50)]);
        assert_eq!(row_starts(Geometry::plain(20, 4)), [(0, 0), (0, 0x40), (0, 0x14), (0, 0x54)]);
        assert_eq!(row_starts(Geometry::plain(40, 4)), [(0, 0), (0, 0x40), (1, 0), (1, 0x40)]);
    }

    #[test]
    fn every_possible_glass_shows_each_place_at_most_once() {
        for (columns, rows) in (1..=80).flat_map(|columns| (1..=4).map(move |rows| (columns, rows))) {
            let geometry = Geometry::plain(columns, rows);
            if geometry.is_possible() {
                let shown = geometry.visible(7).into_iter().filter(|&shown| shown).count();
                assert_eq!(shown, columns * rows, "{columns}x{rows}");
            }
        }
    }
}
