//! The folder on tmpfs in which a device's screens are remembered.
//!
//! It may lie in a place where anyone can write, so a folder is believed only if its owner, group
//! and mode show that nobody but the device's users made it or can change it. Someone who takes its
//! name first only makes lcdctl pick another. Files are reached through the open folder, never
//! through a symlink, and a process writes only to one that it has just made.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use rustix::fs::{self, AtFlags, FileType, Gid, Mode, OFlags};
use rustix::io::Errno;

use crate::error;

const FILE_LIMIT: u64 = 1 << 20;

/// Who may use a device: the owner, group and mode of its node.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub uid: u32,
    pub gid: u32,
    pub mode: u32,
}

impl Access {
    /// The folder mode that lets in the same people.
    fn folder_mode(self) -> u32 {
        match self.mode {
            mode if mode & 0o006 == 0o006 => 0o777,
            mode if mode & 0o060 == 0o060 => 0o770,
            _ => 0o700,
        }
    }

    /// Whether only the device's users can have made `folder`. Only root and a group's members can give a
    /// folder to that group.
    fn trusts(self, folder: Self) -> bool {
        folder.mode & 0o777 == self.folder_mode()
            && match self.folder_mode() {
                0o777 => true,
                0o770 => folder.gid == self.gid,
                _ => folder.uid == self.uid,
            }
    }
}

/// What a device's folder is called, where it may be, and who may enter it.
pub struct FolderSpec {
    pub name: String,
    /// The folders in which it may lie, the best first.
    pub parents: Vec<PathBuf>,
    pub access: Access,
}

/// An open folder, in which one device's processes keep their files.
pub struct Folder {
    pub path: PathBuf,
    handle: OwnedFd,
}

impl Folder {
    /// The device's folder, if it has one yet.
    pub fn find(spec: &FolderSpec, chosen: Option<&Path>) -> Option<Self> {
        match chosen {
            Some(path) => Self::open(path, OFlags::empty()).ok(),
            None => spec.parents.iter().find_map(|parent| Self::find_in(parent, spec)),
        }
    }

    /// Opens the device's folder, and makes it if need be. The device's lock keeps two callers from making
    /// two.
    pub fn establish(spec: &FolderSpec, chosen: Option<&Path>) -> Result<Self> {
        if let Some(path) = chosen {
            let opened = std::fs::create_dir_all(path).and_then(|()| Self::open(path, OFlags::empty()));
            let cure = "set LCDCTL_STATE_DIR to a folder that you can write to, or unset it";
            return opened
                .map_err(|reason| error::device(format!("cannot use {}: {reason}", path.display()), cure));
        }
        let parents = &spec.parents;
        for (index, parent) in parents.iter().enumerate().filter(|(_, parent)| parent.exists()) {
            if let Some(folder) = Self::find_in(parent, spec) {
                return Ok(folder);
            }
            if let Some(folder) = Self::make_in(parent, spec) {
                // A better parent has appeared, as when the package is installed, so the screen moves there.
                let mut worse = parents[index + 1..].iter();
                if let Some(former) = worse.find_map(|parent| Self::find_in(parent, spec)) {
                    folder.take_over(&former);
                }
                return Ok(folder);
            }
        }
        let tried: Vec<String> = parents.iter().map(|parent| parent.display().to_string()).collect();
        Err(error::device(
            format!("cannot make a folder for the screen in any of {}", tried.join(", ")),
            "set LCDCTL_STATE_DIR to a folder on tmpfs that the display's users can write to",
        ))
    }

    fn find_in(parent: &Path, spec: &FolderSpec) -> Option<Self> {
        let name = &spec.name;
        Self::open_trusted(&parent.join(name), spec.access).or_else(|| {
            let prefix = format!("{name}.");
            let entries = std::fs::read_dir(parent).ok()?.flatten();
            let mut others: Vec<_> = entries
                .filter(|entry| entry.file_name().to_string_lossy().starts_with(&prefix))
                .map(|entry| entry.path())
                .collect();
            others.sort_unstable();
            others.iter().find_map(|path| Self::open_trusted(path, spec.access))
        })
    }

    fn make_in(parent: &Path, spec: &FolderSpec) -> Option<Self> {
        let usual = parent.join(&spec.name);
        let spare = parent.join(format!("{}.{:016x}", spec.name, fastrand::u64(..)));
        [usual, spare].iter().find_map(|path| {
            // Another process may be making a simulated module's folder at this moment.
            let _ = fs::mkdir(path, Mode::RWXU);
            Self::open_trusted(path, spec.access)
        })
    }

    fn open_trusted(path: &Path, device: Access) -> Option<Self> {
        let folder = Self::open(path, OFlags::NOFOLLOW).ok()?;
        let found = folder.access().ok()?;
        if device.trusts(found) {
            return Some(folder);
        }
        if found.uid != rustix::process::geteuid().as_raw() || found.mode & 0o077 != 0 {
            return None;
        }
        // The folder is our own and still private, so it is shared now. A user who is let in by an ACL
        // cannot do that, and keeps it private.
        if device.folder_mode() != 0o770
            || fs::fchown(&folder.handle, None, Some(Gid::from_raw(device.gid))).is_ok()
        {
            fs::fchmod(&folder.handle, Mode::from_raw_mode(device.folder_mode())).ok()?;
        }
        Some(folder)
    }

    fn open(path: &Path, flags: OFlags) -> io::Result<Self> {
        let handle =
            fs::open(path, flags | OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty())?;
        Ok(Self { path: path.to_owned(), handle })
    }

    fn take_over(&self, former: &Self) {
        for name in former.names() {
            // A listener makes itself a new pipe when it finds the old one gone.
            let is_a_pipe = former.open_pipe(&name, OFlags::RDONLY).is_ok();
            if is_a_pipe || former.read(&name).is_ok_and(|bytes| self.write(&name, &bytes).is_ok()) {
                former.remove(&name);
            }
        }
    }

    /// The names of the files in it.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::Dir::read_from(&self.handle).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().to_str().ok().map(str::to_owned)).collect()
    }

    /// Opens a file for reading, never through a symlink.
    pub fn open_file(&self, name: &str) -> io::Result<File> {
        let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
        Ok(fs::openat(&self.handle, name, flags, Mode::empty())?.into())
    }

    /// Reads a file, up to a limit.
    pub fn read(&self, name: &str) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(4096);
        self.open_file(name)?.take(FILE_LIMIT).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Creates a file that everyone who can enter the folder can read, whatever the umask.
    pub fn create(&self, name: &str) -> Result<File> {
        let made = self.create_new(name).or_else(|_| {
            self.remove(name);
            self.create_new(name)
        });
        made.map_err(|reason| self.cannot_write(reason))
    }

    fn create_new(&self, name: &str) -> io::Result<File> {
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        let mode = Mode::from_raw_mode(0o644);
        let file = fs::openat(&self.handle, name, flags, mode)?;
        fs::fchmod(&file, mode)?;
        Ok(file.into())
    }

    /// Replaces a file in one step, so that readers see the old contents or the new.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<File> {
        let draft = format!("{name}.new");
        let mut file = self.create(&draft)?;
        let written = file.write_all(bytes).and_then(|()| self.rename(&draft, name));
        written.map(|()| file).map_err(|reason| self.cannot_write(reason))
    }

    /// Renames a file, replacing any that has the new name.
    pub fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        Ok(fs::renameat(&self.handle, from, &self.handle, to)?)
    }

    /// Whether it has a file of this name.
    pub fn has(&self, name: &str) -> bool {
        fs::statat(&self.handle, name, AtFlags::SYMLINK_NOFOLLOW).is_ok()
    }

    /// Opens a file that all processes share, and makes it if need be.
    pub fn open_common(&self, name: &str) -> Result<File> {
        let made = self.create_new(name).or_else(|_| self.open_file(name));
        made.map_err(|reason| self.cannot_write(reason))
    }

    /// Creates a named pipe that only those with `access` can open, and opens both its ends.
    pub fn create_pipe(&self, name: &str, access: Access) -> Result<File> {
        let make = || {
            fs::mknodat(&self.handle, name, FileType::Fifo, Mode::RUSR | Mode::WUSR, 0)?;
            let pipe = self.open_pipe(name, OFlags::RDWR)?;
            let is_shared = access.folder_mode() != 0o770
                || fs::fchown(&pipe, None, Some(Gid::from_raw(access.gid))).is_ok();
            let mode = if is_shared { access.folder_mode() & 0o666 } else { 0o600 };
            fs::fchmod(&pipe, Mode::from_raw_mode(mode))?;
            Ok(pipe)
        };
        make().map_err(|reason| self.cannot_write(reason))
    }

    /// Opens one or both ends of a named pipe, without waiting for the other.
    pub fn open_pipe(&self, name: &str, direction: OFlags) -> io::Result<File> {
        let flags = direction | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let pipe = File::from(fs::openat(&self.handle, name, flags, Mode::empty())?);
        // A file that is no pipe gets the error of a pipe that nobody reads.
        if pipe.metadata()?.file_type().is_fifo() { Ok(pipe) } else { Err(Errno::NXIO.into()) }
    }

    /// Who may write to the folder itself.
    pub fn access(&self) -> io::Result<Access> {
        let status = fs::fstat(&self.handle)?;
        Ok(Access { uid: status.st_uid, gid: status.st_gid, mode: status.st_mode })
    }

    /// Removes a file, if it is there.
    pub fn remove(&self, name: &str) {
        let _ = fs::unlinkat(&self.handle, name, AtFlags::empty());
    }

    /// Removes every file whose name is unwanted.
    pub fn remove_where(&self, is_unwanted: impl Fn(&str) -> bool) {
        for name in self.names().iter().filter(|name| is_unwanted(name)) {
            self.remove(name);
        }
    }

    fn cannot_write(&self, reason: io::Error) -> anyhow::Error {
        let cause = format!("cannot remember the screen in {}: {reason}", self.path.display());
        let cure = "make room or permission there, or set LCDCTL_STATE_DIR to another folder on tmpfs";
        error::device(cause, cure)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_is_trusted_only_if_outsiders_cannot_have_made_it() {
        let access = |uid, gid, mode| Access { uid, gid, mode };
        let shared = access(0, 997, 0o660);
        let roots = access(0, 0, 0o600);
        assert!(shared.trusts(access(1000, 997, 0o770)));
        assert!(!shared.trusts(access(65534, 65534, 0o770)));
        assert!(!shared.trusts(access(0, 997, 0o777)));
        assert!(roots.trusts(access(0, 0, 0o700)));
        assert!(!roots.trusts(access(65534, 0, 0o700)));
    }
}
