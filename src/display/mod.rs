//! The transaction: lock the device, load the screen, edit it, paint the difference, save, unlock.

mod device;
mod dimmer;
mod folder;
mod lease;
mod lock;
mod memory;
mod session;
#[cfg(test)]
mod tests;
mod transaction;

use std::path::PathBuf;

use anyhow::Result;

pub use device::{Device, Wiring};
pub use lease::Lease;
pub use memory::since_boot;
pub use session::Session;
pub use transaction::{Outcome, Repair};

use self::dimmer::Holding;
use self::folder::Folder;
use self::memory::Memory;
use crate::bus::gpio::conflict::Conflict;
use crate::charset;
use crate::config::Config;
use crate::hd44780::{Driver, Frame};
use crate::preview::Picture;
use crate::screen::Screen;

/// One display. Between calls it holds neither the lock nor the bus.
pub struct Display {
    pub config: Config,
    pub simulated: bool,
    /// Overrides the folder of the remembered screen.
    state_folder: Option<PathBuf>,
    /// Present in `lcdctl hold` alone.
    holding: Option<Holding>,
    pins_were_checked: bool,
}

impl Display {
    pub fn new(config: Config, simulated: bool, state_folder: Option<PathBuf>) -> Self {
        Self { config, simulated, state_folder, holding: None, pins_were_checked: false }
    }

    pub fn device(&self) -> Result<Device> {
        Device::open(&self.config, self.simulated)
    }

    /// Configured pins that another interface has. Without the right to open the chip, it goes by
    /// the file's own numbers.
    pub fn conflicts(&self) -> Vec<Conflict> {
        self.device().map_or_else(|_| device::conflicts_on_paper(&self.config), |device| device.conflicts())
    }

    /// Opens and locks the device, until the session is dropped.
    pub fn session(&self) -> Result<Session> {
        Session::open(self.device()?, self.state_folder.as_deref())
    }

    /// Applies `edit` and shows the result. If anything fails, the remembered screen stays as it was.
    pub fn update(&mut self, repair: Repair, edit: impl FnOnce(&mut Screen)) -> Result<Outcome> {
        Ok(self.transact(&self.session()?, repair, edit, |_, _| Ok(()))?.0)
    }

    /// As [`Self::update`], under a lock that the caller has and wants to keep.
    pub fn update_in(&mut self, session: &Session, edit: impl FnOnce(&mut Screen)) -> Result<Outcome> {
        Ok(self.transact(session, Repair::WhenDue, edit, |_, _| Ok(()))?.0)
    }

    /// Runs `probe` on the module, which should hold the frame that `probe` is given.
    pub fn inspect<T>(
        &mut self,
        repair: Repair,
        probe: impl FnOnce(&mut Driver, &Frame) -> Result<T>,
    ) -> Result<(Outcome, T)> {
        self.transact(&self.session()?, repair, |_| {}, probe)
    }

    /// From the next update on, keeps the backlight line between updates; or stops doing so.
    pub fn hold_backlight(&mut self, hold: bool) {
        self.holding = hold.then(Holding::default);
    }

    /// The remembered screen. It takes no lock and moves no pin.
    pub fn remembered(&self) -> Result<(Screen, Picture)> {
        let device = self.device()?;
        let folder = Folder::find(&device, self.state_folder.as_deref());
        let memory = folder.and_then(|folder| Memory::load(&folder, &device, &self.config.geometry));
        let Memory { screen, frame, .. } = memory.unwrap_or_else(|| Memory::blank(self.config.geometry));
        let picture = self.picture(&charset::frame(&screen, self.config.rom, &frame), &screen);
        Ok((screen, picture))
    }

    pub fn picture(&self, frame: &Frame, screen: &Screen) -> Picture {
        Picture::new(frame, screen, self.config.rom, self.config.tint)
    }
}
