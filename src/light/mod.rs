//! The backlight, of whichever kind.

pub mod chips;
mod dimmer;
mod kind;
mod lamp;
mod line;
mod pwm;
mod switch;

pub use kind::{Effort, Light, Palette, START_HOLD};
pub use lamp::{ChipLight, Lamp};
pub use line::LineLight;
pub use pwm::{PwmChannel, PwmLight};
pub use switch::{NoLight, PortLight};
