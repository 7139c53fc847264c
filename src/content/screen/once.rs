//! The pages of `status --once`, which no process looks after.

use serde::{Deserialize, Serialize};

use super::authors::Author;
use super::text::Text;
use super::{AlarmStart, Cell, Screen, Stamp};
use crate::hd44780::Place;

/// An urgent page that `status --once` has written. It is an alarm until its text has been replaced.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OnceAlarm {
    /// What tells the page from others.
    page: u64,
    began: Stamp,
    flashes: bool,
    author: Author,
    /// Those of its cells that nothing has replaced yet.
    pub(super) cells: Vec<(Place, Cell)>,
}

impl OnceAlarm {
    pub(super) fn start(&self) -> AlarmStart {
        AlarmStart::new(self.began, self.flashes)
    }

    /// Drops the cells that have been replaced in `text`. Returns whether any of the page's own text is left.
    pub(super) fn keep_up_with(&mut self, text: &Text) -> bool {
        self.cells.retain(|&(place, _)| text.authors.of(place) == self.author);
        for (place, cell) in &mut self.cells {
            *cell = text.cells[*place];
        }
        self.cells.iter().any(|&(_, cell)| cell != Cell::BLANK)
    }
}

impl Screen {
    /// Writes a page into `rows`. Its `lines` count from the screen's first row. An urgent page has an `alarm`: the
    /// page's identity, and whether it flashes.
    pub fn put_page_once(&mut self, rows: &[usize], lines: &[Vec<Cell>], alarm: Option<(u64, bool)>) {
        // A running `status` gives way to this page as it does to any call.
        let author = if self.layers.has_status() { self.text.writer } else { Author::ONCE };
        let cells = self.text.rows_as_cells(rows, lines);
        for &(place, cell) in &cells {
            self.text.write_as(author, place, cell);
        }
        let is_replaced =
            |former: &OnceAlarm| cells.iter().any(|new| former.cells.iter().any(|old| old.0 == new.0));
        let replaced: Vec<OnceAlarm>;
        (replaced, self.layers.once_alarms) = self.layers.once_alarms.drain(..).partition(is_replaced);
        if let Some((page, flashes)) = alarm {
            // The same page again is no new beginning.
            let began =
                replaced.iter().find(|former| former.page == page).map_or(self.stamp(), |same| same.began);
            self.layers.once_alarms.push(OnceAlarm { page, began, flashes, author, cells });
        }
    }
}
