//! The remembered screen, and its files.
//!
//! Later releases must open these files: give a new field a default, or raise [`VERSION`] and
//! migrate. `tests/fixtures` keeps a sample of each version.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::ErrorKind;
use std::sync::OnceLock;
use std::time::Duration;

use anyhow::{Result, ensure};
use rustix::time::{ClockId, clock_gettime};
use serde::{Deserialize, Serialize};
use tracing::warn;

use super::folder::Folder;
use super::{Device, Lease, Wiring};
use crate::config::{Config, LightDriver};
use crate::hd44780::{Frame, Geometry};
use crate::screen::{Backlight, Screen};

const VERSION: u32 = 1;
pub const REVISION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub struct Memory {
    pub version: u32,
    /// Counts additions that older releases can ignore. 0.1.0 wrote none.
    #[serde(default)]
    pub revision: u32,
    /// The kernel's boot ID.
    pub boot: String,
    /// See [`setup`].
    pub setup: u64,
    /// False from before the first pin moves until after the last.
    pub finished: bool,
    /// Since boot.
    pub refreshed_ms: u64,
    /// Refreshes by the clock since the last thorough one.
    #[serde(default)]
    pub routine_refreshes: u8,
    /// The light failed when it was last set, and that has been reported.
    #[serde(default)]
    pub light_has_failed: bool,
    pub screen: Screen,
    /// What the module holds, if `finished`.
    pub frame: Frame,
}

impl Memory {
    pub fn blank(geometry: Geometry) -> Self {
        let (screen, frame) = (Screen::new(geometry), Frame::cleared(&geometry));
        Self {
            version: VERSION,
            revision: REVISION,
            boot: this_boot(),
            setup: 0,
            finished: false,
            refreshed_ms: 0,
            routine_refreshes: 0,
            light_has_failed: false,
            screen,
            frame,
        }
    }

    /// The screen as it stands now, fitted to `geometry`. A damaged file is a warning, and no memory.
    pub fn load(folder: &Folder, device: &Device, geometry: &Geometry) -> Option<Self> {
        let name = screen_file(device);
        let parsed = match folder.read(&name) {
            Err(reason) if reason.kind() == ErrorKind::NotFound => {
                Ok(Self::under_former_name(folder, device)?)
            }
            read => read.map_err(Into::into).and_then(|bytes| Self::parse(&bytes)),
        };
        let path = || folder.path.join(&name);
        let mut memory = (parsed.inspect_err(|fault| {
            warn!("{} is damaged, so the display starts afresh: {fault}", path().display())
        }))
        .ok()?;
        if memory.screen.geometry != *geometry {
            (memory.screen, memory.frame, memory.finished) =
                (memory.screen.resized(*geometry), Frame::cleared(geometry), false);
        }
        memory.screen.backlight = load_backlight(folder, device).unwrap_or(memory.screen.backlight);
        let now_ms = since_boot().as_millis() as u64;
        memory.screen.covers.retain(|cover| {
            let lease = cover_lease(device, cover.id);
            let is_alive = now_ms < cover.until_ms && Lease::is_held(folder, &lease);
            if !is_alive {
                folder.remove(&lease);
            }
            is_alive
        });
        Some(memory)
    }

    /// Only a file that 0.1.0 wrote: a later one under that name is another display's.
    fn under_former_name(folder: &Folder, device: &Device) -> Option<Self> {
        let bytes = folder.read(&format!("{}.json", device.former_name()?)).ok()?;
        Self::parse(&bytes)
            .ok()
            .filter(|memory| memory.revision == 0)
            .map(|memory| Self { finished: false, ..memory })
    }

    fn parse(bytes: &[u8]) -> Result<Self> {
        let memory: Self = serde_json::from_slice(bytes)?;
        ensure!(memory.version == VERSION, "its format is version {}, not {VERSION}", memory.version);
        ensure!(
            memory.screen.is_sound() && memory.frame.fits(&memory.screen.geometry),
            "its parts do not fit together"
        );
        Ok(memory)
    }

    pub fn save(&self, folder: &Folder, device: &Device) -> Result<()> {
        folder.write(&screen_file(device), &serde_json::to_vec(self)?)?;
        // Written only on a change, because `hold` wakes for it.
        if !self.finished && load_backlight(folder, device) != Some(self.screen.backlight) {
            folder.write(&backlight_file(device), &serde_json::to_vec(&self.screen.backlight)?)?;
        }
        Ok(())
    }

    /// Takes back an update that failed. The module may show a part of it, so it stays unfinished.
    pub fn restore(former: Option<Self>, folder: &Folder, device: &Device) -> Result<()> {
        match former {
            Some(former) => Self { finished: false, ..former }.save(folder, device)?,
            None => folder.remove(&screen_file(device)),
        }
        Ok(())
    }

    /// Time since the last refresh. One that lies in the future counts as long ago.
    pub fn age(&self, now: Duration) -> Duration {
        now.checked_sub(Duration::from_millis(self.refreshed_ms)).unwrap_or(Duration::MAX)
    }
}

fn screen_file(device: &Device) -> String {
    format!("{}.json", device.name)
}

/// The setting has a file of its own because two displays can share one backlight line.
pub fn backlight_file(device: &Device) -> String {
    format!("{}.backlight", device.backlight_name)
}

fn load_backlight(folder: &Folder, device: &Device) -> Option<Backlight> {
    let backlight: Backlight = serde_json::from_slice(&folder.read(&backlight_file(device)).ok()?).ok()?;
    backlight.is_sound().then_some(backlight)
}

pub fn cover_lease(device: &Device, id: u32) -> String {
    format!("{}.cover-{id}", device.name)
}

/// A digest of all that decides what the module holds. Another build's may differ, which costs one refresh.
pub fn setup(config: &Config, device: &Device) -> u64 {
    let mut hasher = DefaultHasher::new();
    (config.geometry, config.controller, config.rom, config.timing).hash(&mut hasher);
    match &device.wiring {
        Wiring::Gpio(gpio) => gpio.pins.hash(&mut hasher),
        Wiring::I2c(chip, backpack) => (backpack, chip.khz).hash(&mut hasher),
    }
    match &config.light {
        LightDriver::Wired => {}
        LightDriver::Chip { lamps, .. } => {
            lamps.iter().for_each(|lamp| (lamp.chip.name, lamp.address).hash(&mut hasher))
        }
        LightDriver::Pwm(channel) => channel.hash(&mut hasher),
    }
    hasher.finish()
}

/// A clock that every process shares and that nobody sets.
pub fn since_boot() -> Duration {
    Duration::try_from(clock_gettime(ClockId::Boottime)).unwrap_or_default()
}

pub fn this_boot() -> String {
    static ID: OnceLock<String> = OnceLock::new();
    ID.get_or_init(|| {
        std::fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default().trim().to_owned()
    })
    .clone()
}
