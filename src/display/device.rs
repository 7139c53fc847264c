//! The configured bus, opened: real or simulated, GPIO or I2C.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

use super::folder::{Access, Home};
use crate::bus::gpio::conflict::{Conflict, conflicts};
use crate::bus::gpio::device_tree;
use crate::bus::{Claimed, Clock, SystemClock, access, gpio, i2c};
use crate::config::{Config, GpioConfig, I2cConfig, Link, path_variable};
use crate::light::{Light, LineLight, NoLight, PortLight};
use crate::screen::Shine;
use crate::sim::{Simulator, Speed};

/// Padding for a faster clock than the real one is slow but right.
const SAFE_KHZ: u32 = 400;

const PLAIN_SIMULATED_NODE: &str = "sim";

pub enum Wiring {
    Gpio(Rc<gpio::Wiring>),
    I2c(i2c::Wiring),
}

pub struct Device {
    pub wiring: Wiring,
    pub light: Box<dyn Light>,
    /// `None` under the simulator.
    pub node: Option<PathBuf>,
    pub(super) simulator: Option<Simulator>,
    pub(super) clock: Box<dyn Clock>,
    pub(super) home: Home,
    /// Tells this display from others: by its E line, or its I2C address.
    pub(super) name: String,
    pub(super) backlight_name: String,
}

impl Device {
    /// Moves no pin.
    pub(super) fn open(config: &Config, simulated: bool) -> Result<Self> {
        let simulator = simulated.then(|| Simulator::new(simulated_speed(config)));
        let wiring = match &config.link {
            Link::Gpio(link) => Wiring::Gpio(Rc::new(open_gpio(link, &config.file, simulator.as_ref())?)),
            Link::I2c(link) => Wiring::I2c(open_i2c(link, &config.file, simulator.as_ref())?),
        };
        let (path, display, backlight) = match &wiring {
            Wiring::Gpio(gpio) => (
                &gpio.chip.info().path,
                format!("e{}", gpio.pins.e),
                gpio.pins.backlight.map(|line| format!("line{line}")),
            ),
            Wiring::I2c(i2c) => (&i2c.path, format!("{:#04x}", i2c.address), None),
        };
        let node = (!simulated).then(|| path.clone());
        let (access, node_name, folder_name) = match &node {
            Some(node) => {
                let name = node.file_name().unwrap_or_default().to_string_lossy().into_owned();
                (access_of(node)?, name.clone(), format!("lcdctl-{name}"))
            }
            None => {
                let uid = rustix::process::geteuid().as_raw();
                (
                    Access { uid, gid: 0, mode: 0o600 },
                    simulated_node(&config.link),
                    format!("lcdctl-sim-{uid}"),
                )
            }
        };
        Ok(Self {
            clock: simulator
                .clone()
                .map_or_else(|| Box::new(SystemClock::default()) as Box<dyn Clock>, |clock| Box::new(clock)),
            backlight_name: format!("{node_name}-{}", backlight.as_ref().unwrap_or(&display)),
            name: format!("{node_name}-{display}"),
            light: open_light(config, &wiring, simulated),
            wiring,
            node,
            simulator,
            home: Home { name: folder_name, access, is_simulated: simulated },
        })
    }

    /// What 0.1.0 called this display's files, if that was something else.
    pub(super) fn former_name(&self) -> Option<String> {
        let (_, display) = self.name.strip_prefix("sim@")?.split_once('-')?;
        Some(format!("{PLAIN_SIMULATED_NODE}-{display}"))
    }

    /// Wired pins that another interface has. It reads the whole device tree, which takes a while.
    pub fn conflicts(&self) -> Vec<Conflict> {
        let Wiring::Gpio(gpio) = &self.wiring else { return Vec::new() };
        match device_tree_root(self.simulator.is_some()) {
            Some(root) if gpio.is_pi() => {
                conflicts(&gpio.pins.named(), &device_tree::owners(&root), &gpio.file)
            }
            _ => Vec::new(),
        }
    }

    /// A backpack sets its backlight with every byte, so it needs the setting from the start.
    pub(super) fn claim(&self, shine: Shine, power_on: Duration) -> Result<Claimed<'_>> {
        match &self.wiring {
            Wiring::Gpio(gpio) => gpio::claim(gpio, self.clock.as_ref()),
            Wiring::I2c(i2c) => i2c::claim(i2c, self.clock.as_ref(), shine.is_lit(), power_on),
        }
    }
}

fn open_light(config: &Config, wiring: &Wiring, simulated: bool) -> Box<dyn Light> {
    match wiring {
        Wiring::Gpio(gpio) if gpio.pins.backlight.is_some() => {
            Box::new(LineLight::new(Rc::clone(gpio), !simulated))
        }
        Wiring::I2c(i2c) if i2c.backpack.pins.backlight.is_some() => Box::new(PortLight),
        _ => Box::new(NoLight { reason: format!("{} wires no backlight", config.file) }),
    }
}

pub(super) fn conflicts_on_paper(config: &Config) -> Vec<Conflict> {
    let Link::Gpio(link) = &config.link else { return Vec::new() };
    let pins = link.header_pins().map(|pins| pins.named()).unwrap_or_default();
    device_tree_root(false)
        .map_or_else(Vec::new, |root| conflicts(&pins, &device_tree::owners(&root), &config.file))
}

/// A simulated module takes no pin of this machine's, so it has only a tree that it is given.
fn device_tree_root(simulated: bool) -> Option<PathBuf> {
    let machines =
        || device_tree::ROOTS.into_iter().map(PathBuf::from).find(|root| !simulated && root.is_dir());
    path_variable("LCDCTL_DEVICE_TREE").or_else(machines)
}

/// Tells simulated buses and chips apart. The usual ones have the plain name that 0.1.0 gave to all.
fn simulated_node(link: &Link) -> String {
    let node = match link {
        Link::I2c(i2c) => i2c.bus.to_str(),
        Link::Gpio(gpio) => gpio.chip.as_deref(),
    };
    match node.and_then(|node| node.rsplit('/').next()) {
        None | Some("i2c-1" | "gpiochip0") => PLAIN_SIMULATED_NODE.to_owned(),
        Some(label) if gpio::header::is_pi(label) => PLAIN_SIMULATED_NODE.to_owned(),
        Some(name) => {
            format!("sim@{}", name.chars().filter(char::is_ascii_alphanumeric).take(40).collect::<String>())
        }
    }
}

fn open_gpio(link: &GpioConfig, file: &str, simulator: Option<&Simulator>) -> Result<gpio::Wiring> {
    let chip = match simulator {
        Some(simulator) => simulator.chip(link.chip.as_deref(), link.line_names()),
        None => gpio::find_chip(link.chip.as_deref())?,
    };
    let pins = link.resolve(chip.as_ref())?;
    simulator.inspect(|simulator| simulator.wire(&pins, None));
    Ok(gpio::Wiring { chip, pins, file: file.to_owned() })
}

fn open_i2c(link: &I2cConfig, file: &str, simulator: Option<&Simulator>) -> Result<i2c::Wiring> {
    let (adapter, path, khz) = match simulator {
        Some(simulator) => {
            simulator.wire(&link.backpack.pins.map(|&bit| bit.into()), Some(link.backpack.expander));
            let khz = link.khz.unwrap_or(SAFE_KHZ);
            (simulator.adapter(link.address, khz), "the simulated bus".into(), khz)
        }
        None => {
            let (adapter, path) = i2c::LinuxAdapter::open(&link.bus)?;
            let khz = link.khz.or_else(|| i2c::clock_khz(&path)).unwrap_or(SAFE_KHZ);
            (Box::new(adapter) as Box<dyn i2c::Adapter>, path, khz)
        }
    };
    Ok(i2c::Wiring {
        adapter,
        path,
        address: link.address,
        backpack: link.backpack.clone(),
        khz,
        file: file.to_owned(),
    })
}

fn access_of(node: &Path) -> Result<Access> {
    let status = node.metadata().map_err(|reason| access::cannot_open(node, &reason))?;
    Ok(Access { uid: status.uid(), gid: status.gid(), mode: status.mode() })
}

/// As slow as the configuration allows, so that no wait is to spare; but no quicker than an HD44780U.
fn simulated_speed(config: &Config) -> Speed {
    let slowest = config.controller.kind.timing;
    let timing = if config.timing.busy_flag { slowest } else { config.timing };
    Speed {
        instruction_us: (timing.instruction.min(slowest.instruction).as_micros() as u64).max(37),
        clear_us: (timing.clear.min(slowest.clear).as_micros() as u64).max(1520),
    }
}
