//! Writing the status pages into the screen, around what other calls have written.
//!
//! The pages go into the screen's own text rather than an overlay, so that the last one stays when `status` ends.

use super::authors::Author;
use super::{Cell, Screen};
use crate::hd44780::Place;

/// Where one `status` puts its pages.
#[derive(Clone, Copy)]
pub struct PageArea<'a> {
    /// The ID of that `status`'s overlay.
    pub status: u32,
    pub rows: &'a [usize],
    /// For how long the pages leave a cell alone after another call has written to it.
    pub give_way_ms: u64,
}

impl PageArea<'_> {
    /// Prepares `screen` for a `status` that is starting. The pages give way to no earlier call. What an ended `status`
    /// has left in other rows is blanked, since it would look live.
    pub fn take_over(self, screen: &mut Screen) {
        // No service starts during a real shutdown, so somebody must have announced this one by hand.
        screen.layers.set_shutdown(None);
        screen.text.forget_calls_in(self.rows);
        let is_outside = self.outside(screen);
        let overlays = &screen.layers.overlays;
        screen.text.blank_where(|place, author| {
            is_outside[place]
                && author != Author::ONCE
                && matches!(author, Author::Status(id) if !overlays.has(id))
        });
    }

    /// Writes a page, whose `lines` count from the screen's first row, into the cells that need not give way. Returns
    /// the time at which the first of the other cells stops giving way, unless that waits for some text to scroll.
    pub fn put_page(self, screen: &mut Screen, lines: &[Vec<Cell>]) -> Option<u64> {
        let (own, now_ms, is_outside) = (Author::Status(self.status), screen.now_ms(), self.outside(screen));
        let text = &mut screen.text;
        // This blanks the rows that a reload has taken from the pages, and the rest of an announcement that is over.
        text.blank_where(|place, author| {
            is_outside[place] && (author == own || author == Author::Announcement)
        });
        let cells = text.rows_as_cells(self.rows, lines);
        let ends = cells.iter().filter_map(|&(place, _)| self.gives_way_until(text.authors.of(place)));
        let next_ms = ends.filter(|&end_ms| now_ms < end_ms).min();
        let gives_way = |place| {
            let mut unfinished = text.scrolls.iter().filter(|field| !field.has_reached_its_end());
            let end_ms = self.gives_way_until(text.authors.of(place));
            end_ms.is_some_and(|end_ms| {
                now_ms < end_ms || unfinished.any(|field| field.has(place, text.geometry))
            })
        };
        for (place, cell) in text.around(cells, gives_way) {
            text.write_as(own, place, cell);
        }
        next_ms
    }

    fn gives_way_until(self, author: Author) -> Option<u64> {
        match author {
            Author::Call(written_ms) if self.give_way_ms > 0 => {
                Some(written_ms.saturating_add(self.give_way_ms))
            }
            _ => None,
        }
    }

    /// For each place, whether it lies outside this area.
    fn outside(self, screen: &Screen) -> Vec<bool> {
        let mut is_outside = vec![true; screen.geometry().places()];
        for (place, _) in screen.text.rows_as_cells(self.rows, &[]) {
            is_outside[place] = false;
        }
        is_outside
    }
}

impl Screen {
    /// The places that hold the page of a running `status`.
    pub fn places_of_pages(&self) -> Vec<Place> {
        let count = if self.layers.has_status() { self.text.cells.len() } else { 0 };
        (0..count).filter(|&place| self.text.authors.of(place).is_a_page()).collect()
    }

    /// Whether the pages are giving way to a call at any of these `places`.
    pub fn has_a_call_at(&self, places: &[Place]) -> bool {
        places.iter().any(|&place| matches!(self.text.authors.of(place), Author::Call(_)))
    }
}
