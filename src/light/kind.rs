//! What every kind of backlight can be asked.

use anyhow::Result;

use crate::screen::LightOutput;

pub const START_HOLD: &str = "start `lcdctl hold`, or `sudo systemctl enable --now lcdctl-hold`";

/// How far a light can be trusted to be as it was left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// It has this setting already.
    Confirm,
    Change,
    /// It may have lost power, or been set by another program.
    Mend,
}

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

    /// A light with wires of its own can fail while the text still shows.
    fn fails_alone(&self) -> bool {
        false
    }

    fn set(&self, output: LightOutput, effort: Effort) -> Result<()>;

    /// As [`Self::set`], from a process that stays to keep the light as it is.
    fn hold(&self, output: LightOutput, effort: Effort) -> Result<()> {
        self.set(output, effort)
    }

    /// Why the light may not do what it was just told.
    fn caveat(&self, output: LightOutput) -> Option<String>;
}
