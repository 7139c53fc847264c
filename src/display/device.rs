//! The opened display, and the names under which it is remembered.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

use super::folder_cache::FolderCache;
use super::kernel::{self, DeviceNames, DeviceNode, Kernel};
use super::link::{self, Link};
use super::memory;
use crate::config::Config;
use crate::content::screen::Overlay;
use crate::hardware::bus::Clock;
use crate::hardware::light::Light;
use crate::ipc::{Folder, FolderSpec, Lease, LockFile, Locks, PressRouter};

/// A display's opened hardware.
pub struct Device {
    pub link: Box<dyn Link>,
    pub light: Box<dyn Light>,
    pub node: DeviceNode,
    pub kernel: Rc<dyn Kernel>,
    pub(super) clock: Rc<dyn Clock>,
    pub names: DeviceNames,
    /// The digest of its configuration; see [`memory::setup`].
    pub(super) setup: u64,
    /// The nodes to lock, which stay open from the first session on.
    lock_files: RefCell<Vec<Rc<LockFile>>>,
    folder_cache: RefCell<Option<FolderCache>>,
}

impl Device {
    /// Opens the kernel, the link and the light. It moves no pin.
    pub(super) fn open(config: &Config) -> Result<Self> {
        let kernel = kernel::open(config)?;
        let link = link::open(config, kernel.as_ref())?;
        let node = kernel.node(link.node());
        let light = link::open_light(config, link.as_ref(), kernel.as_ref());
        let [display, light_name] =
            [link.name(), link.light_name()].map(|name| format!("{}-{name}", node.name));
        Ok(Self {
            names: DeviceNames { display, light: light_name },
            setup: memory::setup(config, link.as_ref()),
            lock_files: RefCell::default(),
            folder_cache: RefCell::default(),
            clock: kernel.clock(),
            link,
            light,
            node,
            kernel,
        })
    }

    /// What its folder is called, where that may be, and who may enter it now.
    pub fn folder_spec(&self) -> Result<FolderSpec> {
        self.kernel.folder_spec(self.link.node())
    }

    /// Locks the device's nodes. A simulated device has none.
    pub(super) fn lock_nodes(&self, longest_wait: Duration) -> Result<Locks> {
        let mut files = self.lock_files.borrow_mut();
        if files.is_empty() && self.node.path.is_some() {
            *files = self.link.nodes_to_lock().into_iter().map(LockFile::open).collect::<Result<_>>()?;
        }
        Locks::take(&files, longest_wait)
    }

    /// The device's folder, that folder's lock, and the device's other folders. Call it with the nodes locked.
    pub(super) fn find_folders(&self) -> Result<(Rc<Folder>, Rc<LockFile>, Vec<Folder>)> {
        let (mut cache, screen) = (self.folder_cache.borrow_mut(), self.screen_file());
        if let Some(last) = cache.as_mut() {
            if last.is_fresh(&screen, || self.folder_spec())? {
                return Ok((Rc::clone(&last.folder), Rc::clone(&last.lock), Vec::new()));
            }
        }
        let (found, others) = FolderCache::search(&self.folder_spec()?, &screen)?;
        let found = cache.insert(found);
        Ok((Rc::clone(&found.folder), Rc::clone(&found.lock), others))
    }

    pub(super) fn screen_file(&self) -> String {
        format!("{}.json", self.names.display)
    }

    pub(super) fn posts_file(&self) -> String {
        format!("{}.posts", self.names.display)
    }

    /// The name of the file that holds the backlight's setting. Two displays that share a light share it.
    pub(super) fn backlight_file(&self) -> String {
        format!("{}.backlight", self.names.light)
    }

    /// The name of the lease that the owner of the overlay `id` holds.
    pub(super) fn overlay_lease(&self, id: u32) -> String {
        format!("{}.cover-{id}", self.names.display)
    }

    /// The name of the lease that all long-running processes share.
    pub(super) fn running_lease(&self) -> String {
        format!("{}.running", self.names.display)
    }

    /// Whether the process that owns `overlay` has ended.
    pub(super) fn has_lost_owner(&self, overlay: &Overlay, folder: &Folder) -> bool {
        !Lease::is_taken(folder, &self.overlay_lease(overlay.id))
    }

    /// The way to this display's listeners in `folder`.
    pub(super) fn router(&self, folder: Rc<Folder>) -> Result<PressRouter> {
        // A device with no node belongs to whoever may write to its folder.
        let access = if self.node.path.is_none() { folder.access } else { self.folder_spec()?.access };
        Ok(PressRouter { folder, display: self.names.display.clone(), access })
    }

    /// The name that 0.1.0 gave to the screen's file, if that was another.
    pub(super) fn former_screen_file(&self) -> Option<String> {
        Some(format!("{}-{}.json", self.node.former_name?, self.link.name()))
    }
}
