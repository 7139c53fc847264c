//! The controllers. Each has a file with its start-up sequence, and a line in the table.

mod hd44780;
mod kind;

pub use hd44780::HD44780;
pub use kind::{Controller, Kind, Start};
