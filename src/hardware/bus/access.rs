//! Finding device nodes, and saying why one cannot be opened.

use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::io::Errno;

use crate::error;
use crate::os::accounts;

/// Where the kernel lists its GPIO chips and I2C buses, also to a process whose /dev lacks them.
const DEVICE_LISTS: [&str; 2] = ["/sys/bus/gpio/devices", "/sys/class/i2c-dev"];
const CONTAINER_MARKERS: [&str; 3] = ["/.dockerenv", "/run/.containerenv", "/run/systemd/container"];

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

/// The error for a device node that cannot be opened, with a cure that fits the caller.
pub fn cannot_open(path: &Path, reason: &io::Error) -> anyhow::Error {
    let cure = match (path.metadata(), Errno::from_io_error(reason)) {
        // The node's own mode gives EACCES, so this is a sandbox's list of devices.
        (Ok(_), Some(Errno::PERM)) => format!(
            "a sandbox forbids it: give a service `DeviceAllow={0} rw`, or start a container with `--device {0}`",
            path.display()
        ),
        (Ok(node), Some(Errno::ACCESS)) => {
            let group = accounts::group_name(node.gid()).unwrap_or_else(|| node.gid().to_string());
            let is_listed = accounts::is_member(rustix::process::geteuid().as_raw(), node.gid());
            permission_cure(path, node.mode(), &group, &accounts::own_name(), is_listed)
        }
        _ => "check that the configuration names the right device".to_owned(),
    };
    error::device(format!("cannot open {}: {reason}", path.display()), cure)
}

/// The cure for the missing device node `node`, if a container or a sandbox may be hiding it.
pub fn hidden_node_cure(node: &Path) -> Option<String> {
    let name = node.file_name()?;
    let is_listed = DEVICE_LISTS.iter().any(|list| Path::new(list).join(name).exists());
    let is_a_container = std::env::var_os("container").is_some()
        || CONTAINER_MARKERS.iter().any(|marker| Path::new(marker).exists());
    let node = node.display();
    let for_a_container = format!(
        "start it with `--device {node}`, and with `-v /run/lcdctl:/run/lcdctl` so that it shares the screen with \
         the host"
    );
    if is_a_container {
        Some(format!("this is a container: {for_a_container}"))
    } else if is_listed {
        Some(format!(
            "/sys lists {node}, so it is hidden from this service or container. Give a service `PrivateDevices=no` \
             and `DeviceAllow={node} rw`. For a container, {for_a_container}"
        ))
    } else {
        None
    }
}

/// The group to which lcdctl's udev rule gives the chip or the bus at `path`.
pub fn usual_group(path: &Path) -> &'static str {
    if path.to_string_lossy().contains("i2c") { "i2c" } else { "gpio" }
}

/// The cure for a node that `user` may not open. `is_listed` says that /etc/group has the user in its `group`.
fn permission_cure(path: &Path, mode: u32, group: &str, user: &str, is_listed: bool) -> String {
    const TAKE_EFFECT: &str = "log in again, or restart the service that runs lcdctl";
    if group == "root" || mode & 0o060 != 0o060 {
        let usual = usual_group(path);
        format!(
            "no ordinary group may use it (its group is `{group}`, its mode {:03o}): use sudo, or install lcdctl's \
             udev rule and run `sudo usermod -aG {usual} {user}`; early in a boot, wait until udev has run",
            mode & 0o777
        )
    } else if is_listed {
        format!("`{user}` is in its group `{group}`, but this process was started without it: {TAKE_EFFECT}")
    } else {
        format!(
            "it belongs to the group `{group}`: run `sudo usermod -aG {group} {user}`, then {TAKE_EFFECT}"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cure_names_the_group_and_never_suggests_joining_root() {
        let cure = |group, is_listed| permission_cure(Path::new("/dev/i2c-1"), 0o660, group, "pi", is_listed);
        assert!(
            cure("dialout", false).contains("`sudo usermod -aG dialout pi`, then log in again, or restart")
        );
        assert!(cure("root", false).contains("udev rule and run `sudo usermod -aG i2c pi`"));
        assert!(!cure("dialout", true).contains("usermod"));
    }
}
