//! A locked device and the folder that remembers it.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

use super::Device;
use crate::ipc::{Folder, Lease, LockFile, Locks, PressRouter};

/// A device that is locked until this is dropped.
pub struct Session {
    pub device: Rc<Device>,
    pub folder: Rc<Folder>,
    /// The device's other folders whose files have just been taken over. The glass may show any of their screens.
    pub joined: Vec<PathBuf>,
    /// The module did not have power until now.
    pub(super) was_just_powered: bool,
    /// The ID of an overlay whose lease this process is known to have, so that nobody need ask about it.
    pub(super) own_overlay: Cell<Option<u32>>,
    // The fields are dropped in this order, which is the reverse of that in which the locks were taken.
    _folder_lock: Locks,
    _node_locks: Locks,
}

impl Session {
    /// Locks the device, waiting for up to `lock_wait`. `chosen` is a folder that the user named.
    pub(super) fn open(device: Rc<Device>, chosen: Option<&Path>, lock_wait: Duration) -> Result<Self> {
        let _node_locks = device.lock_nodes(lock_wait)?;
        let (folder, lock, others) = match chosen {
            Some(path) => (Folder::establish_at(path)?.into(), LockFile::open(path)?, Vec::new()),
            None => device.find_folders()?,
        };
        // The folder is locked too, since a container has device nodes of its own and shares only this with its host.
        let _folder_lock = Locks::take(&[lock], lock_wait)?;
        let mut joined = Vec::new();
        for other in others {
            if folder.take_over(&other)? {
                joined.push(other.path);
            }
        }
        let was_just_powered = device.kernel.load_hardware(&folder, &device.names)?;
        Ok(Self {
            device,
            folder,
            joined,
            was_just_powered,
            own_overlay: Cell::default(),
            _folder_lock,
            _node_locks,
        })
    }

    /// Ends the moving of pins, which gave `result`. A misuse of the hardware is the better error.
    pub(super) fn finish<T>(&self, result: Result<T>) -> Result<T> {
        self.device.kernel.save_hardware(&self.folder, &self.device.names).and(result)
    }

    pub fn router(&self) -> Result<PressRouter> {
        self.device.router(Rc::clone(&self.folder))
    }

    /// Makes sure that `lease` is this process's lease of the overlay `id`, and takes it anew if it has been lost.
    pub fn hold_overlay_lease(&self, id: u32, lease: &mut Option<Lease>) -> Result<()> {
        if !lease.as_ref().is_some_and(Lease::exists) {
            *lease = Some(Lease::take(&self.folder, self.device.overlay_lease(id))?);
        }
        self.own_overlay.set(Some(id));
        Ok(())
    }

    /// Removes the lease and the pipe of the overlay `id`, after which it is neither shown nor answered.
    pub fn remove_overlay_files(&self, id: u32) {
        self.folder.remove(&self.device.overlay_lease(id));
        if let Ok(router) = self.router() {
            router.remove_dialog(id);
        }
    }
}
