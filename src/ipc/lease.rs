//! A locked file that tells other processes that this one is alive. Unlike a process ID, it is
//! never reused and means the same in every container.

use std::fs::File;
use std::rc::Rc;

use anyhow::Result;
use rustix::fs::FlockOperation::{
    self, LockExclusive, LockShared, NonBlockingLockExclusive, NonBlockingLockShared,
};
use rustix::fs::flock;

use super::Folder;
use super::folder::is_linked;

/// A lock on a file in the folder. The last holder removes the file when it drops the lease.
pub struct Lease {
    file: File,
    folder: Rc<Folder>,
    name: String,
}

impl Lease {
    /// Replaces the file and locks it, so any process that had the lease loses it.
    pub fn take(folder: &Rc<Folder>, name: String) -> Result<Self> {
        Self::lock(folder.create(&name)?, LockExclusive, folder, name)
    }

    /// Takes a lease that any number of processes can have at once.
    pub fn share(folder: &Rc<Folder>, name: String) -> Result<Self> {
        Self::lock(folder.open_common(&name)?, LockShared, folder, name)
    }

    /// Takes the lease as soon as no other process has it. `before_waiting` is called if one has it now.
    pub fn wait_for(
        folder: &Rc<Folder>,
        name: String,
        before_waiting: impl FnOnce() -> Result<()>,
    ) -> Result<Self> {
        let file = folder.open_common(&name)?;
        if flock(&file, NonBlockingLockExclusive).is_err() {
            before_waiting()?;
        }
        Self::lock(file, LockExclusive, folder, name)
    }

    fn lock(file: File, how: FlockOperation, folder: &Rc<Folder>, name: String) -> Result<Self> {
        rustix::io::retry_on_intr(|| flock(&file, how))?;
        Ok(Self { file, folder: Rc::clone(folder), name })
    }

    /// Whether others can still see it. They cannot once its file has been removed.
    pub fn exists(&self) -> bool {
        is_linked(&self.file)
    }

    /// Whether some process has the lease `name` for itself alone.
    pub fn is_taken(folder: &Folder, name: &str) -> bool {
        folder.open_file(name).is_ok_and(|file| flock(&file, NonBlockingLockShared).is_err())
    }

    /// Whether any process has the lease `name`, shared or not.
    pub fn is_in_use(folder: &Folder, name: &str) -> bool {
        folder.open_file(name).is_ok_and(|file| flock(&file, NonBlockingLockExclusive).is_err())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if self.exists() && flock(&self.file, NonBlockingLockExclusive).is_ok() {
            self.folder.remove(&self.name);
        }
    }
}
