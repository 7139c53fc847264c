//! A locked file that tells other processes that this one is alive. Unlike a process ID, it is
//! never reused and means the same in every container.
//!
//! Most leases are taken under the display's lock, so only [`Lease::wait_for`] ever waits.

use std::fs::File;
use std::rc::Rc;

use anyhow::Result;
use rustix::fs::FlockOperation::{self, LockExclusive, NonBlockingLockExclusive, NonBlockingLockShared};
use rustix::fs::flock;
use rustix::io::Errno;

use super::Folder;
use super::folder::is_linked;

/// How often a new file is made for a lease, if some process locks each one first.
const MOST_TRIES: usize = 10;

/// A lock on a file in the folder. The last holder removes the file when it drops the lease.
pub struct Lease {
    file: File,
    folder: Rc<Folder>,
    name: String,
}

impl Lease {
    /// Replaces the file and locks it, so any process that had the lease loses it.
    pub fn take(folder: &Rc<Folder>, name: String) -> Result<Self> {
        Self::replace(NonBlockingLockExclusive, folder, &name)
    }

    /// Takes the lease, unless another process has it.
    pub fn take_if_free(folder: &Rc<Folder>, name: &str) -> Result<Option<Self>> {
        Self::lock(folder.open_common(name)?, NonBlockingLockExclusive, folder, name)
    }

    /// Takes a lease that any number of processes can have at once. If one has locked the file for itself alone,
    /// then none shares it, and the file can be replaced.
    pub fn share(folder: &Rc<Folder>, name: String) -> Result<Self> {
        let shared = Self::lock(folder.open_common(&name)?, NonBlockingLockShared, folder, &name)?;
        shared.map_or_else(|| Self::replace(NonBlockingLockShared, folder, &name), Ok)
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
        rustix::io::retry_on_intr(|| flock(&file, LockExclusive))?;
        Ok(Self { file, folder: Rc::clone(folder), name })
    }

    /// Locks a new file. A process that asks about the lease locks the file for a moment, and may get there first.
    fn replace(how: FlockOperation, folder: &Rc<Folder>, name: &str) -> Result<Self> {
        for _ in 0..MOST_TRIES {
            if let Some(lease) = Self::lock(folder.create(name)?, how, folder, name)? {
                return Ok(lease);
            }
        }
        Err(folder.cannot_write(name, Errno::WOULDBLOCK.into()))
    }

    /// Locks `file`, unless another process's lock is in the way.
    fn lock(file: File, how: FlockOperation, folder: &Rc<Folder>, name: &str) -> Result<Option<Self>> {
        match flock(&file, how) {
            Ok(()) => Ok(Some(Self { file, folder: Rc::clone(folder), name: name.to_owned() })),
            Err(Errno::WOULDBLOCK) => Ok(None),
            Err(reason) => Err(folder.cannot_write(name, reason.into())),
        }
    }

    /// Whether others can still see it. They cannot once its file has been removed.
    pub fn exists(&self) -> bool {
        is_linked(&self.file)
    }

    /// Whether some process has the lease `name` for itself alone.
    pub fn is_taken(folder: &Folder, name: &str) -> bool {
        is_in_the_way_of(NonBlockingLockShared, folder, name)
    }

    /// Whether any process has the lease `name`, shared or not.
    pub fn is_in_use(folder: &Folder, name: &str) -> bool {
        is_in_the_way_of(NonBlockingLockExclusive, folder, name)
    }
}

/// Whether the lease `name` keeps out this `lock`. If that cannot be told, its holder counts as alive.
fn is_in_the_way_of(lock: FlockOperation, folder: &Folder, name: &str) -> bool {
    folder.open_file(name).map_or(true, |file| file.is_some_and(|file| flock(&file, lock).is_err()))
}

impl Drop for Lease {
    fn drop(&mut self) {
        if self.exists() && flock(&self.file, NonBlockingLockExclusive).is_ok() {
            self.folder.remove(&self.name);
        }
    }
}
