//! Whether a file is safe for root to take commands from.
//!
//! Whoever can change the file, or replace it through a folder or a link on the way to it, could become root. The way
//! is walked from the top down. So each step rests on one that only root can alter, and the result still holds when
//! the file is read afterwards.

use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rustix::fs::Mode;
use rustix::io::Errno;

use super::SYSTEM_FILE;
use crate::error;
use crate::os::accounts;

/// The most symbolic links on one way, as in Linux.
const MOST_LINKS: usize = 40;

/// Fails if this process is root's, and another user could change the commands in `file`.
pub fn check_safe_for_root(file: Option<&Path>) -> Result<()> {
    if rustix::process::geteuid().is_root() {
        file.map_or(Ok(()), check_only_root_can_change)
    } else {
        Ok(())
    }
}

/// Fails if a user other than root could change what `file` holds.
pub fn check_only_root_can_change(file: &Path) -> Result<()> {
    let name = file.display();
    let (path, weakness) = match first_weak_path(file) {
        Ok(None) => return Ok(()),
        Ok(Some(found)) => found,
        Err(reason) => return Err(error::named_file("read", file, &reason, "check the path")),
    };
    let cause =
        format!("the panel runs no commands from {name} as root, since {} {weakness}", path.display());
    // Only lcdctl's own folder is ever to be taken from its owner, and never one such as a home.
    let is_lcdctls = Path::new(SYSTEM_FILE).ancestors().take(2).any(|own| own == path);
    let cure = if is_lcdctls {
        format!("run `sudo chown -h root {0} && sudo chmod go-w {0}`", path.display())
    } else {
        format!("keep the items in {SYSTEM_FILE} itself, or run `lcdctl panel` as another user than root")
    };
    Err(error::usage(cause, cure))
}

/// The first folder, link or file on the way to `file` that another user could change, and why.
fn first_weak_path(file: &Path) -> io::Result<Option<(PathBuf, String)>> {
    let mut reached = PathBuf::new();
    let mut ahead = std::path::absolute(file)?;
    let mut links = 0;
    loop {
        let mut steps = ahead.components();
        let Some(step) = steps.next() else { return Ok(None) };
        // `reached` has no link in it, so the kernel takes a `..` after it to a folder that has been checked.
        let path = reached.join(step);
        let found = fs::symlink_metadata(&path)?;
        if let Some(weakness) = weakness(&found) {
            return Ok(Some((path, weakness)));
        }
        if found.is_symlink() {
            links += 1;
            if links > MOST_LINKS {
                return Err(Errno::LOOP.into());
            }
            ahead = fs::read_link(&path)?.join(steps.as_path());
        } else {
            ahead = steps.as_path().to_owned();
            reached = path;
        }
    }
}

/// Why another user could change this file or folder, if one could. An ACL that lets one write shows in the group's bit.
fn weakness(found: &Metadata) -> Option<String> {
    let mode = Mode::from_raw_mode(found.mode());
    // In a sticky folder such as /tmp, nobody can replace what is root's.
    let has_a_harmless_mode = found.is_symlink() || found.is_dir() && mode.contains(Mode::SVTX);
    if found.uid() != 0 {
        Some(format!("belongs to the user `{}`", accounts::user_name(found.uid())))
    } else if mode.intersects(Mode::WGRP | Mode::WOTH) && !has_a_harmless_mode {
        Some("can be written by other users".to_owned())
    } else {
        None
    }
}
