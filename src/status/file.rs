//! A value's file, whose path may start with `~` and have `*` and `?` in it.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::output::LIMIT;
use crate::bus::accounts;
use crate::config::path_variable;

/// Reads the start of the first file that `path` matches.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(resolve(path)).and_then(|file| file.take(LIMIT as u64).read_to_end(&mut bytes));
    read.with_context(|| format!("cannot read {}", path.display()))?;
    Ok(bytes)
}

/// The first file that `path` matches; or else `path`, so that opening it gives the error.
pub fn resolve(path: &Path) -> PathBuf {
    let home = || path_variable("HOME").or_else(accounts::own_home);
    let in_home = path.strip_prefix("~").ok().and_then(|rest| Some(home()?.join(rest)));
    let path = in_home.unwrap_or_else(|| path.to_owned());
    let Some(pattern) = path.to_str().filter(|text| text.contains(['*', '?', '[']) && !path.exists()) else {
        return path;
    };
    glob::glob(pattern).ok().and_then(|matches| matches.flatten().next()).unwrap_or(path)
}
