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

    pub(super) fn is_held(folder: &Folder, name: &str) -> bool {
        folder.open_file(name).is_ok_and(|file| flock(&file, FlockOperation::NonBlockingLockShared).is_err())
    }
}
