//! Setting the light during an update, and what is remembered of how that went.

use anyhow::Result;

use super::ProcessKind;
use super::memory::Memory;
use crate::content::screen::LightOutput;
use crate::hardware::light::Light;

/// How setting the light went.
pub enum LightReport {
    /// It was right already, and nothing was sent.
    Untouched,
    Set,
    /// It is a device of its own, so the text is shown all the same.
    Failed(anyhow::Error),
}

impl LightReport {
    /// Sets `light`. One that is a device of its own keeps its setting, and is set only if it `must_resend`. Any
    /// other shares the display's wiring, so its failure is the update's.
    pub fn of_setting(
        light: &dyn Light,
        output: LightOutput,
        process: ProcessKind,
        must_resend: bool,
    ) -> Result<Self> {
        if light.is_separate() && !must_resend {
            return Ok(Self::Untouched);
        }
        let result = if process == ProcessKind::LightHolder { light.hold(output) } else { light.set(output) };
        match result {
            Ok(()) => Ok(Self::Set),
            Err(fault) if light.is_separate() => Ok(Self::Failed(fault)),
            Err(fault) => Err(fault),
        }
    }

    /// Notes it in `memory`. Returns the failure if it is the first in a row, so that only one call warns.
    pub fn note_in(self, memory: &mut Memory, light: &dyn Light) -> Option<anyhow::Error> {
        memory.light_finding = light.finding();
        let failure = match self {
            Self::Untouched => return None,
            Self::Set => None,
            Self::Failed(fault) => Some(fault),
        };
        let had_failed = std::mem::replace(&mut memory.light_has_failed, failure.is_some());
        if had_failed { None } else { failure }
    }
}
