//! A locked file that tells other processes that this one is alive. Unlike a process ID, it is
//! never reused and means the same in every container.

use std::fs::File;

use anyhow::Result;
use rustix::fs::{FlockOperation, flock};

use super::folder::Folder;

pub struct Lease {
    _file: File,
}

impl Lease {
    pub(super) fn take(folder: &Folder, name: &str) -> Result<Self> {
        let file = folder.create(name)?;
        flock(&file, FlockOperation::LockExclusive)?;
        Ok(Self { _file: file })
    }

    /// One that any number of processes can have at once.
    pub(super) fn share(folder: &Folder, name: &str) -> Result<Self> {
        let file = folder.open_common(name)?;
        flock(&file, FlockOperation::LockShared)?;
        Ok(Self { _file: file })
    }

    /// The file stays the same, so that its next holder can wait for it. `busy` is called before any wait.
    pub(super) fn queue_for(folder: &Folder, name: &str, busy: impl FnOnce()) -> Result<Self> {
        let file = folder.open_common(name)?;
        if flock(&file, FlockOperation::NonBlockingLockExclusive).is_err() {
            busy();
            rustix::io::retry_on_intr(|| flock(&file, FlockOperation::LockExclusive))?;
        }
        Ok(Self { _file: file })
    }

    pub(super) fn is_shared(folder: &Folder, name: &str) -> bool {
        folder
            .open_file(name)
            .is_ok_and(|file| flock(&file, FlockOperation::NonBlockingLockExclusive).is_err())
    }

    pub(super) fn is_held(folder: &Folder, name: &str) -> bool {
        folder.open_file(name).is_ok_and(|file| flock(&file, FlockOperation::NonBlockingLockShared).is_err())
    }
}
