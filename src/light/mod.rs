//! The backlight, of whichever kind.

mod chip_light;
pub mod chips;
mod dimmer;
mod kind;
mod line;
mod pwm;
mod switch;

pub use chip_light::{ChipLight, FittedChip};
pub use kind::{Light, Palette, START_HOLD};
pub use line::LineLight;
pub use pwm::{PwmChannel, PwmLight};
pub use switch::{NoLight, PortLight};
