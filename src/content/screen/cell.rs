//! What one cell holds.

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// The contents of one cell, as the user gave them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "StoredCell")]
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
#[derive(Serialize)]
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

/// This is written by hand because every call reads a screenful of cells. A derived reader would try each variant
/// one after the other.
impl<'de> Deserialize<'de> for Cell {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(CellVisitor)
    }
}

struct CellVisitor;

impl<'de> Visitor<'de> for CellVisitor {
    type Value = Cell;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a character, a slot or a code")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Cell, E> {
        text.parse().map(Cell::Char).map_err(E::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Cell, A::Error> {
        match map.next_entry()? {
            Some(("slot", slot)) => Ok(Cell::Slot(slot)),
            Some(("code", code)) => Ok(Cell::Code(code)),
            _ => Err(de::Error::invalid_value(de::Unexpected::Map, &self)),
        }
    }
}
