//! Lights that need no writes of their own.

use anyhow::Result;

use super::{Light, Palette};
use crate::screen::LightOutput;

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

/// Bits of a backpack's port, which every byte of the bus carries.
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
