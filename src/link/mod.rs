//! Links: the kinds of wiring between the machine and the module. Each has a file, and a case in [`open`].

mod gpio;
mod i2c;
mod kind;
mod report;

use std::path::Path;
use std::rc::Rc;

use anyhow::Result;

pub use self::kind::Link;
pub use self::report::Report;
use crate::bus::i2c::USUAL_BUS;
use crate::config::{Config, LightDriver, LinkConfig};
use crate::kernel::Kernel;
use crate::light::{ChipLight, Light, NoLight, PwmLight};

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
                Ok(bus) => {
                    Box::new(ChipLight::new(Rc::clone(&bus.adapter), kernel.clock(), candidates.clone()))
                }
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
