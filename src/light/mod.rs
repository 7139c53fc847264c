//! The backlight, of whichever kind.

mod chip_light;
pub mod chips;
mod dimmer;
mod kind;
mod line;
mod palette;
mod pwm;
mod search;
mod switch;

pub use chip_light::ChipLight;
pub use kind::{Light, START_HOLD};
pub use line::LineLight;
pub use palette::Palette;
pub use pwm::{PwmChannel, PwmLight};
pub use search::{Finding, FittedChip, LightCandidates};
pub use switch::{NoLight, PortLight};
