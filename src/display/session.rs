//! A locked device and the folder that remembers it.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::Device;
use crate::ipc::{Folder, FolderChoice, Locks, PressRouter};

/// How long a search for the device's folder holds good. A page that scrolls is updated several times as often.
const SEARCH_HOLDS_FOR: Duration = Duration::from_secs(1);

/// A device that is locked until this is dropped.
pub struct Session {
    pub device: Rc<Device>,
    pub folder: Rc<Folder>,
    /// The device's other folders whose files have just been taken over. The glass may show any of their screens.
    pub joined: Vec<PathBuf>,
    /// The module did not have power until now.
    pub(super) was_just_powered: bool,
    // The fields are dropped in this order, which is the reverse of that in which the locks were taken.
    _folder_lock: Locks,
    _node_locks: Option<Locks>,
}

impl Session {
    /// Locks the device, waiting for up to `lock_wait`. `chosen` is a folder that the user named.
    pub(super) fn open(device: Rc<Device>, chosen: Option<&Path>, lock_wait: Duration) -> Result<Self> {
        let lock = |paths: &[&Path]| Locks::take(paths, lock_wait);
        let _node_locks =
            device.node.path.as_ref().map(|_| lock(&device.link.nodes_to_lock())).transpose()?;
        let (folder, others) = match chosen {
            Some(path) => (Folder::establish_at(path)?.into(), Vec::new()),
            None => find_folders(&device)?,
        };
        // The folder is locked too, since a container has device nodes of its own and shares only this with its host.
        let _folder_lock = lock(&[&folder.path])?;
        let mut joined = Vec::new();
        for other in others {
            if folder.take_over(&other)? {
                joined.push(other.path);
            }
        }
        let was_just_powered = device.kernel.load_hardware(&folder, &device.names);
        Ok(Self { device, folder, joined, was_just_powered, _folder_lock, _node_locks })
    }

    /// Ends the moving of pins, which gave `result`. A misuse of the hardware is the better error.
    pub(super) fn finish<T>(&self, result: Result<T>) -> Result<T> {
        self.device.kernel.save_hardware(&self.folder, &self.device.names).and(result)
    }

    /// The way to the display's listeners.
    pub(super) fn router(&self) -> Result<PressRouter> {
        self.device.router(Rc::clone(&self.folder))
    }

    /// Removes the lease and the pipe of the overlay `id`, after which it is neither shown nor answered.
    pub(super) fn remove_overlay_files(&self, id: u32) {
        self.folder.remove(&self.device.overlay_lease(id));
        if let Ok(router) = self.router() {
            router.remove_dialog(id);
        }
    }
}

/// The device's folder, and its others. A folder that was found a moment ago serves again while it has the screen.
fn find_folders(device: &Device) -> Result<(Rc<Folder>, Vec<Folder>)> {
    let mut last_search = device.last_search.borrow_mut();
    if let Some((at, folder)) = &*last_search {
        if at.elapsed() < SEARCH_HOLDS_FOR && folder.has(&device.screen_file()) {
            return Ok((Rc::clone(folder), Vec::new()));
        }
    }
    let FolderChoice { folder, others } = device.folder_spec()?.establish()?;
    let (_, folder) = last_search.insert((Instant::now(), folder.into()));
    Ok((Rc::clone(folder), others))
}
