//! The simulator as a kernel: a board that is wired as the configuration says, and kept in a file.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;

use super::{DeviceNames, DeviceNode, Kernel};
use crate::config::{Config, LightDriver, LineName, LinkConfig};
use crate::hardware::bus::Clock;
use crate::hardware::bus::gpio::{ChipSource, header};
use crate::hardware::bus::i2c::{I2cBus, SAFE_KHZ, USUAL_BUS};
use crate::hardware::bus::pwm::PwmFiles;
use crate::hardware::sim::{BoardState, SimulatedChips, Simulator, Speed};
use crate::hd44780::{Frame, Geometry};
use crate::ipc::{Access, Folder, FolderSpec, Lease};

/// The node's name for the usual chip and bus. Files of 0.1.0 have it for every chip and bus.
const PLAIN_NODE: &str = "sim";

/// A simulated machine with one display.
pub struct SimulatedKernel {
    simulator: Simulator,
    chips: SimulatedChips,
    /// The board as it is when it has just got power.
    fresh: BoardState,
    /// The name of the configuration's chip or bus, if it is not the usual one.
    own_node: Option<String>,
    display_address: Option<u8>,
    khz: u32,
}

impl SimulatedKernel {
    /// Builds the board that `config` describes. Of a model's light chips, it has the first.
    pub fn new(config: &Config) -> Result<Self> {
        let simulator = Simulator::new(speed(config));
        simulator.fit_controller(config.controller.kind.name)?;
        if let LightDriver::Chip { candidates, .. } = &config.light {
            simulator.fit_light_chip(candidates.chips[0].chip.name, candidates.chips[0].address)?;
        }
        let chips = chips(config, &simulator);
        let (node, display_address, khz) = match &config.link {
            LinkConfig::Gpio(gpio) => {
                let (set, pins) = gpio.resolve(&chips)?;
                simulator.wire(&pins.map(|&line| chips.wire_of(set.chip_and_offset(line))));
                (gpio.chip.as_deref(), None, SAFE_KHZ)
            }
            LinkConfig::I2c(i2c) => {
                simulator.wire_i2c(i2c.backpack.as_ref())?;
                (i2c.bus.to_str(), Some(i2c.address), i2c.khz.unwrap_or(SAFE_KHZ))
            }
        };
        let node = node.and_then(|node| node.rsplit('/').next());
        let node = node.filter(|name| !["i2c-1", "gpiochip0"].contains(name) && !header::is_pi(name));
        let own_node = node.map(|name| name.chars().filter(char::is_ascii_alphanumeric).take(40).collect());
        Ok(Self { fresh: simulator.state(), simulator, chips, own_node, display_address, khz })
    }
}

/// A chip for each that `config` names, with the lines that it names.
fn chips(config: &Config, simulator: &Simulator) -> SimulatedChips {
    let mut chips = SimulatedChips::new(simulator.clone());
    let lines = config.line_names();
    // Where the other lines are plainly a Pi's, a name that a Pi lacks is a mistake, as it would be on one.
    let is_a_pi = lines.iter().any(|(chip, line)| line.pi_gpio(*chip).is_some())
        && !lines.iter().any(|(_, line)| matches!(line, LineName::OnChip(..)));
    for (chip, line) in lines {
        match line {
            LineName::Name(_) if is_a_pi && chip.is_none() => chips.add(chip, None),
            LineName::Offset(_) | LineName::Header { .. } => chips.add(chip, None),
            LineName::OnChip(own, _) => chips.add(Some(own), None),
            LineName::Name(name) => chips.add(chip, Some(name)),
        }
    }
    chips
}

/// The module is as slow as the configuration allows, so that no wait is to spare, but never
/// quicker than an HD44780U.
fn speed(config: &Config) -> Speed {
    let slowest = config.controller.kind.timing;
    let timing = if config.timing.busy_flag { slowest } else { config.timing };
    Speed {
        instruction_us: (timing.instruction.min(slowest.instruction).as_micros() as u64).max(37),
        clear_us: (timing.clear.min(slowest.clear).as_micros() as u64).max(1520),
    }
}

impl Kernel for SimulatedKernel {
    fn gpio_chips(&self) -> &dyn ChipSource {
        &self.chips
    }

    fn i2c_bus(&self, _: &Path) -> Result<I2cBus> {
        let adapter = self.simulator.adapter(self.display_address, self.khz);
        Ok(I2cBus { adapter, path: "the simulated bus".into() })
    }

    fn i2c_buses(&self) -> Vec<PathBuf> {
        vec![USUAL_BUS.into()]
    }

    fn pwm_files(&self) -> Box<dyn PwmFiles> {
        Box::new(self.simulator.clone())
    }

    fn clock(&self) -> Rc<dyn Clock> {
        Rc::new(self.simulator.clone())
    }

    fn is_pi(&self) -> bool {
        true
    }

    fn device_tree(&self) -> Option<PathBuf> {
        None
    }

    fn node(&self, _: &Path) -> DeviceNode {
        match &self.own_node {
            Some(own) => {
                DeviceNode { name: format!("{PLAIN_NODE}@{own}"), former_name: Some(PLAIN_NODE), path: None }
            }
            None => DeviceNode { name: PLAIN_NODE.to_owned(), former_name: None, path: None },
        }
    }

    fn folder_spec(&self, _: &Path) -> Result<FolderSpec> {
        let uid = rustix::process::geteuid().as_raw();
        Ok(FolderSpec {
            name: format!("lcdctl-sim-{uid}"),
            parents: vec!["/dev/shm".into(), std::env::temp_dir()],
            access: Access { uid, gid: 0, mode: 0o600 },
            needs_a_copy: false,
        })
    }

    fn load_hardware(&self, folder: &Folder, names: &DeviceNames) -> Result<bool> {
        self.simulator.set_backlight_held(Lease::is_taken(folder, &format!("{}.hold", names.light)));
        let bytes = folder.read(&format!("{}.module", names.display))?.unwrap_or_default();
        let was_saved = serde_json::from_slice(&bytes).is_ok_and(|saved| self.simulator.resume(saved));
        if !was_saved {
            self.simulator.resume(self.fresh.clone());
        }
        Ok(!was_saved)
    }

    fn save_hardware(&self, folder: &Folder, names: &DeviceNames) -> Result<()> {
        folder.write(&format!("{}.module", names.display), &serde_json::to_vec(&self.simulator.state())?)?;
        self.simulator.check()
    }

    fn lease_light(&self, folder: &Rc<Folder>, names: &DeviceNames) -> Result<Option<Lease>> {
        Lease::take(folder, format!("{}.hold", names.light)).map(Some)
    }

    fn connect_keys(&self, folder: &Folder, lease: &str) -> Result<()> {
        let name = format!("{lease}.contacts");
        folder.remove(&name);
        self.simulator.connect_contacts(folder.create_pipe(&name, folder.access)?);
        Ok(())
    }

    fn glass(&self, geometry: &Geometry, expected: &Frame) -> Option<Frame> {
        Some(self.simulator.frame(geometry, expected))
    }

    #[cfg(test)]
    fn simulator(&self) -> Option<&Simulator> {
        Some(&self.simulator)
    }
}
