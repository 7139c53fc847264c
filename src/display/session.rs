//! A locked device and the folder that remembers it.

use std::os::fd::OwnedFd;
use std::path::Path;
use std::rc::Rc;

use anyhow::Result;

use super::folder::Folder;
use super::lease::Lease;
use super::lock::lock;
use super::{Device, store};

pub struct Session {
    pub device: Rc<Device>,
    pub(super) folder: Rc<Folder>,
    /// The simulated module did not exist until now.
    pub(super) just_powered: bool,
    _lock: OwnedFd,
}

impl Session {
    /// `known` is the folder of an earlier session.
    pub(super) fn open(
        device: Rc<Device>,
        known: Option<Rc<Folder>>,
        state_folder: Option<&Path>,
    ) -> Result<Self> {
        if let Some(node) = &device.node {
            let _lock = lock(node)?;
            // Another process may have moved the screen to a better place, or someone removed it.
            let folder = match known.filter(|folder| folder.has(&store::screen_file(&device))) {
                Some(folder) => folder,
                None => Rc::new(Folder::establish(&device.home, state_folder)?),
            };
            return Ok(Self { folder, device, just_powered: false, _lock });
        }
        // A simulated module has no node, so its folder is locked instead.
        let folder = Rc::new(Folder::establish(&device.home, state_folder)?);
        let mut session = Self { _lock: lock(&folder.path)?, device, folder, just_powered: false };
        if let Some(simulator) = &session.device.simulator {
            let saved = session
                .folder
                .read(&session.module_file())
                .ok()
                .and_then(|bytes| serde_json::from_slice(&bytes).ok());
            session.just_powered = !saved.is_some_and(|saved| simulator.resume(saved));
            simulator.set_backlight_held(Lease::is_held(&session.folder, &session.hold_lease()));
        }
        Ok(session)
    }

    pub fn folder_path(&self) -> &Path {
        &self.folder.path
    }

    /// Keeps a simulated module for the next call, and turns its complaints into a failure.
    pub(super) fn settle<T>(&self, result: Result<T>) -> Result<T> {
        let Some(simulator) = &self.device.simulator else { return result };
        self.folder.write(&self.module_file(), &serde_json::to_vec(&simulator.state())?)?;
        simulator.check().and(result)
    }

    /// Keeps the cover or flash `id` alive for as long as this process has the lease.
    pub fn lease_cover(&self, id: u32) -> Result<Lease> {
        Lease::take(&self.folder, &store::cover_lease(&self.device, id))
    }

    /// Says that a long-running process is there, and under the simulator that it has the backlight line.
    pub(super) fn lease_duty(&self, holds_the_light: bool) -> Result<Vec<Lease>> {
        let mut leases = vec![Lease::share(&self.folder, &store::running_lease(&self.device))?];
        if holds_the_light && self.device.simulator.is_some() {
            leases.push(Lease::take(&self.folder, &self.hold_lease())?);
        }
        Ok(leases)
    }

    fn module_file(&self) -> String {
        format!("{}.module", self.device.name)
    }

    /// Stands in for the kernel's record of who has a simulated backlight line.
    fn hold_lease(&self) -> String {
        format!("{}.hold", self.device.backlight_name)
    }
}
