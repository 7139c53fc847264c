//! The opened display, and the names under which it is remembered.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

use super::{Wiring, simulated};
use crate::bus::{Claimed, Clock, SystemClock, access, gpio, i2c};
use crate::buttons::ButtonLines;
use crate::config::Config;
use crate::ipc::{Access, Folder, FolderSpec, Lease, PressRouter};
use crate::light::Light;
use crate::screen::LightOutput;
use crate::screen::Overlay;
use crate::sim::Simulator;

pub struct Device {
    pub wiring: Wiring,
    pub light: Box<dyn Light>,
    /// `None` under the simulator.
    pub node: Option<PathBuf>,
    pub(super) simulator: Option<Simulator>,
    pub(super) clock: Rc<dyn Clock>,
    pub(super) folder_spec: FolderSpec,
    /// Tells this display from others: by its E line, or its I2C address.
    pub(super) name: String,
    pub(super) backlight_name: String,
}

impl Device {
    /// Moves no pin.
    pub(super) fn open(config: &Config, is_simulated: bool) -> Result<Self> {
        let simulator = is_simulated.then(|| simulated::board(config)).transpose()?;
        let clock: Rc<dyn Clock> = match &simulator {
            Some(simulator) => Rc::new(simulator.clone()),
            None => Rc::new(SystemClock::default()),
        };
        let wiring = Wiring::open(config, simulator.as_ref())?;
        let (path, display, backlight) = match &wiring {
            Wiring::Gpio(gpio) => (
                &gpio.chip.info().path,
                format!("e{}", gpio.pins.e),
                gpio.pins.backlight.map(|line| format!("line{line}")),
            ),
            Wiring::I2c(chip, _) => (&chip.path, format!("{:#04x}", chip.address), None),
        };
        let node = (!is_simulated).then(|| path.clone());
        let (node_name, folder_spec) = match &node {
            Some(node) => {
                let name = node.file_name().unwrap_or_default().to_string_lossy().into_owned();
                let folder_spec = FolderSpec {
                    name: format!("lcdctl-{name}"),
                    access: access_of(node)?,
                    parents: ["/run/lcdctl", "/run/lock", "/dev/shm"].map(PathBuf::from).into(),
                };
                (name, folder_spec)
            }
            None => {
                let uid = rustix::process::geteuid().as_raw();
                let access = Access { uid, gid: 0, mode: 0o600 };
                (
                    simulated::node(&config.link),
                    FolderSpec {
                        name: format!("lcdctl-sim-{uid}"),
                        access,
                        parents: vec!["/dev/shm".into(), std::env::temp_dir()],
                    },
                )
            }
        };
        Ok(Self {
            backlight_name: format!("{node_name}-{}", backlight.as_ref().unwrap_or(&display)),
            name: format!("{node_name}-{display}"),
            light: wiring.light(config, simulator.as_ref(), &clock),
            wiring,
            node,
            simulator,
            clock,
            folder_spec,
        })
    }

    /// The name of the file that holds the screen.
    pub(super) fn screen_file(&self) -> String {
        format!("{}.json", self.name)
    }

    /// The name of the file that holds the backlight's setting. Two displays that share a light share it.
    pub(super) fn backlight_file(&self) -> String {
        format!("{}.backlight", self.backlight_name)
    }

    /// The name of the lease that the owner of the overlay `id` holds.
    pub(super) fn overlay_lease(&self, id: u32) -> String {
        format!("{}.cover-{id}", self.name)
    }

    /// The name of the lease that all long-running processes share.
    pub(super) fn running_lease(&self) -> String {
        format!("{}.running", self.name)
    }

    /// The name of the lease that the reader of the wired buttons holds.
    pub(super) fn buttons_lease(&self) -> String {
        format!("{}.buttons", self.name)
    }

    /// Whether `overlay` has time left, and its owner is still there.
    pub(super) fn is_alive(&self, overlay: &Overlay, folder: &Folder) -> bool {
        crate::os::now_ms() < overlay.until_ms && Lease::is_taken(folder, &self.overlay_lease(overlay.id))
    }

    /// The way to this display's listeners in `folder`.
    pub(super) fn router(&self, folder: Rc<Folder>) -> PressRouter {
        // A device with no node belongs to whoever may write to its folder.
        let usual = self.folder_spec.access;
        let access = if self.node.is_none() { folder.access().unwrap_or(usual) } else { usual };
        PressRouter { folder, prefix: format!("{}.listener-", self.name), access }
    }

    /// What 0.1.0 called this display's files, if that was something else.
    pub(super) fn former_name(&self) -> Option<String> {
        let (_, display) = self.name.strip_prefix("sim@")?.split_once('-')?;
        Some(format!("{}-{display}", simulated::PLAIN_NODE))
    }

    /// A backpack sets its lights with every byte, so it needs the setting from the start.
    pub(super) fn claim(&self, output: LightOutput, power_on: Duration) -> Result<Claimed<'_>> {
        let clock = self.clock.as_ref();
        match &self.wiring {
            Wiring::Gpio(gpio) => gpio::claim(gpio, clock),
            Wiring::I2c(chip, Some(backpack)) => {
                i2c::strobes::claim(chip, backpack, clock, output.switches(), power_on)
            }
            Wiring::I2c(chip, None) => Ok(i2c::direct::claim(chip, clock)),
        }
    }
}

type ResolvedButtons = (Box<dyn gpio::Chip>, ButtonLines<u32>);

/// The chip and the offsets of the `[buttons]` table, if there is one. It claims nothing.
pub fn button_lines(config: &Config, device: &Device) -> Result<Option<ResolvedButtons>> {
    let Some(buttons) = &config.buttons else { return Ok(None) };
    let chip = match &device.simulator {
        Some(simulator) => simulator.chip(buttons.chip.as_deref(), buttons.line_names()),
        None => gpio::find_chip(buttons.chip.as_deref())?,
    };
    let taken: Vec<u32> = match &device.wiring {
        Wiring::Gpio(display) if device.node.as_ref() == Some(&chip.info().path) => {
            display.pins.wired().map(|(_, &line)| line).collect()
        }
        _ => Vec::new(),
    };
    let lines = buttons.resolve(chip.as_ref(), &taken)?;
    Ok(Some((chip, lines)))
}

fn access_of(node: &Path) -> Result<Access> {
    let status = node.metadata().map_err(|reason| access::cannot_open(node, &reason))?;
    Ok(Access { uid: status.uid(), gid: status.gid(), mode: status.mode() })
}
