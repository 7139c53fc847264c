//! A module on GPIO lines.

use std::hash::{DefaultHasher, Hash};
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

use super::{Link, Report};
use crate::bus::gpio::conflict::NamedPin;
use crate::bus::gpio::{self, GpioWiring, header};
use crate::bus::{Claimed, Clock, Pins};
use crate::config::{Config, GpioConfig};
use crate::kernel::Kernel;
use crate::light::{Light, LineLight};
use crate::screen::LightOutput;

/// The lines of one GPIO chip.
pub struct GpioLink {
    wiring: Rc<GpioWiring>,
    /// The configuration gave no wiring, so these lines are not the user's.
    is_default: bool,
}

impl GpioLink {
    /// Opens the chip and finds the lines on it. `file` is the configuration's name, for cures.
    pub fn open(wanted: &GpioConfig, file: &str, kernel: &dyn Kernel) -> Result<Self> {
        let chip = kernel.gpio_chip(wanted.chip.as_deref(), wanted.line_names())?;
        let pins = wanted.resolve(chip.as_ref())?;
        Ok(Self {
            wiring: Rc::new(GpioWiring { chip, pins, file: file.to_owned() }),
            is_default: wanted.is_default,
        })
    }

    fn describe_wiring(&self, report: &mut Report) {
        let (wiring, mut pins) = (&self.wiring, self.wiring.pins.clone());
        if self.is_default {
            pins.backlight = None;
        }
        let position = |gpio: u32| match header::position_of(gpio) {
            Some(position) if wiring.is_pi() => position.to_string(),
            _ => "-".to_owned(),
        };
        report.add_wiring_table(&pins, ["GPIO", "Pi header pin"], |&gpio| {
            [wiring.line_name(gpio), position(gpio)]
        });
        if pins.backlight.is_some() {
            report.wiring += "The backlight's GPIO goes to a transistor's base or gate. Wired straight to the module, it would be overloaded.\n";
        }
    }
}

impl Link for GpioLink {
    fn node(&self) -> &Path {
        &self.wiring.chip.info().path
    }

    fn name(&self) -> String {
        format!("e{}", self.wiring.pins.e)
    }

    fn light_name(&self) -> String {
        self.wiring.pins.backlight.map_or_else(|| self.name(), |line| format!("line{line}"))
    }

    fn hash_set_up(&self, hasher: &mut DefaultHasher) {
        self.wiring.pins.hash(hasher);
    }

    fn claim<'a>(&'a self, clock: &'a dyn Clock, _: LightOutput, _: Duration) -> Result<Claimed<'a>> {
        gpio::claim(&self.wiring, clock)
    }

    fn light(&self) -> Option<Box<dyn Light>> {
        self.wiring.pins.backlight?;
        Some(Box::new(LineLight::new(Rc::clone(&self.wiring))))
    }

    fn lines(&self) -> Vec<u32> {
        self.wiring.pins.wired().map(|(_, &line)| line).collect()
    }

    fn header_pins(&self) -> Vec<NamedPin> {
        if self.wiring.is_pi() && !self.is_default { self.wiring.pins.named() } else { Vec::new() }
    }

    fn check(&self) -> Result<()> {
        self.wiring.lines_in_use().map_or(Ok(()), Err)
    }

    fn diagnose(&self, config: &Config, has_conflicts: bool, report: &mut Report) -> bool {
        let info = self.wiring.chip.info();
        report.ok(
            "device",
            format!("{} ({}, {} lines) can be opened", info.path.display(), info.label, info.lines),
        );
        report.ok("interface", info.interface);
        self.describe_wiring(report);
        if self.wiring.is_pi() {
            check_numbering(&self.wiring.pins, report);
        }
        if config.read {
            let cure = "run it at 3.3 V or behind a level shifter: 5 V harms a Pi";
            report.warn("reading", "`read = true` lets the module drive the data lines", cure);
        }
        if report.check("lines", self.check()).is_none() {
            return false;
        }
        if has_conflicts {
            report.skip("module", "testing it would take those pins away");
        } else if self.wiring.backlight_is_held() {
            report.ok("lines", "`lcdctl hold` keeps the backlight, and the rest are free");
        } else {
            report.ok("lines", "all are free");
        }
        !has_conflicts
    }

    fn diagnose_after_use(&self, report: &mut Report) {
        // RS has just been an output, and is harmless to look at.
        match self.wiring.kept_its_level(self.wiring.pins.rs) {
            Ok(true) => report.ok("released lines", "they keep their level"),
            Ok(false) => report.warn(
                "released lines",
                "they become inputs and float; lcdctl pulls E down, but the backlight may go out between calls",
                "keep `lcdctl hold` running: `sudo systemctl enable --now lcdctl-hold`",
            ),
            Err(fault) => report.fail("released lines", &fault),
        }
    }
}

/// Reports whether the numbers look like header positions. They do if every one is a position that carries a
/// GPIO, which seldom happens by chance.
fn check_numbering(pins: &Pins<u32>, report: &mut Report) {
    let translated: Option<Vec<String>> = pins
        .wired()
        .map(|(role, &position)| match header::gpio_at(position)? {
            gpio if header::SERIAL_CONSOLE.contains(&gpio) => {
                Some(format!("{role} on another pin, as that one is the serial console's"))
            }
            gpio => Some(format!("{role} = {gpio}")),
        })
        .collect();
    let off_header = pins.wired().find(|&(_, &gpio)| header::position_of(gpio).is_none());
    if let Some(gpios) = translated.map(|gpios| gpios.join(", ")) {
        let cause = "every pin number could also be a position on the header; lcdctl takes GPIO numbers";
        let cure =
            format!("compare the wires with the table below; if you counted header pins, write {gpios}");
        report.warn("numbering", cause, cure);
    } else if let Some((role, gpio)) = off_header {
        let cause = format!("GPIO{gpio} ({role}) is not on the 40-pin header");
        report.warn("numbering", cause, "use GPIO numbers from 0 to 27, not header positions");
    } else {
        report.ok("numbering", "the pins look like GPIO numbers");
    }
}
