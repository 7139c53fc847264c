//! Finding an input device's nodes. It goes by /sys, since a device that nobody has named must never be opened.

use std::fmt;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

use super::InputDevice;
use crate::error::excerpt;

const LISTING: &str = "/sys/class/input";
const NODES: &str = "/dev/input";

/// How the configuration says which device it means.
#[derive(Clone, PartialEq, Eq)]
pub enum DeviceSelector {
    /// Every node with this name. One USB keyboard can have several.
    Name(String),
    Path(PathBuf),
}

impl fmt::Display for DeviceSelector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(f, "{:?}", excerpt(name)),
            Self::Path(path) => f.write_str(&excerpt(&path.to_string_lossy())),
        }
    }
}

impl DeviceSelector {
    /// The name or the path, in full.
    pub fn as_written(&self) -> &[u8] {
        match self {
            Self::Name(name) => name.as_bytes(),
            Self::Path(path) => path.as_os_str().as_encoded_bytes(),
        }
    }

    fn takes(&self, node: &InputNode) -> bool {
        match self {
            Self::Name(name) => *name == node.name.trim(),
            Self::Path(path) => path
                .metadata()
                .is_ok_and(|found| found.file_type().is_char_device() && found.rdev() == node.number),
        }
    }
}

/// A node that the kernel has for an input device.
pub struct InputNode {
    pub path: PathBuf,
    /// The device's name, with any spaces that its maker has put around it.
    pub name: String,
    /// The node's major and minor numbers.
    pub number: u64,
}

impl InputNode {
    /// Says that it cannot be opened, for this reason.
    pub fn refusal(&self, reason: &io::Error) -> String {
        format!("cannot open {}, which is {:?}: {reason}", self.path.display(), self.name.trim())
    }
}

/// Every input device's nodes, in the order of their numbers.
pub fn all_nodes() -> Vec<InputNode> {
    let node = |entry: std::fs::DirEntry| {
        // The others are the devices themselves, and their older interfaces for mice and joysticks.
        if !entry.file_name().as_encoded_bytes().starts_with(b"event") {
            return None;
        }
        let name = std::fs::read(entry.path().join("device/name")).ok()?;
        let numbers = std::fs::read_to_string(entry.path().join("dev")).ok()?;
        let (major, minor) = numbers.trim().split_once(':')?;
        Some(InputNode {
            path: Path::new(NODES).join(entry.file_name()),
            name: String::from_utf8_lossy(&name).trim_end_matches('\n').to_owned(),
            number: rustix::fs::makedev(major.parse().ok()?, minor.parse().ok()?),
        })
    };
    let mut nodes: Vec<_> =
        std::fs::read_dir(LISTING).into_iter().flatten().flatten().filter_map(node).collect();
    nodes.sort_by_key(|node| node.number);
    nodes
}

impl InputDevice {
    /// Its nodes as they are now. There are none while it is unplugged.
    pub fn nodes(&self) -> Vec<InputNode> {
        let mut nodes = all_nodes();
        nodes.retain(|node| {
            self.selector.takes(node) && !self.earlier_choices.iter().any(|other| other.takes(node))
        });
        if let (DeviceSelector::Path(path), Some(node)) = (&self.selector, nodes.first_mut()) {
            node.path = path.clone();
        }
        nodes
    }
}

/// A file that becomes readable when a node may have come, or udev has given one to its group.
pub struct NodeWatcher {
    events: OwnedFd,
    folders: Vec<PathBuf>,
}

impl NodeWatcher {
    pub fn new(selector: &DeviceSelector) -> io::Result<Self> {
        let mut folders = vec![PathBuf::from(NODES)];
        if let DeviceSelector::Path(path) = selector {
            folders.extend(path.parent().map(Path::to_owned));
        }
        let watcher = Self { events: inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?, folders };
        watcher.watch()?;
        Ok(watcher)
    }

    /// Whether anything has happened since the last call. Call it before looking for the nodes.
    pub fn take_news(&self) -> io::Result<bool> {
        let mut has_news = false;
        while rustix::io::read(&self.events, &mut [0; 1024]).is_ok() {
            has_news = true;
        }
        if has_news {
            self.watch()?;
        }
        Ok(has_news)
    }

    /// Watches each folder, and those above it, since it exists only while there is a device in it.
    fn watch(&self) -> io::Result<()> {
        let changes = WatchFlags::CREATE | WatchFlags::MOVED_TO | WatchFlags::ATTRIB;
        for folder in &self.folders {
            // They are watched from the top, so that one which is made meanwhile is not missed.
            let from_below: Vec<&Path> = folder.ancestors().filter(|path| path.parent().is_some()).collect();
            for path in from_below.into_iter().rev() {
                match inotify::add_watch(&self.events, path, changes) {
                    Ok(_) | Err(rustix::io::Errno::NOENT) => {}
                    Err(reason) => return Err(reason.into()),
                }
            }
        }
        Ok(())
    }
}

impl AsFd for NodeWatcher {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.events.as_fd()
    }
}
