//! Remembering where a device's folder is. A page that scrolls makes several updates a second, which need not all search.

use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::ipc::{Folder, FolderSpec, FoundFolders, LockFile, SearchStamp};

/// How often, at most, a long-running process asks whether the device has got another folder.
const CHECK_PERIOD: Duration = Duration::from_secs(1);

/// What the last search for a device's folder has found.
pub struct FolderCache {
    pub folder: Rc<Folder>,
    pub lock: Rc<LockFile>,
    /// The stamp from just before the search. It is `None` if the search found other folders too, since those could get
    /// new files without changing the stamp.
    stamp: Option<SearchStamp>,
    checked_at: Instant,
}

impl FolderCache {
    /// Searches for the folder that has the file `screen`. Also returns the device's other folders.
    pub fn search(spec: &FolderSpec, screen: &str) -> Result<(Self, Vec<Folder>)> {
        let stamp = spec.stamp();
        let FoundFolders { folder, others } = spec.establish(screen)?;
        let (lock, stamp) = (LockFile::open(&folder.path)?, others.is_empty().then_some(stamp));
        Ok((Self { folder: folder.into(), lock, stamp, checked_at: Instant::now() }, others))
    }

    /// Whether a new search would find the same. `spec` is called only when a check is due.
    pub fn is_fresh(&mut self, screen: &str, spec: impl FnOnce() -> Result<FolderSpec>) -> Result<bool> {
        if self.folder.modified(screen)?.is_none() {
            return Ok(false);
        }
        if self.checked_at.elapsed() >= CHECK_PERIOD {
            if self.stamp != Some(spec()?.stamp()) {
                return Ok(false);
            }
            self.checked_at = Instant::now();
        }
        Ok(true)
    }
}
