//! The reads that may block: a value's file, and a file system's figures.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::config::path_variable;
use crate::ipc::helper;
use crate::os::accounts;
use crate::status::data::Missing;
use crate::status::sources::built_in::system;

/// The kinds of file system whose files are made as they are read: proc, sysfs, debugfs and cgroup2.
const KERNEL_FILE_SYSTEMS: [u32; 4] = [0x9fa0, 0x6265_6572, 0x6462_6720, 0x6367_7270];
/// The most bytes that a helper prints before the contents.
pub const HEADER_LIMIT: usize = 8192;

/// A read that may never return, as when it meets a dead network mount.
#[derive(Serialize, Deserialize)]
pub enum BlockingRead {
    /// A path, which may start with `~` and have `*` and `?` in it, and the most bytes to read.
    File(PathBuf, usize),
    /// A path on the file system whose percent in use is wanted.
    Disk(PathBuf),
}

/// What a read has given.
pub struct FetchedBytes {
    pub bytes: Vec<u8>,
    /// When it was written, if it is an ordinary file.
    pub modified: Option<SystemTime>,
}

impl BlockingRead {
    /// Reads on this thread.
    pub fn run(&self) -> Result<FetchedBytes, Missing> {
        let (path, result) = match self {
            Self::File(path, limit) => (path, read_file(path, *limit)),
            Self::Disk(path) => (
                path,
                system::disk_percent(path)
                    .map(|percent| FetchedBytes { bytes: percent.to_string().into(), modified: None }),
            ),
        };
        result.map_err(|reason| Missing::because(format!("cannot read {}: {reason}", path.display())))
    }

    /// A helper that reads instead, for when every thread is stuck. Unlike a thread, it can be killed.
    pub fn command(&self) -> Command {
        let mut command = helper::command();
        command.arg("--read").arg(serde_json::to_string(self).unwrap_or_default());
        command
    }
}

/// Does the read of [`BlockingRead::command`], in the helper. Returns what to print:
/// a line of JSON with the time or the failure, and then the bytes.
pub fn read_for_parent(request: &str) -> anyhow::Result<Vec<u8>> {
    let (header, bytes) = match serde_json::from_str::<BlockingRead>(request)?.run() {
        Ok(FetchedBytes { bytes, modified }) => {
            (Ok(modified.filter(|time| *time >= SystemTime::UNIX_EPOCH)), bytes)
        }
        Err(reason) => (Err(reason.to_string()), Vec::new()),
    };
    Ok([helper::json_line(&header)?.into_bytes(), bytes].concat())
}

impl FetchedBytes {
    /// Parses what [`read_for_parent`] has printed.
    pub fn from_helper(mut printed: Vec<u8>) -> Result<Self, Missing> {
        let length = printed.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let bytes = printed.split_off(length);
        let header: Result<_, String> =
            serde_json::from_slice(&printed).unwrap_or_else(|fault| Err(fault.to_string()));
        Ok(Self { bytes, modified: header.map_err(Missing::because)? })
    }
}

fn read_file(path: &Path, limit: usize) -> io::Result<FetchedBytes> {
    let file = std::fs::File::open(first_match(path))?;
    let status = file.metadata()?;
    let is_made_by_the_kernel = KERNEL_FILE_SYSTEMS.contains(&(rustix::fs::fstatfs(&file)?.f_type as u32));
    let mut bytes = Vec::new();
    file.take(limit as u64).read_to_end(&mut bytes)?;
    let modified = if status.is_file() && !is_made_by_the_kernel { status.modified().ok() } else { None };
    Ok(FetchedBytes { bytes, modified })
}

/// The first file that `path` matches; or else `path`, so that opening it gives the error.
fn first_match(path: &Path) -> PathBuf {
    let home = || path_variable("HOME").or_else(|| accounts::home_of(rustix::process::geteuid().as_raw()));
    let in_home = path.strip_prefix("~").ok().and_then(|rest| Some(home()?.join(rest)));
    let path = in_home.unwrap_or_else(|| path.to_owned());
    let Some(wildcard) = path.to_str().filter(|text| text.contains(['*', '?', '[']) && !path.exists()) else {
        return path;
    };
    glob::glob(wildcard).ok().and_then(|matches| matches.flatten().next()).unwrap_or(path)
}
