//! The values of status pages as data: readings, and the documents that they come in. No I/O.

pub mod document;
mod missing;
mod number;
pub mod numerals;
mod path;
mod reading;
mod span;

pub use missing::Missing;
pub use number::{Number, Style};
pub use path::{Key, KeyPath};
pub use reading::{List, Reading, Table, TextKind};
pub use span::Span;
