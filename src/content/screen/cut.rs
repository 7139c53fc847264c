//! The fifth promise: a number at rest is true.
//!
//! Wherever a line is cut or partly hidden, a part of a number could pass for the whole: 1234 for 12, or -5.2 for 5.2. So
//! a cut through a number gets a mark, and a page's number that other text breaks is blanked.

use std::ops::Range;

use super::graphics::big_numbers;
use super::{Cell, visible_length};
use crate::content::text::number::{self, CONTEXT};
use crate::hd44780::{Geometry, Place, Position};

/// What the last cell shows when a number goes on past it.
pub const MARK: Cell = Cell::Char('→');
/// What the first cell shows when the start of the text does not fit.
pub const MORE_BEFORE: Cell = Cell::Char('←');

fn characters(cells: &[Cell]) -> Vec<char> {
    cells.iter().map(|cell| cell.as_char()).collect()
}

/// Whether cutting `line` before index `at` leaves a part of a number on each side.
pub fn splits_a_number(line: &[Cell], at: usize) -> bool {
    let start = at.saturating_sub(CONTEXT);
    at < line.len() && number::is_split(&characters(&line[start..line.len().min(at + CONTEXT)]), at - start)
}

/// At most `width` cells of `line`. The last is the [`MARK`] if the cut splits a number.
pub fn marked(line: &[Cell], width: usize) -> Vec<Cell> {
    let mut cells = line[..line.len().min(width)].to_vec();
    if splits_a_number(line, width) {
        cells[width - 1] = MARK;
    }
    cells
}

/// At most `limit` cells of `line`. The last is the [`MARK`] if any text is lost, since nobody can see a limit.
pub fn limited(line: &[Cell], limit: usize) -> Vec<Cell> {
    let mut cells = line[..line.len().min(limit)].to_vec();
    if visible_length(line) > limit {
        cells[limit - 1] = MARK;
    }
    cells
}

/// The places at which `lower` must be blanked when `upper` is laid over it. `lower` has a cell for every place.
///
/// They are the rest of each number that `upper` covers or runs into, with its unit. So `Vol 45` over `Temp 21.5°C`
/// leaves `Vol 45`. A big number is blanked in both its rows.
pub fn broken_numbers(geometry: Geometry, lower: &[Cell], upper: &[(Place, Cell)]) -> Vec<Place> {
    let places_of =
        |row| Vec::from_iter((0..geometry.columns).map(|column| geometry.place(Position { row, column }, 0)));
    let rows = Vec::from_iter((0..geometry.rows).map(places_of));
    let laid_over = |place: &Place| upper.iter().rfind(|(own, _)| own == place).map(|&(_, cell)| cell);
    let cells_at = |places: &[Place]| Vec::from_iter(places.iter().map(|&place| lower[place]));
    let mut broken = Vec::new();
    for pair in rows.windows(2) {
        for columns in big_numbers([&cells_at(&pair[0]), &cells_at(&pair[1])]) {
            let places = [&pair[0][columns.clone()], &pair[1][columns]].concat();
            if places.iter().any(|place| laid_over(place).is_some()) {
                broken.extend(places.into_iter().filter(|place| laid_over(place).is_none()));
            }
        }
    }
    for places in &rows {
        let above = Vec::from_iter(places.iter().map(laid_over));
        if above.iter().all(Option::is_none) || above.iter().all(Option::is_some) {
            continue;
        }
        let below = cells_at(places);
        let merged = Vec::from_iter(above.iter().zip(&below).map(|(above, below)| above.unwrap_or(*below)));
        // A number of the lower row must not be touched, and a number of the merged row must not be from both.
        let is_touched = |span: &Range<usize>| above[span.clone()].iter().any(Option::is_some);
        let is_mixed = |span: &Range<usize>| is_touched(span) && above[span.clone()].contains(&None);
        let touched = number::spans(&characters(&below)).into_iter().filter(is_touched);
        for span in touched.chain(number::spans(&characters(&merged)).into_iter().filter(is_mixed)) {
            let unit_length =
                below[span.end - 1..].iter().take_while(|&&cell| cell != Cell::BLANK).skip(1).count();
            let columns = (span.start..span.end + unit_length).filter(|&column| above[column].is_none());
            broken.extend(columns.map(|column| places[column]));
        }
    }
    broken
}
