//! The text of a program that takes the screen for its own, as one that was written for another driver does.
//!
//! Such a program writes its labels once, and then only its numbers. If the status pages took the labels' cells back,
//! its numbers would show beside a page's words, and mean something else. So each of its edits puts all its text back.
//!
//! A cell's author holds the time of the update that wrote it, and all of one update has the same time. That time is
//! how the program's cells are told from those of other calls, since two updates hardly ever share a millisecond.

use super::authors::Author;
use super::{Cell, Screen};
use crate::hd44780::Place;

/// The cells that one program has written, in the rows where it has left more than blanks.
#[derive(Default)]
pub struct OwnText {
    cells: Vec<(Place, Cell)>,
    /// The author that its last edit has given those cells.
    author: Option<Author>,
}

impl OwnText {
    /// Makes this text a part of the update under way, except where another call has written since.
    pub fn put_back(&self, screen: &mut Screen) {
        // The author is recorded even while no `status` runs, since one may start later.
        let present = Author::Call(screen.now_ms());
        let text = &mut screen.text;
        text.writer = present;
        for &(place, cell) in &self.cells {
            match text.authors.of(place) {
                author if may_be_replaced(author) => text.write(place, cell),
                // Writing the cell again would end its scrolling.
                author if Some(author) == self.author => text.authors.set(place, present),
                _ => {}
            }
        }
    }

    /// Ends an edit that began with [`Self::put_back`], and returns the program's text. A row that has some of that text
    /// is the program's alone, so what a page or an announcement has there is blanked.
    pub fn claim_rows(screen: &mut Screen) -> Self {
        let author = Author::Call(screen.now_ms());
        let (text, mut cells) = (&mut screen.text, Vec::new());
        for row in 0..text.geometry.rows {
            let blanks = text.rows_as_cells(&[row], &[]);
            if blanks
                .iter()
                .all(|&(place, blank)| text.authors.of(place) != author || text.cells[place] == blank)
            {
                continue;
            }
            for (place, blank) in blanks {
                if may_be_replaced(text.authors.of(place)) {
                    text.write(place, blank);
                }
                if text.authors.of(place) == author {
                    cells.push((place, text.cells[place]));
                }
            }
        }
        Self { cells, author: Some(author) }
    }
}

/// Whether a cell holds what lcdctl has written by itself, rather than another program's text.
fn may_be_replaced(author: Author) -> bool {
    author.is_a_page() || author == Author::Announcement
}
