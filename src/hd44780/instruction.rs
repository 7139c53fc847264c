//! The instruction table.

use serde::{Deserialize, Serialize};

use super::{Font, Width};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Left,
    Right,
}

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

/// What lcdctl sends. A cursor shift is missing because it sets the address instead.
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
        let flag = |set: bool, bit: u8| u8::from(set) << bit;
        match self {
            Self::Clear => 0x01,
            Self::Home => 0x02,
            Self::EntryMode { direction, shift } => {
                0x04 | flag(direction == Direction::Right, 1) | flag(shift, 0)
            }
            Self::DisplayControl { on, cursor } => {
                0x08 | flag(on, 2) | flag(cursor.underlines(), 1) | flag(cursor.blinks(), 0)
            }
            Self::ShiftDisplay(direction) => 0x18 | flag(direction == Direction::Right, 2),
            Self::FunctionSet { width, two_lines, font } => {
                0x20 | flag(width == Width::Eight, 4) | flag(two_lines, 3) | flag(font == Font::Tall, 2)
            }
            Self::SetGlyphAddress(address) => 0x40 | address & 0x3f,
            Self::SetDisplayAddress(address) => 0x80 | address,
            Self::Extended(_, byte) => byte,
        }
    }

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
