//! Dot patterns, and where the controller keeps them.

use serde::{Deserialize, Serialize};

/// Dots in one row of a glyph.
pub const GLYPH_WIDTH: usize = 5;
/// Glyph slots with the 5x8 font.
pub const MAX_SLOTS: usize = 8;
const MAX_HEIGHT: usize = 11;

/// Rows of five dots from the top; bit 4 is the leftmost. The 5x8 font uses the first eight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Glyph(pub [u8; MAX_HEIGHT]);

impl Glyph {
    /// A glyph from its rows. Missing rows are dark, and bits above the five dots are dropped.
    pub fn from_rows(rows: &[u8]) -> Self {
        Self(std::array::from_fn(|y| rows.get(y).map_or(0, |row| row & 0x1f)))
    }

    /// The rows that `font` shows.
    pub fn rows(&self, font: Font) -> &[u8] {
        &self.0[..font.height()]
    }

    /// Whether the dot in column `x` of row `y` is lit.
    pub fn is_lit(&self, x: usize, y: usize) -> bool {
        self.0.get(y).is_some_and(|row| row >> (GLYPH_WIDTH - 1 - x) & 1 == 1)
    }
}

/// The controller's cell size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Font {
    #[serde(rename = "5x8")]
    Normal,
    #[serde(rename = "5x10")]
    Tall,
}

impl Font {
    /// Rows of dots in a cell, the cursor's included.
    pub fn height(self) -> usize {
        match self {
            Self::Normal => 8,
            Self::Tall => MAX_HEIGHT,
        }
    }

    /// How many glyphs the controller can hold.
    pub fn slots(self) -> usize {
        match self {
            Self::Normal => MAX_SLOTS,
            Self::Tall => 4,
        }
    }

    pub fn check_slot(self, slot: usize) -> anyhow::Result<()> {
        if slot < self.slots() {
            return Ok(());
        }
        let cure = format!("this display's font has slots 0 to {}", self.slots() - 1);
        Err(crate::error::usage(format!("there is no glyph slot {slot}"), cure))
    }

    /// The character code that shows a slot.
    pub fn code(self, slot: usize) -> u8 {
        (slot * MAX_SLOTS / self.slots()) as u8
    }

    /// The slot that a character code shows. Codes 8 to 15 repeat 0 to 7.
    pub fn slot(self, code: u8) -> Option<usize> {
        (code < 16).then(|| usize::from(code & 7) * self.slots() / MAX_SLOTS)
    }

    /// Where a slot starts in glyph memory.
    pub fn address(self, slot: usize) -> u8 {
        self.code(slot) * 8
    }
}
