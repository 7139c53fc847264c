//! Finding a device's one folder, and joining any others to it.
//!
//! The folder may lie where anyone can write, so one counts only if a user of the device made it. An outsider who
//! takes its name only makes lcdctl pick another. A device can come to have several, because its group changes or
//! a better place appears. Every process therefore keeps looking at them all, and chooses the same one.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rustix::fs::{Mode, OFlags, mkdir};

use super::{Access, Folder};
use crate::error;

/// How the name ends of the folder in which root keeps a copy that others can read.
const COPY_SUFFIX: &str = ".copy";

/// What a device's folder is called, where it may be, and who may enter it.
pub struct FolderSpec {
    pub name: String,
    /// The folders in which it may lie, the best first.
    pub parents: Vec<PathBuf>,
    pub access: Access,
    /// The device is root's alone, and may get a group later. Its members cannot enter root's folder, so root
    /// keeps a copy of the screen for them.
    pub needs_a_copy: bool,
}

/// The folder to use, and the device's other folders, whose files belong in it.
pub struct FolderChoice {
    pub folder: Folder,
    pub others: Vec<Folder>,
}

impl FolderSpec {
    /// Chooses the folder, and makes it if need be. The device's lock keeps two callers from making two.
    pub fn establish(&self) -> Result<FolderChoice> {
        let mut others = self.folders_of_users();
        for parent in &self.parents {
            let is_usable =
                |folder: &Folder| folder.path.parent() == Some(parent) && self.make_usable(folder);
            let found = others.iter().position(is_usable).map(|index| others.remove(index));
            // A new folder in a better place beats an old one, so the screen moves when the package is installed.
            let Some(mut folder) = found.or_else(|| self.make_in(parent)) else { continue };
            if self.needs_a_copy {
                let copy = parent.join(format!("{}{COPY_SUFFIX}", self.name));
                others.retain(|other| other.path != copy);
                folder.keep_copy_in(&copy);
            }
            return Ok(FolderChoice { folder, others });
        }
        let tried: Vec<String> = self.parents.iter().map(|parent| parent.display().to_string()).collect();
        Err(error::device(
            format!("cannot make a folder for the screen in any of {}", tried.join(", ")),
            "a sandboxed service needs `ReadWritePaths=/run/lcdctl`, and a container `-v /run/lcdctl:/run/lcdctl`; \
             installing lcdctl for the whole system makes that folder",
        ))
    }

    /// The folder that the device's processes share, if there is one yet. It changes nothing.
    pub fn find(&self) -> Option<Folder> {
        self.folders_of_users().into_iter().find(|folder| self.matches(folder))
    }

    /// The folder whose file `name` the next update will use. It changes nothing.
    pub fn find_with(&self, name: &str) -> Option<Folder> {
        let with_the_file = self.folders_of_users().into_iter().filter(|folder| folder.has(name));
        with_the_file.max_by_key(|folder| (folder.is_writable(), folder.modified(name)))
    }

    /// Every path that has the name of this device's folder, the best first.
    pub fn paths(&self) -> Vec<PathBuf> {
        let has_the_name = |entry: &std::fs::DirEntry| {
            let name = entry.file_name();
            let suffix = name.as_encoded_bytes().strip_prefix(self.name.as_bytes());
            matches!(suffix, Some([] | [b'.', ..]))
        };
        let mut paths = Vec::new();
        for parent in &self.parents {
            let start = paths.len();
            let entries = std::fs::read_dir(parent).into_iter().flatten().flatten();
            paths.extend(entries.filter(has_the_name).map(|entry| entry.path()));
            paths[start..].sort_unstable();
        }
        paths
    }

    /// The folders that a user of the device made, and that this process can open.
    fn folders_of_users(&self) -> Vec<Folder> {
        self.paths().iter().filter_map(|path| self.open_if_made_by_a_user(path)).collect()
    }

    fn open_if_made_by_a_user(&self, path: &Path) -> Option<Folder> {
        let folder = Folder::open(path, OFlags::NOFOLLOW).ok()?;
        let found = folder.access().ok()?;
        (self.access.matches(found) || self.access.admits(found.uid)).then_some(folder)
    }

    fn matches(&self, folder: &Folder) -> bool {
        folder.access().is_ok_and(|found| self.access.matches(found))
    }

    /// Gives `folder` to the device's users, if it is not theirs yet. Returns whether this process may use it.
    fn make_usable(&self, folder: &Folder) -> bool {
        if self.matches(folder) {
            return true;
        }
        if folder.path.to_string_lossy().ends_with(COPY_SUFFIX) {
            return false;
        }
        match folder.give_to(self.access) {
            Ok(()) => true,
            // A user whom an ACL lets in cannot give a folder to the group, and keeps a private one.
            Err(_) => folder.access().is_ok_and(|found| found.mode & 0o077 == 0),
        }
    }

    fn make_in(&self, parent: &Path) -> Option<Folder> {
        let usual = parent.join(&self.name);
        let spare = parent.join(format!("{}.{:016x}", self.name, fastrand::u64(..)));
        for path in [usual, spare] {
            // A simulated module has no node to lock, so another process may have just made its folder.
            if mkdir(&path, Mode::RWXU).is_err_and(|reason| reason.kind() != io::ErrorKind::AlreadyExists) {
                return None;
            }
            if let Some(folder) = self.open_if_made_by_a_user(&path).filter(|folder| self.make_usable(folder))
            {
                return Some(folder);
            }
        }
        None
    }
}

impl Folder {
    /// Moves the files of `other` here, where the newer of two with one name wins, and removes it. Returns whether
    /// it had any that mattered. The processes that used it find their leases and pipes gone, and follow.
    pub fn take_over(&self, other: &Self) -> Result<bool> {
        let is_movable = other.is_writable();
        let mut has_taken_any = false;
        for name in other.names() {
            // Leases and pipes are empty, and mean nothing in another folder.
            let bytes =
                if other.is_plain_file(&name) { other.read(&name).unwrap_or_default() } else { Vec::new() };
            // A file that has to stay would be met at every update, so it never replaces one.
            if !bytes.is_empty() && (is_movable || !self.has(&name)) {
                if let Some(time) = other.modified(&name).filter(|&time| Some(time) > self.modified(&name)) {
                    // It keeps its time, since a third folder may have a newer one still.
                    self.write(&name, &bytes)?.set_modified(time)?;
                }
                has_taken_any = true;
            }
            other.remove(&name);
        }
        // Only its owner and root can do this. For others it stays, empty and harmless.
        let _ = std::fs::remove_dir(&other.path);
        Ok(has_taken_any)
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, SystemTime};

    use super::*;

    /// A private device, whose folder may be in `better` or in `worse`. Only `worse` exists.
    fn spec(root: &Path) -> FolderSpec {
        std::fs::create_dir(root.join("worse")).unwrap();
        FolderSpec {
            name: "lcdctl-i2c-1".to_owned(),
            parents: vec![root.join("better"), root.join("worse")],
            access: Access { uid: rustix::process::geteuid().as_raw(), gid: 0, mode: 0o600 },
            needs_a_copy: false,
        }
    }

    fn plant(path: PathBuf, text: &str, age: u64) {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        let modified = SystemTime::now() - Duration::from_secs(age);
        std::fs::File::open(path).unwrap().set_modified(modified).unwrap();
    }

    fn join(spec: &FolderSpec) -> Folder {
        let FolderChoice { folder, others } = spec.establish().unwrap();
        for other in others {
            folder.take_over(&other).unwrap();
        }
        folder
    }

    #[test]
    fn split_folders_join_in_the_best_place_with_the_newest_of_each_file() {
        let root = tempfile::tempdir().unwrap();
        let spec = spec(root.path());
        for (path, text, age) in [
            ("worse/lcdctl-i2c-1/a.json", "old", 20),
            ("worse/lcdctl-i2c-1/b.json", "new", 10),
            ("worse/lcdctl-i2c-1.00ff/a.json", "new", 10),
            ("worse/lcdctl-i2c-1.00ff/b.json", "old", 20),
            ("worse/lcdctl-i2c-1.00ff/c.json", "only", 30),
            ("worse/lcdctl-i2c-10/a.json", "another bus", 0),
        ] {
            plant(root.path().join(path), text, age);
        }
        assert_eq!(spec.find_with("a.json").unwrap().read("a.json").unwrap(), b"new");
        std::fs::create_dir(root.path().join("better")).unwrap();
        let folder = join(&spec);
        let texts = ["a.json", "b.json", "c.json"].map(|name| folder.read(name).unwrap());
        assert_eq!(texts, [&b"new"[..], b"new", b"only"]);
        assert_eq!(spec.paths(), [root.path().join("better/lcdctl-i2c-1")]);
    }

    #[test]
    fn the_copy_follows_the_folder_and_goes_once_it_is_not_needed() {
        let root = tempfile::tempdir().unwrap();
        let mut spec = FolderSpec { needs_a_copy: true, ..spec(root.path()) };
        let copy = root.path().join("worse/lcdctl-i2c-1.copy");
        for text in ["first", "second"] {
            join(&spec).write("a.json", text.as_bytes()).unwrap();
            assert_eq!(std::fs::read_to_string(copy.join("a.json")).unwrap(), text);
        }
        spec.needs_a_copy = false;
        assert_eq!(join(&spec).read("a.json").unwrap(), b"second");
        assert!(!copy.exists());
    }
}
