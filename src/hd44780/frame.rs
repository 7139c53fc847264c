//! Everything that the controller should hold, in its own terms.

use serde::{Deserialize, Serialize};

use super::{CursorStyle, Geometry, Glyph, MAX_SLOTS, Place};

/// The code that Clear writes.
pub const BLANK: u8 = 0x20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LoadedGlyph {
    pub dots: Glyph,
    /// The character that cells mean by this slot. When it changes, the slot has changed hands.
    pub stands_for: Option<char>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Frame {
    /// The character code at each place.
    pub codes: Vec<u8>,
    /// `None` is a slot whose dots do not matter.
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

    pub fn fits(&self, geometry: &Geometry) -> bool {
        self.codes.len() == geometry.places()
            && self.cursor < geometry.places()
            && self.shift < geometry.line_length()
    }
}
