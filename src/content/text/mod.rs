//! From bytes as they come to clean lines, and from lines to rows. No I/O.

mod clean;
pub mod decode;
mod double_encoding;
pub mod escapes;
pub mod glyph_file;
pub mod layout;
pub mod number;
mod redraw;
pub mod stream;
mod windows_1252;

pub use clean::{clean, lines, one_line};

/// The most that one call reads from a file or from standard input.
pub const INPUT_LIMIT: usize = 1 << 20;

/// A stretch of a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// Text that has been through [`clean()`].
    Text(String),
    Slot(u8),
    /// A character code, to be sent as it is.
    Code(u8),
}
