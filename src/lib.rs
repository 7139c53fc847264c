//! The inside of the `lcdctl` command. **This is no API**, and anything in it may change in any release: the shell is
//! the interface. It is a library only so that the binary, the fuzz targets and the kernel test can share it.

mod cli;
mod config;
mod content;
mod dialog;
mod display;
mod error;
mod hardware;
mod hd44780;
mod ipc;
mod key;
mod os;
mod panel;
mod runtime;
#[cfg(test)]
mod seeds;
mod status;

#[doc(hidden)]
pub use cli::main;

/// What the fuzz targets and the kernel test's replay use. Listing it keeps the compiler's warnings of dead code.
#[doc(hidden)]
pub mod internals {
    pub use crate::config::status::DocumentKind;
    pub use crate::content::charset::{Rom, Speller, frame};
    pub use crate::content::screen::{Cell, LINE_LIMIT, Placement, Screen};
    pub use crate::content::text::decode::{decode, decode_output};
    pub use crate::content::text::number::SoleNumber;
    pub use crate::content::text::stream::Tail;
    pub use crate::content::text::{Piece, clean, escapes, glyph_file, lines};
    pub use crate::hardware::sim::{Counts, Family, Levels, Module, Nanos, Speed, Violation};
    pub use crate::hd44780::{Font, Frame, Geometry};
    pub use crate::status::data::{KeyPath, Reading, ValueId};
    pub use crate::status::expression::{Expression, NameUse, Names};
}
