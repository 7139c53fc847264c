//! What every kind of backlight can be asked.

use anyhow::Result;

use crate::screen::LightOutput;

pub const START_HOLD: &str = "start `lcdctl hold`, or `sudo systemctl enable --now lcdctl-hold`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    One,
    /// Red, green and blue, each on or off.
    Seven,
    Any,
}

/// No method makes the light blink.
pub trait Light {
    /// Makes sure that it can be set, with no change to the light. Returns the colours that it can make.
    fn prepare(&self) -> Result<Palette> {
        Ok(Palette::One)
    }

    /// For `doctor`.
    fn describe(&self) -> Option<String> {
        None
    }

    /// Whether it is a device apart from the display's bus, as a light chip and kernel PWM are. Such a
    /// light keeps its setting between calls, and can fail while the text still shows.
    fn is_separate(&self) -> bool {
        false
    }

    fn set(&self, output: LightOutput) -> Result<()>;

    /// As [`Self::set`], from a process that stays to keep the light as it is.
    fn hold(&self, output: LightOutput) -> Result<()> {
        self.set(output)
    }

    /// Why the light may not do what it was just told.
    fn caveat(&self, output: LightOutput) -> Option<String>;
}
