//! Finding a device's one folder, and merging any others into it.
//!
//! The folder lies in one of several parent folders, some of which anyone can write to. So a folder counts only if a
//! user of the device made it. An outsider who takes its name only makes lcdctl pick another name, with a random suffix.
//! A device can come to have several folders, because its group changes or a better parent appears. Every process
//! therefore looks at them all, and chooses the same one.
//!
//! An outsider can also fill a parent with any number of folders. So in a crowded parent only the usual names are
//! tried. All its entries are listed only if that does not find the screen.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rustix::fs::{self, Mode, OFlags};
use rustix::io::Errno;

use super::folder::DRAFT_SUFFIX;
use super::{Access, Folder};
use crate::error;

/// The suffix of the folder in which root keeps a copy that others can read.
const COPY_SUFFIX: &str = ".copy";
/// The length of the random suffix, which is hexadecimal.
const SUFFIX_DIGITS: usize = 16;
/// A parent that has more entries than this is crowded.
const MOST_ENTRIES: usize = 100;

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

/// A fingerprint that changes when a device gets another folder or another group. While it stays the same, the result of
/// the last search is still valid.
#[derive(PartialEq, Eq)]
pub struct SearchStamp {
    access: Access,
    /// For each parent that exists, its `ctime` and its link count. The count is needed since `ctime` is coarse.
    parents: Vec<Option<(i64, i64, u64)>>,
}

/// The folder to use, and the device's other folders, whose files belong in it.
pub struct FoundFolders {
    pub folder: Folder,
    pub others: Vec<Folder>,
}

impl FolderSpec {
    /// Chooses the folder, and makes it if need be. The device's lock keeps two callers from making two. Here and
    /// below, `screen` is the name of the file that holds the display's screen.
    pub fn establish(&self, screen: &str) -> Result<FoundFolders> {
        let mut others = self.folders_of_users(screen)?;
        for parent in &self.parents {
            let is_usable =
                |folder: &Folder| folder.path.parent() == Some(parent) && self.make_usable(folder);
            let found = others.iter().position(is_usable).map(|index| others.remove(index));
            // A new folder in a better parent beats an old one, so the screen moves when the package is installed.
            let found = if found.is_some() { found } else { self.make_in(parent)? };
            let Some(mut folder) = found else { continue };
            if self.needs_a_copy {
                let copy = parent.join(self.name_of_the_copy());
                others.retain(|other| other.path != copy);
                folder.keep_copy_in(&copy);
            }
            return Ok(FoundFolders { folder, others });
        }
        let tried: Vec<String> = self.parents.iter().map(|parent| parent.display().to_string()).collect();
        Err(error::device(
            format!("cannot make a folder for the screen in any of {}", tried.join(", ")),
            "a sandboxed service needs `ReadWritePaths=/run/lcdctl`, and a container `-v /run/lcdctl:/run/lcdctl`; \
             installing lcdctl for the whole system makes that folder",
        ))
    }

    /// The folder that the device's processes share, if there is one yet. It changes nothing.
    pub fn find(&self, screen: &str) -> Result<Option<Folder>> {
        Ok(self.folders_of_users(screen)?.into_iter().find(|folder| self.access.matches(folder.access)))
    }

    /// The folder whose `screen` the next update will use. It changes nothing.
    pub fn find_newest_with(&self, screen: &str) -> Result<Option<Folder>> {
        let mut with_the_file = Vec::new();
        for folder in self.folders_of_users(screen)? {
            with_the_file.extend(folder.modified(screen)?.map(|time| (folder, time)));
        }
        // The copy is only for those who cannot enter root's folder. It has no leases, so no overlay shows in it.
        let newest = with_the_file
            .into_iter()
            .max_by_key(|(folder, time)| (folder.is_writable(), !folder.is_a_copy(), *time));
        Ok(newest.map(|(folder, _)| folder))
    }

    pub fn stamp(&self) -> SearchStamp {
        let status_of = |parent: &PathBuf| {
            parent.metadata().ok().map(|status| (status.ctime(), status.ctime_nsec(), status.nlink()))
        };
        SearchStamp { access: self.access, parents: self.parents.iter().map(status_of).collect() }
    }

    /// The candidates for this device's folder that every call looks at, the best first.
    pub fn paths(&self) -> Result<Vec<PathBuf>> {
        self.paths_among(MOST_ENTRIES)
    }

    /// The candidates, where a parent counts as crowded if it has more than `most_entries`.
    fn paths_among(&self, most_entries: usize) -> Result<Vec<PathBuf>> {
        let has_the_name = |name: &OsString| match name.as_encoded_bytes().strip_prefix(self.name.as_bytes())
        {
            Some([b'.', digits @ ..]) if digits.len() == SUFFIX_DIGITS => true,
            Some(suffix) => suffix.is_empty() || suffix == COPY_SUFFIX.as_bytes(),
            None => false,
        };
        let mut paths = Vec::new();
        for parent in &self.parents {
            let listed: io::Result<Vec<_>> = std::fs::read_dir(parent).and_then(|entries| {
                entries.take(most_entries.saturating_add(1)).map(|entry| Ok(entry?.file_name())).collect()
            });
            let mut names = unless_out_of_reach(listed, parent)?.unwrap_or_default();
            if names.len() > most_entries {
                names = vec![self.name.clone().into(), self.name_of_the_copy().into()];
            }
            names.retain(has_the_name);
            names.sort_unstable();
            paths.extend(names.iter().map(|name| parent.join(name)));
        }
        Ok(paths)
    }

    fn name_of_the_copy(&self) -> String {
        format!("{}{COPY_SUFFIX}", self.name)
    }

    /// The folders that a user of the device made, and that this process can open.
    fn folders_of_users(&self, screen: &str) -> Result<Vec<Folder>> {
        let folders = self.open_those_of_users(&self.paths()?)?;
        for folder in &folders {
            if self.access.matches(folder.access) && folder.modified(screen)?.is_some() {
                return Ok(folders);
            }
        }
        self.open_those_of_users(&self.paths_among(usize::MAX)?)
    }

    fn open_those_of_users(&self, paths: &[PathBuf]) -> Result<Vec<Folder>> {
        // Each owner is looked up once, since one may have thousands of these folders.
        let mut is_admitted = BTreeMap::new();
        let mut is_of_a_user = |Folder { access, .. }: &Folder| {
            self.access.matches(*access)
                || *is_admitted.entry(access.uid).or_insert_with(|| self.access.admits(access.uid))
        };
        let mut folders = Vec::new();
        for path in paths {
            folders.extend(
                unless_out_of_reach(Folder::open(path, OFlags::NOFOLLOW), path)?.filter(&mut is_of_a_user),
            );
        }
        Ok(folders)
    }

    /// Gives `folder` to the device's users, if it is not theirs yet. Returns whether this process may use it.
    fn make_usable(&self, folder: &Folder) -> bool {
        // A user whom an ACL lets in cannot give a folder to the group, and keeps a private one.
        let is_private = folder.access.mode & 0o077 == 0;
        self.access.matches(folder.access)
            || !folder.is_a_copy() && (folder.give_to(self.access).is_ok() || is_private)
    }

    fn make_in(&self, parent: &Path) -> Result<Option<Folder>> {
        let usual = parent.join(&self.name);
        let spare = parent.join(format!("{}.{:0SUFFIX_DIGITS$x}", self.name, fastrand::u64(..)));
        for path in [usual, spare] {
            // A simulated module has no node to lock, so another process may have just made its folder.
            if fs::mkdir(&path, Mode::RWXU).is_err_and(|reason| reason != Errno::EXIST) {
                return Ok(None);
            }
            if let Some(folder) =
                self.open_those_of_users(&[path])?.pop().filter(|folder| self.make_usable(folder))
            {
                return Ok(Some(folder));
            }
        }
        Ok(None)
    }
}

/// What was read from the folder at `path`, or `None` if there is no such folder or it is closed to this user. Any
/// other failure is an error, since a call that went on would start a second screen, which would then replace the first.
pub fn unless_out_of_reach<T>(read: io::Result<T>, path: &Path) -> Result<Option<T>> {
    let Err(reason) = read else { return Ok(read.ok()) };
    match Errno::from_io_error(&reason) {
        Some(Errno::NOENT | Errno::NOTDIR | Errno::LOOP) => Ok(None),
        // A security module may refuse a folder whose mode lets this user in, and that folder may hold the screen.
        Some(Errno::ACCESS) if fs::access(path, fs::Access::READ_OK).is_err() => Ok(None),
        _ => Err(error::storage("read", path, &reason)),
    }
}

impl Folder {
    fn is_a_copy(&self) -> bool {
        self.path.to_string_lossy().ends_with(COPY_SUFFIX)
    }

    /// Moves the files of `other` here, and removes `other`. Of two files with one name, the newer wins. Returns whether
    /// there were any to move. The processes that used `other` find their leases and pipes gone, and search again.
    pub fn take_over(&self, other: &Self) -> Result<bool> {
        let is_movable = other.is_writable();
        let mut has_taken_any = false;
        for name in other.names()? {
            // Drafts, pipes and leases mean nothing in another folder. Leases are left out below, since they are empty.
            if let (Some(time), false) = (other.modified(&name)?, name.ends_with(DRAFT_SUFFIX)) {
                let (bytes, own_time) = (other.read(&name)?.unwrap_or_default(), self.modified(&name)?);
                // A file that cannot be removed is found again at every update, so it must never replace a file here.
                if !bytes.is_empty() && (is_movable || own_time.is_none()) {
                    if Some(time) > own_time {
                        // The file keeps its modification time, since a third folder may have a newer version still.
                        let timed = self.write(&name, &bytes)?.set_modified(time);
                        timed.map_err(|reason| self.cannot_write(&name, reason))?;
                    }
                    has_taken_any = true;
                }
            }
            if is_movable {
                other.remove(&name);
            }
        }
        // Only the folder's owner and root can remove it. Otherwise it stays, empty and harmless.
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
        let FoundFolders { folder, others } = spec.establish("a.json").unwrap();
        for other in others {
            folder.take_over(&other).unwrap();
        }
        folder
    }

    #[test]
    fn split_folders_join_in_the_best_parent_with_the_newest_of_each_file() {
        let root = tempfile::tempdir().unwrap();
        let spec = spec(root.path());
        for (path, text, age) in [
            ("worse/lcdctl-i2c-1/a.json", "old", 20),
            ("worse/lcdctl-i2c-1/b.json", "new", 10),
            ("worse/lcdctl-i2c-1.00000000000000ff/a.json", "new", 10),
            ("worse/lcdctl-i2c-1.00000000000000ff/b.json", "old", 20),
            ("worse/lcdctl-i2c-1.00000000000000ff/c.json", "only", 30),
            ("worse/lcdctl-i2c-10/a.json", "another bus", 0),
        ] {
            plant(root.path().join(path), text, age);
        }
        assert_eq!(
            spec.find_newest_with("a.json").unwrap().unwrap().read("a.json").unwrap().unwrap(),
            b"new"
        );
        std::fs::create_dir(root.path().join("better")).unwrap();
        let folder = join(&spec);
        let texts = ["a.json", "b.json", "c.json"].map(|name| folder.read(name).unwrap().unwrap());
        assert_eq!(texts, [&b"new"[..], b"new", b"only"]);
        assert_eq!(spec.paths().unwrap(), [root.path().join("better/lcdctl-i2c-1")]);
    }

    #[test]
    fn a_crowded_parent_is_read_through_only_while_the_screen_is_not_found() {
        let root = tempfile::tempdir().unwrap();
        let spec = spec(root.path());
        // These files stand for an outsider's folders, of which one has the usual name.
        for suffix in (0..MOST_ENTRIES).map(|number| format!(".{number:016}")).chain([String::new()]) {
            plant(root.path().join(format!("worse/lcdctl-i2c-1{suffix}")), "", 0);
        }
        let spare = join(&spec);
        spare.write("a.json", b"kept").unwrap();
        assert_eq!(
            [join(&spec).path, spec.find("a.json").unwrap().unwrap().path],
            [spare.path.clone(), spare.path]
        );

        std::fs::create_dir(root.path().join("better")).unwrap();
        assert_eq!(join(&spec).read("a.json").unwrap().unwrap(), b"kept");
        plant(root.path().join("worse/lcdctl-i2c-1.00000000000000ff/b.json"), "b", 0);
        plant(root.path().join("worse/lcdctl-i2c-1.copy/c.json"), "c", 0);
        let mut names = join(&spec).names().unwrap();
        names.sort_unstable();
        assert_eq!(names, ["a.json", "c.json"]);
    }

    #[test]
    fn the_stamp_changes_with_each_new_folder_parent_or_group_and_not_with_the_screen() {
        let root = tempfile::tempdir().unwrap();
        let mut spec = spec(root.path());
        let folder = join(&spec);
        let mut stamp = spec.stamp();
        folder.write("a.json", b"new").unwrap();
        assert!(spec.stamp() == stamp);
        for path in ["worse/lcdctl-i2c-1.00000000000000ff", "better", "better/lcdctl-i2c-1"] {
            std::fs::create_dir(root.path().join(path)).unwrap();
            assert!(std::mem::replace(&mut stamp, spec.stamp()) != stamp, "{path}");
        }
        spec.access.gid += 1;
        assert!(spec.stamp() != stamp);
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
        plant(root.path().join("worse/lcdctl-i2c-1/a.json"), "second", 10);
        assert_eq!(spec.find_newest_with("a.json").unwrap().unwrap().path, join(&spec).path);
        spec.needs_a_copy = false;
        assert_eq!(join(&spec).read("a.json").unwrap().unwrap(), b"second");
        assert!(!copy.exists());
    }
}
