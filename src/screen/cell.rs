//! What one cell holds.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub enum Cell {
    Char(char),
    /// Whatever the user has put in a glyph slot.
    Slot(u8),
    /// A code of the character ROM.
    Code(u8),
}

impl Cell {
    pub const BLANK: Self = Self::Char(' ');

    /// Also true of `²` and `½`.
    pub fn is_digit(self) -> bool {
        match self {
            Self::Char(c) => c.is_numeric(),
            Self::Code(code) => code.is_ascii_digit(),
            Self::Slot(_) => false,
        }
    }
}

/// How many cells there are up to the last that is not blank.
pub fn inked_length(cells: &[Cell]) -> usize {
    cells.iter().rposition(|&cell| cell != Cell::BLANK).map_or(0, |last| last + 1)
}

/// `"a"`, `{"slot":0}` or `{"code":244}`. The common form is first, since serde tries them in turn.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Stored {
    Char(char),
    Slot { slot: u8 },
    Code { code: u8 },
}

impl From<Cell> for Stored {
    fn from(cell: Cell) -> Self {
        match cell {
            Cell::Char(c) => Self::Char(c),
            Cell::Slot(slot) => Self::Slot { slot },
            Cell::Code(code) => Self::Code { code },
        }
    }
}

impl From<Stored> for Cell {
    fn from(stored: Stored) -> Self {
        match stored {
            Stored::Char(c) => Self::Char(c),
            Stored::Slot { slot } => Self::Slot(slot),
            Stored::Code { code } => Self::Code(code),
        }
    }
}
