//! The backlight, of whichever kind.

mod chip_light;
pub mod chips;
mod dimmer;
mod line;
mod palette;
mod pwm;
mod search;
mod switch;

use anyhow::Result;

use crate::content::screen::LightOutput;
pub use chip_light::ChipLight;
pub use line::LineLight;
pub use palette::Palette;
pub use pwm::{PwmChannel, PwmLight};
pub use search::{Finding, FittedChip, LightCandidates};
pub use switch::{NoLight, PortLight};

/// The cure for anything that needs a long-running process.
pub const START_HOLD: &str = "start `lcdctl hold`, or `sudo systemctl enable --now lcdctl-hold`";

/// A backlight. None of its methods makes the light blink.
pub trait Light {
    /// Makes sure that it can be set, with no change to the light. Returns the colours that it can make.
    fn prepare(&self) -> Result<Palette> {
        Ok(Palette::One)
    }

    /// Names the light for `doctor`, if there is something to say.
    fn describe(&self) -> Option<String> {
        None
    }

    /// Whether it is a device apart from the display's bus, as a light chip and kernel PWM are. Such a
    /// light keeps its setting between calls, and can fail while the text still shows.
    fn is_separate(&self) -> bool {
        false
    }

    /// Tells a light that has to be looked for what an earlier search found. `None` makes it search again.
    fn recall(&self, _: Option<Finding>) {}

    /// What its search found, if that is worth remembering.
    fn finding(&self) -> Option<Finding> {
        None
    }

    fn set(&self, output: LightOutput) -> Result<()>;

    /// Sets the light, from a process that stays to keep it as it is.
    fn hold(&self, output: LightOutput) -> Result<()> {
        self.set(output)
    }

    /// Why the light may not do what it was just told.
    fn caveat(&self, output: LightOutput) -> Option<String>;
}
