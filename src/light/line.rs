//! A transistor on a GPIO line. It dims only while a process holds the line.

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::Result;

use super::dimmer::Dimmer;
use super::{Light, START_HOLD};
use crate::bus::gpio::{GpioWiring, HOLDER};
use crate::screen::LightOutput;

/// A backlight on a GPIO line.
pub struct LineLight {
    wiring: Rc<GpioWiring>,
    dimmer: RefCell<Option<Dimmer>>,
}

impl LineLight {
    /// The light on the backlight line of `wiring`.
    pub fn new(wiring: Rc<GpioWiring>) -> Self {
        Self { wiring, dimmer: RefCell::default() }
    }
}

impl Light for LineLight {
    fn set(&self, output: LightOutput) -> Result<()> {
        self.dimmer.take();
        self.wiring.set_backlight(output.is_lit())
    }

    /// Sets the brightness. It claims the line the first time, and again if the line has failed.
    fn hold(&self, output: LightOutput) -> Result<()> {
        let mut dimmer = self.dimmer.borrow_mut();
        // A chip that went away and came back has forgotten the claim.
        if self.wiring.backlight_is_held() && dimmer.as_mut().is_some_and(|dimmer| dimmer.set(output.percent))
        {
            return Ok(());
        }
        *dimmer = None;
        let line = self.wiring.claim_backlight(output.is_lit(), HOLDER)?;
        if let (Some(line), true) = (line, self.wiring.chip.info().has_lasting_claims) {
            *dimmer = Some(Dimmer::start(line, self.wiring.pins.backlight_active_low, output.percent)?);
        }
        Ok(())
    }

    fn caveat(&self, output: LightOutput) -> Option<String> {
        if self.wiring.backlight_is_held() {
            return None;
        }
        if output.is_dimmed() {
            return Some(format!(
                "nothing is running to dim the backlight, so it is fully on\nhelp: {START_HOLD}"
            ));
        }
        let floats = output.is_lit() && !self.wiring.kept_its_level(self.wiring.pins.backlight?).ok()?;
        let cause = "this kernel lets go of the backlight line when lcdctl ends, so the light may go out";
        floats.then(|| format!("{cause}\nhelp: {START_HOLD}"))
    }
}
