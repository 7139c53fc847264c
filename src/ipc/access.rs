//! Who may use a device, and so the folder that remembers it.

use crate::os::accounts;

/// The owner, group and mode of a device node or a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    pub uid: u32,
    pub gid: u32,
    pub mode: u32,
}

/// The mode of a folder that anyone may use.
const FOR_ALL: u32 = 0o777;
/// The mode of a folder that a group shares.
pub(super) const FOR_GROUP: u32 = 0o770;
/// The mode of a folder that only its owner may use.
pub(super) const FOR_OWNER: u32 = 0o700;

impl Access {
    /// Whether only root may use the device. Every node starts like this, until udev gives it to a group.
    pub fn is_for_root_alone(self) -> bool {
        self.uid == 0 && (self.folder_mode() == FOR_OWNER || self.folder_mode() == FOR_GROUP && self.gid == 0)
    }

    /// The mode of a folder that admits the same users as this device does.
    pub(super) fn folder_mode(self) -> u32 {
        match self.mode {
            mode if mode & 0o006 == 0o006 => FOR_ALL,
            mode if mode & 0o060 == 0o060 => FOR_GROUP,
            _ => FOR_OWNER,
        }
    }

    /// Whether `folder` lets in exactly the device's users. That also shows that one of them made it, since only
    /// root and a group's members can give a folder to that group.
    pub(super) fn matches(self, folder: Self) -> bool {
        folder.mode & 0o777 == self.folder_mode()
            && match self.folder_mode() {
                FOR_ALL => true,
                FOR_GROUP => folder.gid == self.gid,
                _ => folder.uid == self.uid,
            }
    }

    /// Whether the user `uid` may use the device. This process's own user may, since the process has opened the device.
    pub fn admits(self, uid: u32) -> bool {
        [0, self.uid, rustix::process::geteuid().as_raw()].contains(&uid)
            || self.folder_mode() == FOR_ALL
            || self.folder_mode() == FOR_GROUP && accounts::is_member(uid, self.gid)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_matches_only_if_outsiders_cannot_have_made_it() {
        let access = |uid, gid, mode| Access { uid, gid, mode };
        let shared = access(0, 997, 0o660);
        let roots = access(0, 0, 0o600);
        assert!(shared.matches(access(1000, 997, 0o770)));
        assert!(!shared.matches(access(65534, 65534, 0o770)));
        assert!(!shared.matches(access(0, 997, 0o777)));
        assert!(roots.matches(access(0, 0, 0o700)));
        assert!(!roots.matches(access(65534, 0, 0o700)));
    }
}
