//! The configured bus and light, opened: real or simulated. Nothing here moves a pin.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;

use crate::bus::i2c::{Adapter, Backpack, LinuxAdapter, Target, clock_khz};
use crate::bus::pwm::{PwmFiles, Sysfs};
use crate::bus::{Clock, gpio};
use crate::config::{Config, GpioConfig, I2cConfig, LightDriver, Link};
use crate::light::{ChipLight, Light, LineLight, NoLight, Palette, PortLight, PwmLight};
use crate::sim::Simulator;

/// Timing for a faster clock than the real one is slow but right.
const SAFE_KHZ: u32 = 400;

pub enum Wiring {
    Gpio(Rc<gpio::GpioWiring>),
    /// With no backpack, the chip is the controller itself.
    I2c(Target, Option<Backpack>),
}

impl Wiring {
    pub fn open(config: &Config, simulator: Option<&Simulator>) -> Result<Self> {
        Ok(match &config.link {
            Link::Gpio(link) => Self::Gpio(Rc::new(open_gpio(link, &config.file, simulator)?)),
            Link::I2c(link) => Self::I2c(open_i2c(link, &config.file, simulator)?, link.backpack.clone()),
        })
    }

    pub fn light(
        &self,
        config: &Config,
        simulator: Option<&Simulator>,
        clock: &Rc<dyn Clock>,
    ) -> Box<dyn Light> {
        let none = |reason: String| Box::new(NoLight { reason });
        match (&config.light, self) {
            (LightDriver::Pwm(wanted), _) => {
                let files =
                    simulator.map_or_else(|| Box::new(Sysfs) as Box<dyn PwmFiles>, Simulator::pwm_files);
                Box::new(PwmLight { files, wanted: wanted.clone() })
            }
            (LightDriver::Chip { light_chips, may_be_absent, bus }, _) => {
                match self.light_bus(bus.as_deref(), simulator) {
                    Ok(adapter) => Box::new(ChipLight::new(
                        adapter,
                        Rc::clone(clock),
                        light_chips.clone(),
                        *may_be_absent,
                    )),
                    Err(fault) => none(format!("{fault:#}")),
                }
            }
            _ if !config.controller.kind.has_backlight => none("an OLED has no backlight".to_owned()),
            (_, Self::Gpio(gpio)) if gpio.pins.backlight.is_some() => {
                Box::new(LineLight::new(Rc::clone(gpio), simulator.is_none()))
            }
            (_, Self::I2c(_, Some(Backpack { colours: Some(_), .. }))) => Box::new(PortLight(Palette::Seven)),
            (_, Self::I2c(_, Some(backpack))) if backpack.pins.backlight.is_some() => {
                Box::new(PortLight(Palette::One))
            }
            _ => none(format!("{} wires no backlight", config.file)),
        }
    }

    fn light_bus(&self, bus: Option<&Path>, simulator: Option<&Simulator>) -> Result<Rc<dyn Adapter>> {
        Ok(match (self, bus, simulator) {
            (Self::I2c(display, _), None, _) => Rc::clone(&display.adapter),
            (_, _, Some(simulator)) => simulator.adapter(None, SAFE_KHZ),
            (_, bus, None) => Rc::new(LinuxAdapter::open(bus.unwrap_or(Path::new("/dev/i2c-1")))?.0),
        })
    }
}

fn open_gpio(link: &GpioConfig, file: &str, simulator: Option<&Simulator>) -> Result<gpio::GpioWiring> {
    let chip = match simulator {
        Some(simulator) => simulator.chip(link.chip.as_deref(), link.line_names()),
        None => gpio::find_chip(link.chip.as_deref())?,
    };
    let pins = link.resolve(chip.as_ref())?;
    simulator.inspect(|simulator| simulator.wire(&pins));
    Ok(gpio::GpioWiring { chip, pins, file: file.to_owned() })
}

fn open_i2c(link: &I2cConfig, file: &str, simulator: Option<&Simulator>) -> Result<Target> {
    let (adapter, path, khz): (Rc<dyn Adapter>, PathBuf, u32) = match simulator {
        Some(simulator) => {
            simulator.wire_i2c(link.backpack.as_ref())?;
            let khz = link.khz.unwrap_or(SAFE_KHZ);
            (simulator.adapter(Some(link.address), khz), "the simulated bus".into(), khz)
        }
        None => {
            let (adapter, path) = LinuxAdapter::open(&link.bus)?;
            let khz = link.khz.or_else(|| clock_khz(&path)).unwrap_or(SAFE_KHZ);
            (Rc::new(adapter), path, khz)
        }
    };
    Ok(Target {
        adapter,
        path,
        address: link.address,
        alternatives: if link.backpack.is_some() {
            crate::bus::i2c::scan::readable_addresses()
        } else {
            Vec::new()
        },
        khz,
        file: file.to_owned(),
    })
}
