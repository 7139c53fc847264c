//! The values of status pages as data: readings, the documents they come in, and expressions over them. No I/O.

pub mod document;
pub mod expression;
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
