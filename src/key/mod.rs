//! Keys and their events, as plain data. Nothing here knows where a key is wired.

mod event;
mod gesture;
mod hold_for_back;
mod name;

pub use event::{HELD_EVERY, KeyEvent, Motion};
pub use gesture::{Gesture, HOLD_TIME, Repeater, TapOrHold};
pub use hold_for_back::HoldForBack;
pub use name::{Button, Key};
