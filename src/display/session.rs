//! A locked device and the folder that remembers it.

use std::path::Path;
use std::rc::Rc;

use anyhow::Result;

use super::Device;
use super::memory::Memory;
use crate::hd44780::Frame;
use crate::ipc::{Folder, Lease, Lock, PressRouter};

pub struct Session {
    pub device: Rc<Device>,
    pub(super) folder: Rc<Folder>,
    /// The simulated module did not exist until now.
    pub(super) was_just_powered: bool,
    _lock: Lock,
}

impl Session {
    /// `known` is the folder of an earlier session.
    pub(super) fn open(
        device: Rc<Device>,
        known: Option<&Rc<Folder>>,
        state_folder: Option<&Path>,
    ) -> Result<Self> {
        if let Some(node) = &device.node {
            let _lock = Lock::take(node)?;
            // Another process may have moved the screen to a better place, or someone removed it.
            let folder = match known.filter(|folder| folder.has(&device.screen_file())) {
                Some(folder) => Rc::clone(folder),
                None => Rc::new(Folder::establish(&device.folder_spec, state_folder)?),
            };
            return Ok(Self { folder, device, was_just_powered: false, _lock });
        }
        // A simulated module has no node, so its folder is locked instead.
        let folder = Rc::new(Folder::establish(&device.folder_spec, state_folder)?);
        let mut session = Self { _lock: Lock::take(&folder.path)?, device, folder, was_just_powered: false };
        if let Some(simulator) = &session.device.simulator {
            let saved = session
                .folder
                .read(&session.module_file())
                .ok()
                .and_then(|bytes| serde_json::from_slice(&bytes).ok());
            session.was_just_powered = !saved.is_some_and(|saved| simulator.resume(saved));
            simulator.set_backlight_held(Lease::is_taken(&session.folder, &session.hold_lease()));
        }
        Ok(session)
    }

    pub fn folder_path(&self) -> &Path {
        &self.folder.path
    }

    /// Keeps a simulated module for the next call, and turns its complaints into a failure.
    pub(super) fn finish<T>(&self, result: Result<T>) -> Result<T> {
        let Some(simulator) = &self.device.simulator else { return result };
        self.folder.write(&self.module_file(), &serde_json::to_vec(&simulator.state())?)?;
        simulator.check().and(result)
    }

    /// The way to the display's listeners.
    pub(super) fn router(&self) -> PressRouter {
        self.device.router(Rc::clone(&self.folder))
    }

    /// Removes the lease and the pipe of the overlay `id`, after which it is neither shown nor answered.
    pub(super) fn remove_overlay_files(&self, id: u32) {
        self.folder.remove(&self.device.overlay_lease(id));
        self.router().remove_dialog(id);
    }

    pub(super) fn glass(&self, memory: &Memory) -> Option<Frame> {
        Some(self.device.simulator.as_ref()?.frame(&memory.screen.geometry, &memory.frame))
    }

    pub(super) fn lease_light(&self) -> Result<Option<Lease>> {
        self.device.simulator.as_ref().map(|_| Lease::take(&self.folder, self.hold_lease())).transpose()
    }

    fn module_file(&self) -> String {
        format!("{}.module", self.device.name)
    }

    /// Stands in for the kernel's record of who has a simulated backlight line.
    fn hold_lease(&self) -> String {
        format!("{}.hold", self.device.backlight_name)
    }
}
