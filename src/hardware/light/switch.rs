//! Lights that need no writes of their own.

use anyhow::Result;

use super::{Light, Palette};
use crate::content::screen::LightOutput;

/// The stand-in for a backlight that lcdctl cannot change.
pub struct NoLight {
    /// Why there is none.
    pub reason: String,
}

impl Light for NoLight {
    fn set(&self, _: LightOutput) -> Result<()> {
        Ok(())
    }

    fn caveat(&self, _: LightOutput) -> Option<String> {
        Some(format!("{}, so the light stays as it is", self.reason))
    }
}

/// A backlight on bits of a backpack's port. Every byte of the bus carries them, so it sends nothing itself.
pub struct PortLight(pub Palette);

impl Light for PortLight {
    fn prepare(&self) -> Result<Palette> {
        Ok(self.0)
    }

    fn set(&self, _: LightOutput) -> Result<()> {
        Ok(())
    }

    fn caveat(&self, output: LightOutput) -> Option<String> {
        output.is_dimmed().then(|| "a backpack cannot dim, so the backlight is fully on".to_owned())
    }
}
