//! The controllers. Each has a file with its start-up sequence, and a line in the table.

mod aip31068;
mod hd44780;
mod kind;
mod st7032;
mod ws0010;

pub use aip31068::AIP31068;
pub use hd44780::HD44780;
pub use kind::{Controller, ControllerKind, Interface, Tuning};
pub use st7032::ST7032;

/// Every controller that `display.controller` can name.
pub static CONTROLLERS: &[&ControllerKind] = &[&HD44780, &AIP31068, &ST7032, &ws0010::WS0010];
