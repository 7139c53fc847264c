//! Links: the kinds of wiring between the machine and the module. Each has a file, and a case in [`open`].

mod diagnosis;
mod gpio;
mod i2c;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

pub use self::diagnosis::Diagnosis;
use crate::config::{Config, LightDriver, LinkConfig};
use crate::content::screen::LightOutput;
use crate::display::kernel::Kernel;
use crate::hardware::bus::gpio::conflict::NamedPin;
use crate::hardware::bus::i2c::{I2cBus, USUAL_BUS};
use crate::hardware::bus::{Claimed, Clock};
use crate::hardware::buttons::{ClaimedKeys, RunLocked};
use crate::hardware::light::{ChipLight, Light, NoLight, PwmLight};

/// An opened wiring. Only [`Link::claim`] and the light move a pin.
pub trait Link {
    /// The GPIO chip or I2C bus whose folder remembers the screen.
    fn node(&self) -> &Path;

    /// Every chip or bus that it uses, all of which are locked for an update. Their order is the same for every
    /// display, so that two which start together do not keep turning each other away.
    fn nodes_to_lock(&self) -> Vec<&Path> {
        vec![self.node()]
    }

    /// What tells this display from others on the node, such as `e8` or `0x27`.
    fn name(&self) -> String;

    /// What tells its light from others on the node.
    fn light_name(&self) -> String {
        self.name()
    }

    /// Describes all of the wiring that decides what the module holds, for the digest of the set-up.
    fn describe_set_up(&self) -> String;

    /// Takes the module's bus. A backpack sets its lights with every byte, so it needs `light` from
    /// the start; and it waits for `power_on` if it finds that the module has lost power.
    fn claim<'a>(
        &'a self,
        clock: &'a dyn Clock,
        light: LightOutput,
        power_on: Duration,
    ) -> Result<Claimed<'a>>;

    /// The light that is wired along with the module, if there is one.
    fn light(&self) -> Option<Box<dyn Light>>;

    /// Opens the keys that are on the display's own board, if it has any.
    fn claim_keys(&self, _: RunLocked) -> Result<Option<Box<dyn ClaimedKeys>>> {
        Ok(None)
    }

    fn i2c_bus(&self) -> Option<&I2cBus> {
        None
    }

    /// The chip and the offset of each GPIO line that it uses.
    fn lines(&self) -> Vec<(PathBuf, u32)> {
        Vec::new()
    }

    /// The pins of a Pi's header that it claims as GPIO lines.
    fn header_pins(&self) -> Vec<NamedPin> {
        Vec::new()
    }

    /// Fails if something else holds its lines, or if nothing answers at its address.
    fn check(&self) -> Result<()>;

    /// Adds to `diagnosis` what can be found without moving a pin. Returns whether it is safe to go on and move them.
    fn diagnose(
        &self,
        config: &Config,
        kernel: &dyn Kernel,
        has_conflicts: bool,
        diagnosis: &mut Diagnosis,
    ) -> bool;

    /// Adds to `diagnosis` what shows only after the module has been driven.
    fn diagnose_after_use(&self, _: &mut Diagnosis) {}
}

/// Opens the configured link. It moves no pin.
pub fn open(config: &Config, kernel: &dyn Kernel) -> Result<Box<dyn Link>> {
    Ok(match &config.link {
        LinkConfig::Gpio(wanted) => Box::new(gpio::GpioLink::open(wanted, &config.file, kernel)?),
        LinkConfig::I2c(wanted) => Box::new(i2c::I2cLink::open(wanted, &config.file, kernel)?),
    })
}

/// Opens the configured light, which is the link's own unless a driver is named. It moves no pin.
pub fn open_light(config: &Config, link: &dyn Link, kernel: &dyn Kernel) -> Box<dyn Light> {
    let none = |reason: String| -> Box<dyn Light> { Box::new(NoLight { reason }) };
    match &config.light {
        LightDriver::Pwm(wanted) => Box::new(PwmLight { files: kernel.pwm_files(), wanted: wanted.clone() }),
        LightDriver::Chip { candidates, bus } => {
            let bus = match (bus, link.i2c_bus()) {
                (None, Some(bus_of_display)) => Ok(bus_of_display.clone()),
                (own, _) => kernel.i2c_bus(own.as_deref().unwrap_or(Path::new(USUAL_BUS))),
            };
            match bus {
                Ok(bus) => Box::new(ChipLight::new(bus.adapter, kernel.clock(), candidates.clone())),
                Err(fault) => none(format!("{fault:#}")),
            }
        }
        LightDriver::Wired if !config.controller.kind.has_backlight => {
            none("an OLED has no backlight".to_owned())
        }
        LightDriver::Wired => {
            link.light().unwrap_or_else(|| none(format!("{} wires no backlight", config.file)))
        }
    }
}
