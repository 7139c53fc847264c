//! Whether a change to a file will outlast a reboot.

use std::path::Path;

/// Whether `path` lies under an overlay whose changes are kept in memory, as with `overlayroot`. A container and an
/// image's chroot are often overlays too, so only a machine on which systemd is running counts.
pub fn is_lost_at_reboot(path: &Path) -> bool {
    let mounts = std::fs::read("/proc/self/mounts").unwrap_or_default();
    is_systemd_running() && is_overlaid_in_memory(path, &String::from_utf8_lossy(&mounts))
}

pub fn is_systemd_running() -> bool {
    Path::new("/run/systemd/system").exists()
}

fn is_overlaid_in_memory(path: &Path, mounts: &str) -> bool {
    let Some(Mount { kind: "overlay", options, .. }) = mount_of(path, mounts) else { return false };
    let Some(upper) = options.split(',').find_map(|option| option.strip_prefix("upperdir=")) else {
        return false;
    };
    // Raspberry Pi OS 11 leaves its tmpfs behind in the initramfs, so that path seems to be on the overlay itself.
    mount_of(Path::new(upper), mounts)
        .is_some_and(|mount| ["tmpfs", "ramfs", "overlay"].contains(&mount.kind))
}

struct Mount<'a> {
    point: &'a str,
    kind: &'a str,
    options: &'a str,
}

/// The mount that holds `path`. Of two at one point, the later is on top.
fn mount_of<'a>(path: &Path, mounts: &'a str) -> Option<Mount<'a>> {
    let all = mounts.lines().filter_map(|line| {
        let mut fields = line.split(' ').skip(1);
        Some(Mount { point: fields.next()?, kind: fields.next()?, options: fields.next()? })
    });
    all.filter(|mount| path.starts_with(mount.point)).max_by_key(|mount| mount.point.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_overlay_with_its_changes_in_memory_loses_them() {
        let overlay = "/dev/sda2 / ext4 ro 0 0\noverlayroot / overlay rw,lowerdir=/media/root-ro,upperdir=/media/root-rw/overlay 0 0\n";
        for (mounts, is_lost) in [
            (format!("{overlay}tmpfs-root /media/root-rw tmpfs rw 0 0"), true),
            (overlay.to_owned(), true),
            (format!("{overlay}/dev/sda3 /media/root-rw ext4 rw 0 0"), false),
            (format!("{overlay}/dev/sda3 /etc ext4 rw 0 0"), false),
            (format!("{overlay}/dev/sda3 /et ext4 rw 0 0"), true),
            (
                "/dev/sda2 / ext4 rw 0 0\nnone /usr overlay rw,upperdir=/run/usr 0 0\nrun /run tmpfs rw 0 0"
                    .to_owned(),
                false,
            ),
        ] {
            assert_eq!(
                is_overlaid_in_memory(Path::new("/etc/lcdctl/config.toml"), &mounts),
                is_lost,
                "{mounts}"
            );
        }
    }
}
