//! What one cell holds.

use serde::{Deserialize, Serialize};

/// The contents of one cell, as the user gave them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredCell", into = "StoredCell")]
pub enum Cell {
    Char(char),
    /// Whatever the user has put in a glyph slot.
    Slot(u8),
    /// A code of the character ROM.
    Code(u8),
}

impl Cell {
    pub const BLANK: Self = Self::Char(' ');

    /// The character that the cell shows; U+FFFC for a glyph slot, or a ROM code outside ASCII.
    pub fn as_char(self) -> char {
        match self {
            Self::Char(c) => c,
            Self::Code(code) if code.is_ascii() => code.into(),
            Self::Code(_) | Self::Slot(_) => '\u{fffc}',
        }
    }

    /// Whether the cell shows a digit. `²` and `½` count as digits.
    pub fn is_digit(self) -> bool {
        self.as_char().is_numeric()
    }

    /// One cell for each character of `text`, which must be one that every display can show.
    pub fn from_text(text: &str) -> Vec<Self> {
        text.chars().map(Self::Char).collect()
    }
}

/// How many cells there are up to the last that is not blank.
pub fn visible_length(cells: &[Cell]) -> usize {
    cells.iter().rposition(|&cell| cell != Cell::BLANK).map_or(0, |last| last + 1)
}

/// A cell as the file holds it: `"a"`, `{"slot":0}` or `{"code":244}`.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredCell {
    Char(char),
    Slot { slot: u8 },
    Code { code: u8 },
}

impl From<Cell> for StoredCell {
    fn from(cell: Cell) -> Self {
        match cell {
            Cell::Char(c) => Self::Char(c),
            Cell::Slot(slot) => Self::Slot { slot },
            Cell::Code(code) => Self::Code { code },
        }
    }
}

impl From<StoredCell> for Cell {
    fn from(stored: StoredCell) -> Self {
        match stored {
            StoredCell::Char(c) => Self::Char(c),
            StoredCell::Slot { slot } => Self::Slot(slot),
            StoredCell::Code { code } => Self::Code(code),
        }
    }
}
