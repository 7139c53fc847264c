//! From bouncing contacts to presses.

mod button;
mod encoder;
mod hold_for_back;
mod lines;
mod oddity;
mod plate;
mod source;
mod switch;

pub use button::{Button, ButtonSet, Event, Motion};
pub use hold_for_back::HoldForBack;
pub use lines::{ButtonLines, LineButtons};
pub use oddity::Oddity;
pub use plate::{PlateKeys, RunLocked};
pub use source::ButtonSource;
pub use switch::HELD_EVERY;
