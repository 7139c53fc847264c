//! The module's pins, over GPIO lines or an I2C backpack.

pub mod access;
mod clock;
pub mod gpio;
pub mod i2c;
pub mod machine;
mod parallel;
mod pins;
pub mod pwm;

pub use clock::{Clock, SystemClock};
pub use pins::{COLOUR_KEYS, Pins, Role};

use crate::hd44780::Bus;

/// A bus, ready for its first strobe.
pub struct Claimed<'a> {
    pub bus: Box<dyn Bus + 'a>,
    /// The module may have taken a strobe or lost power since lcdctl last drove it.
    pub disturbed: bool,
}
