//! From bouncing contacts and input devices to presses.

mod claimed;
mod encoder;
pub mod input;
mod key_lines;
mod keypad;
mod matrix;
mod oddity;
mod plate;
mod switch;
mod switches;

pub use claimed::ClaimedKeys;
pub use key_lines::{KeyLine, KeyLines};
pub use keypad::{Keypad, KeypadLayout};
pub use oddity::Oddity;
pub use plate::{PlateKeys, RunLocked};
pub use switches::{SwitchLayout, Switches};
