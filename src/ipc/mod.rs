//! All that passes between lcdctl's processes. There is no daemon: they meet in the device's folder.

mod access;
mod drafts;
mod folder;
mod folder_search;
pub mod helper;
mod lease;
mod lock;
mod presses;
mod wake;

pub use access::Access;
pub use drafts::{Drafts, Visibility};
pub use folder::Folder;
pub use folder_search::{FolderSpec, FoundFolders, SearchStamp, unless_out_of_reach};
pub use lease::Lease;
pub use lock::{LOCK_POLL, LockFile, Locks, USUAL_LOCK_WAIT};
pub use presses::{Interest, Listener, PressId, PressRouter};
pub use wake::{ChangeWatcher, wake_all};
