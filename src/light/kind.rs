//! What every kind of backlight can be asked.

use anyhow::Result;

use crate::screen::Shine;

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

/// No method makes the light blink.
pub trait Light {
    fn set(&self, shine: Shine, effort: Effort) -> Result<()>;

    /// As [`Self::set`], from a process that stays to keep the light as it is.
    fn hold(&self, shine: Shine, effort: Effort) -> Result<()> {
        self.set(shine, effort)
    }

    /// Why the light may not do what it was just told.
    fn caveat(&self, shine: Shine) -> Option<String>;
}
