//! The backlight, of whichever kind.

mod dimmer;
mod kind;
mod line;
mod switch;

pub use kind::{Effort, Light, START_HOLD};
pub use line::LineLight;
pub use switch::{NoLight, PortLight};
