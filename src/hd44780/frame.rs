//! Everything that the controller should hold, in its own terms.

use serde::{Deserialize, Serialize};

use super::{CursorStyle, Geometry, Glyph, MAX_SLOTS, Place};

/// The code that Clear writes.
pub const BLANK: u8 = 0x20;

/// The contents of one glyph slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LoadedGlyph {
    pub dots: Glyph,
    /// The character that the slot is lent to. If that changes, cells with the slot's code mean something
    /// else.
    pub stands_for: Option<char>,
}

/// What the controller should hold: codes, glyphs and modes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Frame {
    /// The character code at each place.
    pub codes: Vec<u8>,
    /// The glyph in each slot; `None` where the dots do not matter.
    pub slots: [Option<LoadedGlyph>; MAX_SLOTS],
    pub on: bool,
    pub cursor: Place,
    pub cursor_style: CursorStyle,
    /// Steps that the display has moved to the left.
    pub shift: usize,
}

impl Frame {
    /// What the datasheet's initialisation leaves.
    pub fn cleared(geometry: &Geometry) -> Self {
        Self {
            codes: vec![BLANK; geometry.places()],
            slots: [None; MAX_SLOTS],
            on: false,
            cursor: 0,
            cursor_style: CursorStyle::Off,
            shift: 0,
        }
    }

    /// Whether a frame from a file suits a module of this geometry.
    pub fn fits(&self, geometry: &Geometry) -> bool {
        self.codes.len() == geometry.places()
            && self.cursor < geometry.places()
            && self.shift < geometry.line_length()
    }
}
