//! Who has written each cell. The status pages use this to give way to other calls, and to clear up after each other.

use serde::{Deserialize, Serialize};

use crate::hd44780::{MEMORY_CELLS, Place};

/// Who has written a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Author {
    /// Nobody that matters to `status`, such as a call that was made while no `status` ran.
    #[default]
    Other,
    /// A call that was made at this time, while a `status` was running.
    Call(u64),
    Announcement,
    /// The long-running `status` whose overlay has this ID.
    Status(u32),
}

impl Author {
    /// The author of the pages that `status --once` writes while no `status` runs.
    pub const ONCE: Self = Self::Status(0);

    pub fn is_a_page(self) -> bool {
        matches!(self, Self::Status(_))
    }
}

/// The author of each place. The file has it run-length encoded, since every call parses it.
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
