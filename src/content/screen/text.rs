//! The screen's own text: its cells, and the cursor, modes and glyphs with which they show.

use serde::{Deserialize, Serialize};

use super::authors::{Author, Authors};
use super::scroll::ScrollingField;
use super::{Cell, cut};
use crate::hd44780::{CursorStyle, Direction, Geometry, Glyph, MAX_SLOTS, MEMORY_CELLS, Place, Position};

/// A glyph that the user has defined.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UserGlyph {
    pub dots: Glyph,
    /// The grapheme that prints as this glyph.
    pub alias: Option<String>,
}

/// How `print` moves at the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EntryMode {
    pub direction: Direction,
    /// The display moves instead, so that the cursor seems to stand still.
    pub shift: bool,
}

/// What calls and the status pages have written, with nothing laid over it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Text {
    pub geometry: Geometry,
    /// A cell for each place in memory, so that a shift can bring hidden ones onto the glass.
    pub(super) cells: Vec<Cell>,
    pub cursor: Place,
    pub cursor_style: CursorStyle,
    /// The display shows its text, as after `display on`.
    pub on: bool,
    /// Steps that the display has moved to the left.
    pub(super) shift: usize,
    pub entry: EntryMode,
    pub glyphs: [Option<UserGlyph>; MAX_SLOTS],
    #[serde(default)]
    pub(super) scrolls: Vec<ScrollingField>,
    #[serde(default, skip_serializing_if = "Authors::are_all_other")]
    pub(super) authors: Authors,
    /// The author that [`Self::write`] records during the update under way.
    #[serde(skip)]
    pub(super) writer: Author,
}

impl Text {
    pub(super) fn new(geometry: Geometry) -> Self {
        Self {
            geometry,
            cells: vec![Cell::BLANK; geometry.places()],
            cursor: 0,
            cursor_style: CursorStyle::Off,
            on: true,
            shift: 0,
            entry: EntryMode { direction: Direction::Right, shift: false },
            glyphs: Default::default(),
            scrolls: Vec::new(),
            authors: Authors::default(),
            writer: Author::Other,
        }
    }

    pub(super) fn is_valid(&self) -> bool {
        let is_on_the_glass = |scroll: &ScrollingField| {
            scroll.row < self.geometry.rows
                && scroll.column.saturating_add(scroll.width) <= self.geometry.columns
        };
        let mut aliases = self.glyphs.iter().flatten().flat_map(|glyph| &glyph.alias);
        self.geometry.is_possible()
            && self.cells.len() == self.geometry.places()
            && self.cursor < self.cells.len()
            && self.shift < self.geometry.line_length()
            && self.scrolls.iter().all(is_on_the_glass)
            && aliases.all(|alias| !alias.contains(char::is_control))
    }

    /// Moves the text to a glass of another size, as far as it fits. That ends the shift and all scrolling.
    pub(super) fn resize(&mut self, geometry: Geometry) {
        let former = std::mem::replace(self, Self::new(geometry));
        for position in
            former.geometry.positions().filter(|at| at.row < geometry.rows && at.column < geometry.columns)
        {
            let (from, to) = (former.geometry.place(position, 0), geometry.place(position, 0));
            self.write_as(former.authors.of(from), to, former.cells[from]);
            if from == former.cursor {
                self.cursor = to;
            }
        }
        self.cursor_style = former.cursor_style;
        self.on = former.on;
        self.entry = former.entry;
        self.glyphs = former.glyphs;
    }

    /// Writes one cell for the call under way.
    pub(super) fn write(&mut self, place: Place, cell: Cell) {
        self.write_as(self.writer, place, cell);
    }

    /// Writes one cell for `author`. Any write to a scrolling field ends its scrolling.
    pub(super) fn write_as(&mut self, author: Author, place: Place, cell: Cell) {
        self.scrolls.retain(|scroll| !scroll.has(place, self.geometry));
        self.cells[place] = cell;
        self.authors.set(place, author);
    }

    /// Blanks every cell that `is_unwanted`, by its place and its author.
    pub(super) fn blank_where(&mut self, is_unwanted: impl Fn(Place, Author) -> bool) {
        for place in 0..self.cells.len() {
            if is_unwanted(place, self.authors.of(place)) {
                self.write_as(Author::Other, place, Cell::BLANK);
            }
        }
    }

    /// Forgets the calls that have written to `rows`, so that the status pages stop giving way there.
    pub(super) fn forget_calls_in(&mut self, rows: &[usize]) {
        for (place, _) in self.rows_as_cells(rows, &[]) {
            if let Author::Call(_) = self.authors.of(place) {
                self.authors.set(place, Author::Other);
            }
        }
    }

    /// Every place of `rows`, with its cell from `lines`. The lines count from the first row, and are padded.
    pub fn rows_as_cells(&self, rows: &[usize], lines: &[Vec<Cell>]) -> Vec<(Place, Cell)> {
        let mut cells = Vec::with_capacity(rows.len() * self.geometry.columns);
        for row in (0..self.geometry.rows).filter(|row| rows.contains(row)) {
            let line = lines.get(row).map_or(&[][..], Vec::as_slice);
            for column in 0..self.geometry.columns {
                let place = self.geometry.place(Position { row, column }, 0);
                cells.push((place, *line.get(column).unwrap_or(&Cell::BLANK)));
            }
        }
        cells
    }

    /// A page's `cells`, without the places at which this text `is_kept`, and without the numbers which that breaks.
    pub(super) fn around(
        &self,
        cells: Vec<(Place, Cell)>,
        is_kept: impl Fn(Place) -> bool,
    ) -> Vec<(Place, Cell)> {
        let kept = Vec::from_iter(
            cells.iter().filter(|(place, _)| is_kept(*place)).map(|&(place, _)| (place, self.cells[place])),
        );
        if kept.is_empty() {
            return cells;
        }
        let mut page = vec![Cell::BLANK; self.cells.len()];
        for &(place, cell) in &cells {
            page[place] = cell;
        }
        for place in cut::broken_numbers(self.geometry, &page, &kept) {
            page[place] = Cell::BLANK;
        }
        cells
            .into_iter()
            .filter(|(place, _)| !is_kept(*place))
            .map(|(place, _)| (place, page[place]))
            .collect()
    }

    /// The cells of an overlay that covers the whole glass with `rows`.
    pub fn whole_glass(&self, rows: &[Vec<Cell>]) -> Vec<(Place, Cell)> {
        self.rows_as_cells(&Vec::from_iter(0..self.geometry.rows), rows)
    }

    /// Takes the next step of each scrolling field that is due one.
    pub(super) fn move_scrolls(&mut self, now_ms: u64, period_ms: u64) {
        for scroll in &mut self.scrolls {
            scroll.scroller.advance(now_ms, period_ms);
            for (place, cell) in scroll.places(self.geometry).zip(scroll.shown()) {
                self.cells[place] = cell;
            }
        }
    }

    /// Writes cells from `start` rightwards, cutting at the row's end. Returns their places.
    pub fn put(&mut self, start: Position, cells: &[Cell]) -> Vec<Place> {
        let places: Vec<Place> = (start.column..self.geometry.columns)
            .take(cells.len())
            .map(|column| self.geometry.place(Position { column, ..start }, 0))
            .collect();
        for (&place, &cell) in places.iter().zip(cells) {
            self.write(place, cell);
        }
        places
    }

    /// Replaces a row, padding or cutting `cells` to its width.
    pub fn set_row(&mut self, row: usize, cells: &[Cell]) {
        let mut cells = cut::marked(cells, self.geometry.columns);
        cells.resize(self.geometry.columns, Cell::BLANK);
        self.put(Position { row, column: 0 }, &cells);
    }

    /// Blanks all text, and does as [`Self::home`].
    pub(super) fn clear(&mut self) {
        for place in 0..self.geometry.places() {
            self.write(place, Cell::BLANK);
        }
        self.home();
    }

    /// Moves the cursor to the first cell, and undoes the shift.
    pub fn home(&mut self) {
        self.cursor = 0;
        self.shift = 0;
    }

    pub fn move_to(&mut self, position: Position) {
        self.cursor = self.geometry.place(position, 0);
    }

    /// The cursor's row and column, unshifted. Off the glass, its column is past the last one.
    pub fn cursor_position(&self) -> Position {
        let Geometry { columns, rows, .. } = self.geometry;
        let line_start = self.cursor - self.cursor % self.geometry.line_length();
        let nearest = (line_start..=self.cursor)
            .rev()
            .find_map(|place| Some((place, self.geometry.position(place, 0)?)));
        nearest.map_or(Position { row: rows - 1, column: columns }, |(place, position)| Position {
            column: position.column + self.cursor - place,
            ..position
        })
    }

    /// Moves the cursor as the controller's address counter moves, through hidden cells too.
    pub fn shift_cursor(&mut self, direction: Direction, steps: usize) {
        for _ in 0..steps % MEMORY_CELLS {
            self.cursor = self.geometry.step(self.cursor, direction);
        }
    }

    /// Slides every row by so many cells.
    pub fn shift_display(&mut self, direction: Direction, steps: usize) {
        let length = self.geometry.line_length();
        let leftwards = if direction == Direction::Left { steps % length } else { length - steps % length };
        self.shift = (self.shift + leftwards) % length;
    }

    /// Puts the user's glyph in a slot. A grapheme has only one glyph, so any other slot loses that alias.
    pub fn define(&mut self, slot: usize, glyph: UserGlyph) {
        for other in self.glyphs.iter_mut().flatten().filter(|other| other.alias == glyph.alias) {
            other.alias = None;
        }
        self.glyphs[slot] = Some(glyph);
    }

    /// The user's slot that `grapheme` prints as.
    pub fn slot_for(&self, grapheme: &str) -> Option<usize> {
        (self.glyphs[..self.geometry.font.slots()].iter())
            .position(|glyph| glyph.as_ref().is_some_and(|glyph| glyph.alias.as_deref() == Some(grapheme)))
    }
}
