//! From bouncing contacts to presses.

mod button;
mod encoder;
mod lines;
mod plate;
mod source;
mod switch;

pub use button::{Button, Event, Motion};
pub use lines::{ButtonLines, LineButtons};
pub use plate::{Exclusively, PlateKeys};
pub use source::ButtonSource;
