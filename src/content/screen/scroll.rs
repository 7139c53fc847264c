//! The one scroller, for text that is longer than its field. Status pages, dialogs, `marquee` and
//! `print --scroll` all use it.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::{Cell, cut, visible_length};
use crate::hd44780::{Geometry, Place, Position};

/// For how many steps the text rests at each end.
const REST: usize = 3;

/// How far some text has moved, and when it last did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scroller {
    pub steps: usize,
    /// Milliseconds since boot; `None` until the first call of [`Self::advance`].
    moved_ms: Option<u64>,
}

impl Scroller {
    /// Takes a step if one is due. The first call only starts the time, and missed steps are skipped.
    pub fn advance(&mut self, now_ms: u64, period_ms: u64) {
        let moved_ms = *self.moved_ms.get_or_insert(now_ms);
        // A time in the future is from another boot.
        let waited = now_ms.checked_sub(moved_ms).unwrap_or(u64::MAX);
        if waited >= period_ms {
            self.steps = self.steps.wrapping_add(1);
            self.moved_ms = Some(if waited < 2 * period_ms { moved_ms + period_ms } else { now_ms });
        }
    }

    /// Whether [`Self::advance`] has been called.
    pub fn has_started(self) -> bool {
        self.moved_ms.is_some()
    }

    /// When the next step is due. `None` until the scroller has started.
    pub fn next_step_ms(self, period_ms: u64) -> Option<u64> {
        self.moved_ms?.checked_add(period_ms)
    }

    /// The `width` cells of `line` that show now. The text rests, moves to its end, rests, and jumps back.
    pub fn window(self, line: &[Cell], width: usize) -> Vec<Cell> {
        let pass = pass_length(line, width);
        let offset = (self.steps % pass.max(1)).saturating_sub(REST).min(pass.saturating_sub(2 * REST));
        // A cut number is marked only at rest. While the text moves, a person can see that there is more.
        let mut cells =
            if offset == 0 { cut::marked(line, width) } else { line[offset..offset + width].to_vec() };
        if offset + 2 * REST == pass && cut::splits_a_number(line, offset) {
            cells[0] = cut::MORE_BEFORE;
        }
        cells.resize(width, Cell::BLANK);
        cells
    }

    /// The `width` cells that show now, for a `line` that is padded to `lap` cells and goes round.
    pub fn circling_window(self, line: &[Cell], width: usize, lap: usize) -> Vec<Cell> {
        (0..width)
            .map(|column| *line.get((self.steps % lap + column) % lap).unwrap_or(&Cell::BLANK))
            .collect()
    }
}

/// How many steps [`Scroller::window`] takes from the start of `line` to its start again; 0 if it fits.
pub fn pass_length(line: &[Cell], width: usize) -> usize {
    match visible_length(line).saturating_sub(width) {
        0 => 0,
        excess => excess + 2 * REST,
    }
}

/// A hash of `text` that leaves out its numbers. Scrolling restarts only when this changes, so that a row with a running
/// clock or counter still reaches its end.
pub fn hash_of_words(text: impl IntoIterator<Item = char>) -> u64 {
    let mut hasher = DefaultHasher::new();
    for c in text.into_iter().filter(|&c| !c.is_numeric() && !" .,:+-".contains(c)) {
        c.hash(&mut hasher);
    }
    hasher.finish()
}

/// A field of the screen that scrolls after its call has ended. The screen's own cells hold the part
/// that shows. The scroller is stored too, so that two processes move the text no faster than one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ScrollingField {
    pub row: usize,
    pub column: usize,
    pub width: usize,
    pub cells: Vec<Cell>,
    #[serde(flatten)]
    pub scroller: Scroller,
}

impl ScrollingField {
    /// Its row, its first column and its width.
    pub fn area(&self) -> (usize, usize, usize) {
        (self.row, self.column, self.width)
    }

    /// Whether `other` has the same area, and the same text except for its numbers.
    pub fn is_like(&self, other: &Self) -> bool {
        let words = |field: &Self| hash_of_words(field.cells.iter().map(|cell| cell.as_char()));
        self.area() == other.area() && words(self) == words(other)
    }

    /// How many steps it takes to its end, and back to its start.
    pub fn pass_length(&self) -> usize {
        pass_length(&self.cells, self.width)
    }

    pub fn has_reached_its_end(&self) -> bool {
        self.scroller.steps >= self.pass_length()
    }

    /// Its places on a glass of this `geometry`, from the left.
    pub fn places(&self, geometry: Geometry) -> impl Iterator<Item = Place> + use<> {
        let row = self.row;
        (self.column..self.column + self.width).map(move |column| geometry.place(Position { row, column }, 0))
    }

    pub fn has(&self, place: Place, geometry: Geometry) -> bool {
        self.places(geometry).any(|own| own == place)
    }

    /// The cells that show now.
    pub fn shown(&self) -> Vec<Cell> {
        self.scroller.window(&self.cells, self.width)
    }
}
