//! A locked device and the folder that remembers it.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::Device;
use crate::ipc::{Folder, FoundFolders, Lease, LockFile, Locks, PressRouter, SearchStamp};

/// How often, at most, a long-running process asks whether the device has got another folder.
const CHECK_PERIOD: Duration = Duration::from_secs(1);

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
        let mut kept_open = device.kept_open.borrow_mut();
        let _node_locks = Locks::take(kept_open.nodes(&device)?, lock_wait)?;
        let (folder, lock, others) = match chosen {
            Some(path) => (Folder::establish_at(path)?.into(), LockFile::open(path)?, Vec::new()),
            None => kept_open.folders(&device)?,
        };
        drop(kept_open);
        // The folder is locked too, since a container has device nodes of its own and shares only this with its host.
        let _folder_lock = Locks::take(&[lock], lock_wait)?;
        let mut joined = Vec::new();
        for other in others {
            if folder.take_over(&other)? {
                joined.push(other.path);
            }
        }
        let was_just_powered = device.kernel.load_hardware(&folder, &device.names);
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

    /// The way to the display's listeners.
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

/// What a device's sessions keep open from one to the next, since a page that scrolls has several each second.
#[derive(Default)]
pub struct KeptOpen {
    nodes: Vec<Rc<LockFile>>,
    last_search: Option<Search>,
}

/// What a search for the device's folder has found.
struct Search {
    folder: Rc<Folder>,
    lock: Rc<LockFile>,
    /// How things stood before it, if it found no other folder. Any other could get files without changing that.
    stamp: Option<SearchStamp>,
    checked_at: Instant,
}

impl KeptOpen {
    /// The nodes to lock. A simulated device has none.
    fn nodes(&mut self, device: &Device) -> Result<&[Rc<LockFile>]> {
        if self.nodes.is_empty() && device.node.path.is_some() {
            self.nodes =
                device.link.nodes_to_lock().into_iter().map(LockFile::open).collect::<Result<_>>()?;
        }
        Ok(&self.nodes)
    }

    /// The device's folder and its lock, and its other folders. It searches only if that may find something new.
    fn folders(&mut self, device: &Device) -> Result<(Rc<Folder>, Rc<LockFile>, Vec<Folder>)> {
        let screen = device.screen_file();
        if let Some(last) = self.last_search.as_mut().filter(|last| last.folder.has(&screen)) {
            if last.holds_good(device)? {
                return Ok((Rc::clone(&last.folder), Rc::clone(&last.lock), Vec::new()));
            }
        }
        let spec = device.folder_spec()?;
        let stamp = spec.stamp();
        let FoundFolders { folder, others } = spec.establish(&screen)?;
        let search = self.last_search.insert(Search {
            lock: LockFile::open(&folder.path)?,
            folder: folder.into(),
            stamp: others.is_empty().then_some(stamp),
            checked_at: Instant::now(),
        });
        Ok((Rc::clone(&search.folder), Rc::clone(&search.lock), others))
    }
}

impl Search {
    fn holds_good(&mut self, device: &Device) -> Result<bool> {
        if self.checked_at.elapsed() < CHECK_PERIOD {
            return Ok(true);
        }
        let is_unchanged = self.stamp == Some(device.folder_spec()?.stamp());
        if is_unchanged {
            self.checked_at = Instant::now();
        }
        Ok(is_unchanged)
    }
}
