//! All that passes between lcdctl's processes. There is no daemon: they meet in the device's folder.

mod descendants;
mod folder;
pub mod helper;
mod lease;
mod lock;
mod presses;
mod wake;

pub use descendants::Descendants;
pub use folder::{Access, Folder, FolderSpec};
pub use lease::Lease;
pub use lock::Locks;
pub use presses::{Listener, PressId, PressRouter};
pub use wake::{ChangeWatcher, wake_all};
