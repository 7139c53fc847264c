//! The values of status pages as data: readings, the documents they come in, and expressions over them. No I/O.

pub mod document;
pub mod expression;
pub mod numerals;
mod path;
mod reading;

pub use path::{Key, KeyPath};
pub use reading::{Collection, Reading};
