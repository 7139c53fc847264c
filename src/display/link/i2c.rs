//! A module on an I2C bus, behind a backpack or with a controller that speaks I2C itself.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;

use super::{Diagnosis, Link};
use crate::config::{Config, I2cConfig, NAME_THE_MODEL};
use crate::content::screen::LightOutput;
use crate::display::kernel::Kernel;
use crate::hardware::bus::i2c::{self, Backpack, I2cBus, SAFE_KHZ, Target, scan};
use crate::hardware::bus::{Claimed, Clock};
use crate::hardware::buttons::{ClaimedKeys, PlateKeys, RunLocked};
use crate::hardware::light::{Light, Palette, PortLight};

/// A chip on an I2C bus.
pub struct I2cLink {
    chip: Target,
    /// `None` if the chip is the controller itself.
    backpack: Option<Backpack>,
}

impl I2cLink {
    /// Opens the bus. `file` is the configuration's name, for cures.
    pub fn open(wanted: &I2cConfig, file: &str, kernel: &dyn Kernel) -> Result<Self> {
        let bus = kernel.i2c_bus(&wanted.bus)?;
        let khz = wanted.khz.or_else(|| i2c::clock_khz(&bus.path)).unwrap_or(SAFE_KHZ);
        let alternatives = if wanted.backpack.is_some() { scan::readable_addresses() } else { Vec::new() };
        let chip = Target { bus, address: wanted.address, alternatives, khz, file: file.to_owned() };
        Ok(Self { chip, backpack: wanted.backpack.clone() })
    }
}

impl Link for I2cLink {
    fn node(&self) -> &Path {
        &self.chip.bus.path
    }

    fn name(&self) -> String {
        format!("{:#04x}", self.chip.address)
    }

    /// The clock is left out, since a container has no device tree and assumes another than its host.
    fn describe_set_up(&self) -> String {
        let describe = |backpack: &Backpack| format!("{} {}", backpack.expander.name, backpack.pins);
        self.backpack.as_ref().map(describe).unwrap_or_default()
    }

    fn claim<'a>(
        &'a self,
        clock: &'a dyn Clock,
        light: LightOutput,
        power_on: Duration,
    ) -> Result<Claimed<'a>> {
        match &self.backpack {
            Some(backpack) => i2c::strobes::claim(&self.chip, backpack, clock, light.switches(), power_on),
            None => Ok(i2c::direct::claim(&self.chip, clock)),
        }
    }

    fn light(&self) -> Option<Box<dyn Light>> {
        match self.backpack.as_ref()? {
            Backpack { pins, .. } if pins.colours.is_some() => Some(Box::new(PortLight(Palette::Seven))),
            Backpack { pins, .. } if pins.backlight.is_some() => Some(Box::new(PortLight(Palette::One))),
            Backpack { .. } => None,
        }
    }

    fn claim_keys(&self, run_locked: RunLocked) -> Result<Option<Box<dyn ClaimedKeys>>> {
        if !self.backpack.as_ref().is_some_and(|backpack| backpack.has_keys) {
            return Ok(None);
        }
        Ok(Some(Box::new(PlateKeys::claim(self.chip.clone(), run_locked)?)))
    }

    fn i2c_bus(&self) -> Option<&I2cBus> {
        Some(&self.chip.bus)
    }

    fn check(&self) -> Result<()> {
        // The probe's one byte does no more to a PCF8574A than put its light out until the next update.
        if self.backpack.is_some() && self.chip.is_readable() {
            self.chip.read().map(drop)
        } else {
            i2c::direct::probe(&self.chip)
        }
    }

    fn diagnose(&self, _: &Config, kernel: &dyn Kernel, _: bool, diagnosis: &mut Diagnosis) -> bool {
        let (path, Target { khz, address, .. }) = (self.node().display(), &self.chip);
        diagnosis.ok("device", format!("{path} can be opened; waits are padded for {khz} kHz"));
        if let Some(backpack) = &self.backpack {
            let name = |bit: u8| match backpack.expander.streams.len() {
                1 => format!("P{bit}"),
                _ => format!("{}{}", if bit < 8 { 'A' } else { 'B' }, bit % 8),
            };
            diagnosis
                .add_wiring_table(&backpack.pins, ["Expander pin", ""], |&bit| [name(bit), String::new()]);
        }
        if kernel.is_pi() {
            diagnosis.wiring +=
                "On a Pi's bus 1, SDA is GPIO2 (header pin 3) and SCL is GPIO3 (header pin 5).\n";
        }
        let topic = if self.backpack.is_some() { "backpack" } else { "controller" };
        let answers = diagnosis.check(topic, self.check()).is_some();
        if answers {
            diagnosis.ok(topic, format!("{address:#04X} answers"));
        }
        if self.backpack.is_some() && !self.chip.is_readable() {
            let finding = "nothing at 0x3E is read, so it is not certain that this is a backpack";
            diagnosis.warn(topic, finding, format!("if the glass shows text, all is well; {NAME_THE_MODEL}"));
        }
        answers
    }
}
