//! The instruction table.

use serde::{Deserialize, Serialize};

use super::{Font, Width};

// The instructions and their bits, by the names that the HD44780U's datasheet gives them.
const CLEAR_DISPLAY: u8 = 0x01;
const RETURN_HOME: u8 = 0x02;
const ENTRY_MODE_SET: u8 = 0x04;
const I_D: u8 = 0x02; // The address counter increments.
const S: u8 = 0x01; // The display shifts with each write.
const DISPLAY_CONTROL: u8 = 0x08;
const D: u8 = 0x04; // The display is on.
const C: u8 = 0x02; // The cursor shows.
const B: u8 = 0x01; // The cursor's cell blinks.
const CURSOR_OR_DISPLAY_SHIFT: u8 = 0x10;
const S_C: u8 = 0x08; // The display shifts, and not the cursor.
const R_L: u8 = 0x04; // It shifts to the right.
/// Function Set, with every flag off: 4-bit mode.
pub const FUNCTION_SET: u8 = 0x20;
/// In Function Set: the data length is 8 bits.
pub const DL: u8 = 0x10;
const N: u8 = 0x08; // There are two lines.
const F: u8 = 0x04; // The font is 5x10.
const SET_CGRAM_ADDRESS: u8 = 0x40;
const SET_DDRAM_ADDRESS: u8 = 0x80;

/// A way along a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Left,
    Right,
}

/// How the cursor shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CursorStyle {
    Off,
    Underline,
    Blink,
    Both,
}

impl CursorStyle {
    pub fn new(underline: bool, blink: bool) -> Self {
        match (underline, blink) {
            (false, false) => Self::Off,
            (true, false) => Self::Underline,
            (false, true) => Self::Blink,
            (true, true) => Self::Both,
        }
    }

    pub fn underlines(self) -> bool {
        matches!(self, Self::Underline | Self::Both)
    }

    pub fn blinks(self) -> bool {
        matches!(self, Self::Blink | Self::Both)
    }
}

/// An instruction that lcdctl sends. Cursor Shift is missing, because lcdctl sets the address instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Clear,
    Home,
    EntryMode {
        direction: Direction,
        shift: bool,
    },
    DisplayControl {
        on: bool,
        cursor: CursorStyle,
    },
    ShiftDisplay(Direction),
    FunctionSet {
        width: Width,
        two_lines: bool,
        font: Font,
    },
    SetGlyphAddress(u8),
    SetDisplayAddress(u8),
    /// One that only some controllers have, by its name and its byte.
    Extended(&'static str, u8),
}

impl Instruction {
    pub fn byte(self) -> u8 {
        let flag = |is_set: bool, bit: u8| if is_set { bit } else { 0 };
        match self {
            Self::Clear => CLEAR_DISPLAY,
            Self::Home => RETURN_HOME,
            Self::EntryMode { direction, shift } => {
                ENTRY_MODE_SET | flag(direction == Direction::Right, I_D) | flag(shift, S)
            }
            Self::DisplayControl { on, cursor } => {
                DISPLAY_CONTROL | flag(on, D) | flag(cursor.underlines(), C) | flag(cursor.blinks(), B)
            }
            Self::ShiftDisplay(direction) => {
                CURSOR_OR_DISPLAY_SHIFT | S_C | flag(direction == Direction::Right, R_L)
            }
            Self::FunctionSet { width, two_lines, font } => {
                FUNCTION_SET
                    | flag(width == Width::Eight, DL)
                    | flag(two_lines, N)
                    | flag(font == Font::Tall, F)
            }
            Self::SetGlyphAddress(address) => SET_CGRAM_ADDRESS | (address % SET_CGRAM_ADDRESS),
            Self::SetDisplayAddress(address) => SET_DDRAM_ADDRESS | address,
            Self::Extended(_, byte) => byte,
        }
    }

    /// Whether it takes as long as Clear.
    pub fn is_slow(self) -> bool {
        matches!(self, Self::Clear | Self::Home)
    }
}

#[cfg(test)]
mod tests {
    use super::{Instruction::*, *};

    #[test]
    fn instructions_are_the_datasheets_bytes() {
        for (instruction, byte) in [
            (Clear, 0x01),
            (Home, 0x02),
            (EntryMode { direction: Direction::Right, shift: false }, 0x06),
            (EntryMode { direction: Direction::Left, shift: true }, 0x05),
            (DisplayControl { on: false, cursor: CursorStyle::Off }, 0x08),
            (DisplayControl { on: true, cursor: CursorStyle::Underline }, 0x0e),
            (DisplayControl { on: true, cursor: CursorStyle::Blink }, 0x0d),
            (ShiftDisplay(Direction::Left), 0x18),
            (ShiftDisplay(Direction::Right), 0x1c),
            (FunctionSet { width: Width::Four, two_lines: true, font: Font::Normal }, 0x28),
            (FunctionSet { width: Width::Eight, two_lines: false, font: Font::Tall }, 0x34),
            (SetGlyphAddress(0x38), 0x78),
            (SetDisplayAddress(0x50), 0xd0),
        ] {
            assert_eq!(instruction.byte(), byte, "{instruction:?}");
        }
    }
}
