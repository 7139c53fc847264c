//! Who has written each cell, which is how the status pages give way to other calls and clear up after each other.
//!
//! The pages are written into the screen's own cells, so that the last one stays when `status` ends. They leave out
//! the cells that another call has written lately.

use serde::{Deserialize, Serialize};

use super::{Cell, Screen, visible_length};
use crate::hd44780::{MEMORY_CELLS, Place, Position};

/// Who has written a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Author {
    /// Nobody whom `status` has to heed.
    #[default]
    Other,
    /// A call, while a `status` was running, at this many milliseconds since boot.
    Call(u64),
    Announcement,
    /// The long-running `status` whose overlay has this ID.
    Status(u32),
}

/// The author of each place. It is stored as runs of places, since every call reads it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<(u8, Author)>", into = "Vec<(u8, Author)>")]
pub struct Authors(Vec<Author>);

impl Authors {
    pub fn of(&self, place: Place) -> Author {
        self.0.get(place).copied().unwrap_or_default()
    }

    pub fn set(&mut self, place: Place, author: Author) {
        if self.of(place) != author {
            self.0.resize(self.0.len().max(place + 1), Author::Other);
            self.0[place] = author;
        }
    }

    pub fn are_all_other(&self) -> bool {
        self.0.iter().all(|author| *author == Author::Other)
    }
}

impl From<Vec<(u8, Author)>> for Authors {
    fn from(runs: Vec<(u8, Author)>) -> Self {
        let places = runs.into_iter().flat_map(|(length, author)| std::iter::repeat_n(author, length.into()));
        // A module has two controllers at most.
        Self(places.take(2 * MEMORY_CELLS).collect())
    }
}

impl From<Authors> for Vec<(u8, Author)> {
    fn from(Authors(places): Authors) -> Self {
        places.chunk_by(|first, second| first == second).map(|run| (run.len() as u8, run[0])).collect()
    }
}

/// Where one `status` puts its pages.
#[derive(Clone, Copy)]
pub struct PageArea<'a> {
    /// The ID of its overlay.
    pub status: u32,
    pub rows: &'a [usize],
    /// For how long it leaves a cell alone after another call has written to it.
    pub give_way_ms: u64,
}

impl Screen {
    /// Notes that a call is writing to `place`.
    pub(super) fn note_write(&mut self, place: Place) {
        if !self.has_status() {
            return self.authors.set(place, Author::Other);
        }
        // A `status` has to learn when it may have the cell back.
        self.must_wake_others |= !matches!(self.authors.of(place), Author::Call(_) | Author::Other);
        self.authors.set(place, Author::Call(self.now_ms));
    }

    /// Blanks one row, or else does as [`Self::clear`], and lets the status pages have those cells back at once.
    pub fn clear_for_the_pages(&mut self, row: Option<usize>) {
        match row {
            Some(row) => self.set_row(row, &[]),
            None => self.clear(),
        }
        self.give_back(&Vec::from_iter(row.map_or(0..self.geometry.rows, |row| row..row + 1)));
    }

    fn give_back(&mut self, rows: &[usize]) {
        for (place, _) in self.rows_as_cells(rows, &[]) {
            if let Author::Call(_) = self.authors.of(place) {
                self.authors.set(place, Author::Other);
                self.must_wake_others = true;
            }
        }
    }

    /// Notes that all the text is an announcement's.
    pub(super) fn note_announcement(&mut self) {
        self.authors = Authors(vec![Author::Announcement; self.geometry.places()]);
    }

    /// Blanks what is left of an announcement, and ends it.
    pub fn remove_announcement(&mut self) {
        self.blank_outside(&[], |author| author == Author::Announcement);
        self.must_wake_others |= self.shutdown_until_ms.take().is_some();
    }

    pub fn shows_more_than_an_announcement(&self) -> bool {
        let mut without = self.clone();
        without.blank_outside(&[], |author| author == Author::Announcement);
        visible_length(&without.shown()) > 0
    }

    /// Makes way for a `status` that is starting. It heeds nothing that was written before it, and what another has
    /// left outside its rows would look live.
    pub fn start_status(&mut self, area: PageArea) {
        // No service starts during a shutdown, so that announcement was a trial.
        self.shutdown_until_ms = None;
        self.give_back(area.rows);
        let running: Vec<u32> = self.overlays.iter().map(|overlay| overlay.id).collect();
        self.blank_outside(
            &self.rows_as_cells(area.rows, &[]),
            |author| matches!(author, Author::Status(id) if !running.contains(&id)),
        );
    }

    /// Writes a page, whose `lines` count from the screen's first row, into the cells that no other call has. Returns
    /// when it may next have one of those back, unless that depends on some text scrolling to its end.
    pub fn put_page(&mut self, area: PageArea, lines: &[Vec<Cell>]) -> Option<u64> {
        let own = Author::Status(area.status);
        let page = self.rows_as_cells(area.rows, lines);
        // These are the rows that a reload has taken from the pages, and the rest of an announcement that is over.
        self.blank_outside(&page, |author| author == own || author == Author::Announcement);
        let mut next_ms = None;
        for (place, cell) in page {
            if let (Author::Call(written_ms), 1..) = (self.authors.of(place), area.give_way_ms) {
                let end_ms = written_ms.saturating_add(area.give_way_ms);
                if self.now_ms < end_ms {
                    next_ms = Some(end_ms.min(next_ms.unwrap_or(end_ms)));
                    continue;
                }
                if self
                    .scrolls
                    .iter()
                    .any(|scroll| scroll.has(place, self.geometry) && !scroll.has_reached_its_end())
                {
                    continue;
                }
            }
            self.replace(place, cell);
            self.authors.set(place, own);
        }
        next_ms
    }

    fn blank_outside(&mut self, page: &[(Place, Cell)], is_unwanted: impl Fn(Author) -> bool) {
        let mut is_outside = vec![true; self.geometry.places()];
        for &(place, _) in page {
            is_outside[place] = false;
        }
        for (place, is_outside) in is_outside.into_iter().enumerate() {
            if is_outside && is_unwanted(self.authors.of(place)) {
                self.replace(place, Cell::BLANK);
                self.authors.set(place, Author::Other);
            }
        }
    }

    /// Every place of `rows`, with its cell of `lines`. Those count from the screen's first row, and are padded.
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
}
