//! Transistors on GPIO lines. One line dims while a process holds it, and three make seven colours.

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::Result;

use super::dimmer::Dimmer;
use super::{Light, Palette, START_HOLD};
use crate::content::screen::LightOutput;
use crate::hardware::bus::gpio::{CONSUMER, GpioWiring, HOLDER, Lines};

/// A backlight on GPIO lines.
pub struct LineLight {
    wiring: Rc<GpioWiring>,
    dimmer: RefCell<Option<Dimmer>>,
    /// A coloured light's lines, while they are held.
    colour_lines: RefCell<Vec<Box<dyn Lines>>>,
}

impl LineLight {
    pub fn new(wiring: Rc<GpioWiring>) -> Self {
        Self { wiring, dimmer: RefCell::default(), colour_lines: RefCell::default() }
    }

    fn has_colours(&self) -> bool {
        self.wiring.pins.colours.is_some()
    }

    fn has_lasting_claims(&self) -> bool {
        self.wiring.chips.chips.iter().all(|chip| chip.info().has_lasting_claims)
    }

    fn hold_colours(&self, lit: [bool; 3]) -> Result<()> {
        let mut lines = self.colour_lines.borrow_mut();
        let is_held = !lines.is_empty() && self.wiring.backlight_is_held();
        let mut levels = lines.iter_mut().zip(self.wiring.pins.light_levels(lit));
        if is_held && levels.all(|(line, (_, is_high))| line.set(is_high.into()).is_ok()) {
            return Ok(());
        }
        lines.clear();
        let claimed = self.wiring.claim_lights(lit, HOLDER)?;
        if self.has_lasting_claims() {
            *lines = claimed;
        }
        Ok(())
    }
}

impl Light for LineLight {
    fn prepare(&self) -> Result<Palette> {
        Ok(if self.has_colours() { Palette::Seven } else { Palette::One })
    }

    fn set(&self, output: LightOutput) -> Result<()> {
        self.dimmer.take();
        self.colour_lines.take();
        // The lines are let go at once. If `lcdctl hold` has them, it sets them itself.
        if !self.wiring.backlight_is_held() {
            self.wiring.claim_lights(output.switches(), CONSUMER)?;
        }
        Ok(())
    }

    /// Sets the light. It claims the lines the first time, and again if they have failed.
    fn hold(&self, output: LightOutput) -> Result<()> {
        if self.has_colours() {
            return self.hold_colours(output.switches());
        }
        let mut dimmer = self.dimmer.borrow_mut();
        // A chip that went away and came back has forgotten the claim.
        if self.wiring.backlight_is_held() && dimmer.as_mut().is_some_and(|dimmer| dimmer.set(output.percent))
        {
            return Ok(());
        }
        *dimmer = None;
        let line = self.wiring.claim_lights(output.switches(), HOLDER)?.pop();
        if !self.has_lasting_claims() {
            return Ok(());
        }
        if let Some(line) = line {
            *dimmer = Some(Dimmer::start(line, self.wiring.pins.backlight_active_low, output.percent)?);
        }
        Ok(())
    }

    fn caveat(&self, output: LightOutput) -> Option<String> {
        if self.has_colours() && output.is_dimmed() {
            return Some("a light on three lines cannot dim, so the backlight is fully on".to_owned());
        }
        if self.wiring.backlight_is_held() {
            return None;
        }
        if output.is_dimmed() {
            return Some(format!(
                "nothing is running to dim the backlight, so it is fully on\nhelp: {START_HOLD}"
            ));
        }
        let floats = output.is_lit() && !self.wiring.kept_its_level(self.wiring.first_light()?).ok()?;
        let cause = "this kernel lets go of the backlight line when lcdctl ends, so the light may go out";
        floats.then(|| format!("{cause}\nhelp: {START_HOLD}"))
    }
}
