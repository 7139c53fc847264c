//! A module on GPIO lines.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

use super::{Diagnosis, Link};
use crate::config::{Config, GpioConfig};
use crate::content::screen::LightOutput;
use crate::display::kernel::Kernel;
use crate::hardware::bus::gpio::conflict::NamedPin;
use crate::hardware::bus::gpio::{self, GpioWiring, header};
use crate::hardware::bus::{Claimed, Clock};
use crate::hardware::light::{Light, LineLight};

/// The lines of one or more GPIO chips.
pub struct GpioLink {
    wiring: Rc<GpioWiring>,
    /// The configuration gave no wiring, so these lines are not the user's.
    is_default: bool,
}

impl GpioLink {
    /// Opens the chips and finds the lines on them. `file` is the configuration's name, for cures.
    pub fn open(wanted: &GpioConfig, file: &str, kernel: &dyn Kernel) -> Result<Self> {
        let (chips, pins) = wanted.resolve(kernel.gpio_chips())?;
        let numbering = wanted.numbering.unwrap_or_default();
        let wiring = GpioWiring { chips, pins, numbering, file: file.to_owned() };
        Ok(Self { wiring: Rc::new(wiring), is_default: wanted.is_default })
    }

    /// A line in a file's name: `kind` and its offset, after its chip's name unless that is the node.
    fn file_name_for(&self, kind: &str, line: u32) -> String {
        let (chip, offset) = self.wiring.chips.chip_and_offset(line);
        match chip.info().path.file_name() {
            Some(name) if chip.info().path != self.node() => {
                format!("{}-{kind}{offset}", name.to_string_lossy())
            }
            _ => format!("{kind}{offset}"),
        }
    }

    fn describe_wiring(&self, diagnosis: &mut Diagnosis) {
        let wiring = &self.wiring;
        let mut pins = self.wiring.pins.clone();
        if self.is_default {
            pins.backlight = None;
        }
        let chips = &wiring.chips;
        let has_header = pins.wired().any(|(_, &line)| chips.pi_gpio(line).is_some());
        let (heading, no_position) = if has_header { ("Pi header pin", "-") } else { ("", "") };
        diagnosis.add_wiring_table(&pins, ["GPIO", heading], |&line| {
            let mut name = wiring.line_name(line);
            if chips.chips.len() > 1 {
                name += &format!(" of {}", chips.chip_and_offset(line).0.info().path.display());
            }
            let position = chips.pi_gpio(line).and_then(header::position_of);
            [name, position.map_or(no_position.to_owned(), |position| position.to_string())]
        });
        if pins.wired().any(|(role, _)| role.is_light()) {
            diagnosis.wiring += "The backlight's GPIO goes to a transistor's base or gate. Wired straight to the module, it would be overloaded.\n";
        }
    }
}

impl Link for GpioLink {
    fn node(&self) -> &Path {
        &self.wiring.chips.chips[0].info().path
    }

    fn nodes_to_lock(&self) -> Vec<&Path> {
        let mut paths: Vec<&Path> =
            self.wiring.chips.chips.iter().map(|chip| chip.info().path.as_path()).collect();
        paths.sort_unstable();
        paths
    }

    fn name(&self) -> String {
        self.file_name_for("e", self.wiring.pins.e)
    }

    fn light_name(&self) -> String {
        self.wiring.first_light().map_or_else(|| self.name(), |line| self.file_name_for("line", line))
    }

    fn describe_set_up(&self) -> String {
        self.wiring.pins.map(|&line| self.file_name_for("line", line)).to_string()
    }

    fn claim<'a>(&'a self, clock: &'a dyn Clock, _: LightOutput, _: Duration) -> Result<Claimed<'a>> {
        gpio::claim(&self.wiring, clock)
    }

    fn light(&self) -> Option<Box<dyn Light>> {
        self.wiring.first_light()?;
        Some(Box::new(LineLight::new(Rc::clone(&self.wiring))))
    }

    fn lines(&self) -> Vec<(PathBuf, u32)> {
        let nodes_and_offsets =
            self.wiring.pins.wired().map(|(_, &line)| self.wiring.chips.node_and_offset(line));
        if self.is_default { Vec::new() } else { nodes_and_offsets.collect() }
    }

    fn header_pins(&self) -> Vec<NamedPin> {
        if self.is_default {
            Vec::new()
        } else {
            self.wiring.pins.named(self.wiring.numbering, |&line| self.wiring.chips.pi_gpio(line))
        }
    }

    fn check(&self) -> Result<()> {
        self.wiring.lines_in_use().map_or(Ok(()), Err)
    }

    fn diagnose(
        &self,
        config: &Config,
        _: &dyn Kernel,
        has_conflicts: bool,
        diagnosis: &mut Diagnosis,
    ) -> bool {
        let chips = &self.wiring.chips;
        for info in chips.chips.iter().map(|chip| chip.info()) {
            diagnosis.ok(
                "device",
                format!("{} ({}, {} lines) can be opened", info.path.display(), info.label, info.lines),
            );
        }
        diagnosis.ok("interface", chips.chips[0].info().interface);
        self.describe_wiring(diagnosis);
        match config.numbering_doubt() {
            Some(doubt) if !self.header_pins().is_empty() => {
                diagnosis.warn("numbering", doubt.cause, doubt.cure)
            }
            _ => {
                diagnosis.skip("numbering", "lcdctl cannot see the wires; compare them with the table below")
            }
        }
        if config.read {
            let cure = "run it at 3.3 V or behind a level shifter: 5 V harms 3.3 V pins";
            diagnosis.warn("reading", "`read = true` lets the module drive the data lines", cure);
        }
        if diagnosis.check("lines", self.check()).is_none() {
            return false;
        }
        if has_conflicts {
            diagnosis.skip("module", "testing it would take those pins away");
        } else if self.wiring.backlight_is_held() {
            diagnosis.ok("lines", "`lcdctl hold` keeps the backlight, and the rest are free");
        } else {
            diagnosis.ok("lines", "all are free");
        }
        !has_conflicts
    }

    fn diagnose_after_use(&self, diagnosis: &mut Diagnosis) {
        // RS has just been an output, and is harmless to look at.
        match self.wiring.kept_its_level(self.wiring.pins.rs) {
            Ok(true) => diagnosis.ok("released lines", "they keep their level"),
            Ok(false) => diagnosis.warn(
                "released lines",
                "they become inputs and float; lcdctl pulls E down, but the backlight may go out between calls",
                "keep `lcdctl hold` running: `sudo systemctl enable --now lcdctl-hold`",
            ),
            Err(fault) => diagnosis.fail("released lines", &fault),
        }
    }
}
