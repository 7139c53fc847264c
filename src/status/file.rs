//! A value's file, whose path may start with `~` and have `*` and `?` in it.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};

use crate::config::path_variable;
use crate::os::accounts;

/// The kinds of file system whose files are made as they are read: proc, sysfs, debugfs and cgroup2.
const KERNEL_FILE_SYSTEMS: [u32; 4] = [0x9fa0, 0x6265_6572, 0x6462_6720, 0x6367_7270];

/// The error for a reading that is older than its value's `max_age`.
#[derive(Debug)]
pub struct TooOld(pub Duration);

impl std::error::Error for TooOld {}

impl std::fmt::Display for TooOld {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "nothing new has come for {}, which is its `max_age`", humantime::format_duration(self.0))
    }
}

/// Reads up to `limit` bytes of the first file that `path` matches. An ordinary file must have changed within `max_age`.
pub fn read(path: &Path, limit: usize, max_age: Option<Duration>) -> Result<Vec<u8>> {
    let failure = || format!("cannot read {}", path.display());
    let file = std::fs::File::open(resolve(path)).with_context(failure)?;
    if let Some(max_age) = max_age {
        let status = file.metadata().with_context(failure)?;
        let is_made_by_the_kernel = rustix::fs::fstatfs(&file)
            .is_ok_and(|system| KERNEL_FILE_SYSTEMS.contains(&(system.f_type as u32)));
        if status.is_file()
            && !is_made_by_the_kernel
            && status.modified()?.elapsed().is_ok_and(|age| age > max_age)
        {
            return Err(TooOld(max_age).into());
        }
    }
    let mut bytes = Vec::new();
    file.take(limit as u64).read_to_end(&mut bytes).with_context(failure)?;
    Ok(bytes)
}

/// The first file that `path` matches; or else `path`, so that opening it gives the error.
pub fn resolve(path: &Path) -> PathBuf {
    let home = || path_variable("HOME").or_else(|| accounts::home_of(rustix::process::geteuid().as_raw()));
    let in_home = path.strip_prefix("~").ok().and_then(|rest| Some(home()?.join(rest)));
    let path = in_home.unwrap_or_else(|| path.to_owned());
    let Some(pattern) = path.to_str().filter(|text| text.contains(['*', '?', '[']) && !path.exists()) else {
        return path;
    };
    glob::glob(pattern).ok().and_then(|matches| matches.flatten().next()).unwrap_or(path)
}
