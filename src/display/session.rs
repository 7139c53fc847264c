//! A locked device and the folder that remembers it.

use std::path::Path;
use std::rc::Rc;

use anyhow::Result;

use super::Device;
use crate::ipc::{Folder, Locks, PressRouter};

/// A device that is locked until this is dropped.
pub struct Session {
    pub device: Rc<Device>,
    pub folder: Rc<Folder>,
    /// The module did not have power until now.
    pub(super) was_just_powered: bool,
    // The fields are dropped in this order, which is the reverse of that in which the locks were taken.
    _folder_lock: Locks,
    _node_locks: Option<Locks>,
}

impl Session {
    /// Locks the device. `known` is the folder of an earlier session, and `chosen` one that the user named.
    pub(super) fn open(
        device: Rc<Device>,
        known: Option<&Rc<Folder>>,
        chosen: Option<&Path>,
    ) -> Result<Self> {
        let _node_locks =
            device.node.path.as_ref().map(|_| Locks::take(&device.link.nodes_to_lock())).transpose()?;
        // Another process may have moved the screen to a better place, or someone may have removed it.
        let folder = match known.filter(|folder| folder.has(&device.screen_file())) {
            Some(folder) => Rc::clone(folder),
            None => Rc::new(Folder::establish(&device.node.folder, chosen)?),
        };
        // The folder is locked too, since a container has device nodes of its own and shares only this with its host.
        let _folder_lock = Locks::take(&[&folder.path])?;
        let was_just_powered = device.kernel.load_hardware(&folder, &device.names);
        Ok(Self { device, folder, was_just_powered, _folder_lock, _node_locks })
    }

    /// Ends the moving of pins, which gave `result`. A misuse of the hardware is the better error.
    pub(super) fn finish<T>(&self, result: Result<T>) -> Result<T> {
        self.device.kernel.save_hardware(&self.folder, &self.device.names).and(result)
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
}
