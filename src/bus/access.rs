//! Finding device nodes, and saying why one cannot be opened.

use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::accounts;
use crate::error;

/// The nodes in /dev named `prefix` and a number, in order. One with a symlink to it is listed once.
pub fn nodes(prefix: &str) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = (std::fs::read_dir("/dev").into_iter().flatten().flatten())
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix))
        .filter_map(|entry| entry.path().canonicalize().ok())
        .collect();
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    paths.dedup();
    paths
}

/// Returns `path` without symlinks, or fails if it is no character device. `kind` names what it should be,
/// for the error.
pub fn device_node(path: &Path, kind: &str) -> io::Result<PathBuf> {
    let path = path.canonicalize()?;
    if !path.metadata()?.file_type().is_char_device() {
        return Err(io::Error::other(format!("it is not {kind}")));
    }
    Ok(path)
}

/// The error for a device node that cannot be opened, with a cure that fits its group and mode.
pub fn cannot_open(path: &Path, reason: &io::Error) -> anyhow::Error {
    let cause = format!("cannot open {}: {reason}", path.display());
    match path.metadata() {
        Ok(node) if reason.kind() == io::ErrorKind::PermissionDenied => {
            let group = accounts::group_name(node.gid()).unwrap_or_else(|| node.gid().to_string());
            let user = accounts::own_name().unwrap_or_else(|| "$USER".to_owned());
            error::device(cause, permission_cure(path, node.mode(), &group, &user))
        }
        _ => error::device(cause, "check that the configuration names the right device"),
    }
}

/// The cure for a missing device node, if this process is in a container. `node` is the one to suggest.
pub fn container_cure(node: &str) -> Option<String> {
    let has_a_marker = ["/.dockerenv", "/run/.containerenv", "/run/systemd/container"]
        .iter()
        .any(|path| Path::new(path).exists());
    if !has_a_marker && std::env::var_os("container").is_none() {
        return None;
    }
    Some(format!(
        "this is a container: start it with `--device {node}`, and with `-v /run/lcdctl:/run/lcdctl` so that it \
         shares the screen with the host"
    ))
}

fn permission_cure(path: &Path, mode: u32, group: &str, user: &str) -> String {
    if group != "root" && mode & 0o060 == 0o060 {
        return format!(
            "it belongs to the group `{group}`: run `sudo usermod -aG {group} {user}`, then log in again"
        );
    }
    let usual = if path.to_string_lossy().contains("i2c") { "i2c" } else { "gpio" };
    format!(
        "no ordinary group may use it (its group is `{group}`, its mode {:03o}): use sudo, or install \
         lcdctl's udev rule and run `sudo usermod -aG {usual} {user}`",
        mode & 0o777
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cure_names_the_group_and_never_suggests_joining_root() {
        let node = Path::new("/dev/i2c-1");
        assert!(permission_cure(node, 0o660, "dialout", "pi").contains("`sudo usermod -aG dialout pi`"));
        assert!(
            permission_cure(node, 0o660, "root", "pi")
                .contains("udev rule and run `sudo usermod -aG i2c pi`")
        );
    }
}
