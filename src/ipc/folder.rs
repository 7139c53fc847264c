//! The folder on tmpfs in which a device's screens are remembered.
//!
//! Several users share it. So files are reached through the open folder, never through a link, and a process
//! writes only to one that it has just made.
//!
//! A file that cannot be read is neither absent nor damaged. So every method that looks at a file returns `None` only if
//! the system says that there is none, and otherwise fails with the file's name.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::Result;
use rustix::fs::{self, AtFlags, FileType, Gid, Mode, OFlags, Uid};
use rustix::io::Errno;

use super::access::{Access, FOR_GROUP, FOR_OWNER};
use crate::error::{self, Kind};

const FILE_LIMIT: u64 = 1 << 20;
/// The suffix of a file that is yet to be renamed over another.
pub(super) const DRAFT_SUFFIX: &str = ".new";

pub(super) fn draft_of(name: &str) -> String {
    [name, DRAFT_SUFFIX].concat()
}

/// Whether an open file is still linked, and so has been neither removed nor replaced.
pub(super) fn is_linked(file: &File) -> bool {
    fs::fstat(file).is_ok_and(|status| status.st_nlink > 0)
}

/// An open folder, in which one device's processes keep their files.
pub struct Folder {
    pub path: PathBuf,
    /// Who could write to it as it was opened.
    pub access: Access,
    handle: OwnedFd,
    /// A folder that anyone can read, which mirrors [`Self::write`] and the drafts that are visible to anyone.
    copy: Option<Box<Folder>>,
}

impl Folder {
    /// Opens the folder that `LCDCTL_STATE_DIR` names, and makes it if need be.
    pub fn establish_at(path: &Path) -> Result<Self> {
        let opened = std::fs::create_dir_all(path).and_then(|()| Self::open(path, OFlags::empty()));
        let cure =
            "unset LCDCTL_STATE_DIR, or set it to a folder that every user of the display can write to";
        opened.map_err(|reason| error::device(format!("cannot use {}: {reason}", path.display()), cure))
    }

    /// Opens the folder at `path`, with these further flags.
    pub fn open(path: &Path, flags: OFlags) -> io::Result<Self> {
        let handle =
            fs::open(path, flags | OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty())?;
        let status = fs::fstat(&handle)?;
        let access = Access { uid: status.st_uid, gid: status.st_gid, mode: status.st_mode };
        Ok(Self { path: path.to_owned(), access, handle, copy: None })
    }

    /// Sets the folder's owner, group and mode, so that exactly the users of `device` may enter it.
    pub(super) fn give_to(&self, device: Access) -> io::Result<()> {
        match device.folder_mode() {
            FOR_GROUP => fs::fchown(&self.handle, None, Some(Gid::from_raw(device.gid)))?,
            FOR_OWNER => fs::fchown(&self.handle, Some(Uid::from_raw(device.uid)), None)?,
            _ => {}
        }
        Ok(fs::fchmod(&self.handle, Mode::from_raw_mode(device.folder_mode()))?)
    }

    /// From now on, keeps the copy that anyone can read in a folder at `path`, unless another user has taken that name.
    pub(super) fn keep_copy_in(&mut self, path: &Path) {
        let _ = fs::mkdir(path, Mode::RWXU);
        let Ok(copy) = Self::open(path, OFlags::NOFOLLOW) else { return };
        let is_ours = copy.access.uid == rustix::process::geteuid().as_raw();
        if is_ours && fs::fchmod(&copy.handle, Mode::from_raw_mode(0o755)).is_ok() {
            self.copy = Some(copy.into());
        }
    }

    /// Whether `path` is this folder's, or its copy's.
    pub fn is_at(&self, path: &Path) -> bool {
        self.path == path || self.copy.as_ref().is_some_and(|copy| copy.path == path)
    }

    /// Whether this process may make and remove files in it.
    pub(super) fn is_writable(&self) -> bool {
        fs::accessat(&self.handle, ".", fs::Access::WRITE_OK, AtFlags::empty()).is_ok()
    }

    /// When `name` was written, if there is an ordinary file of that name.
    pub fn modified(&self, name: &str) -> Result<Option<SystemTime>> {
        match fs::statat(&self.handle, name, AtFlags::SYMLINK_NOFOLLOW) {
            Ok(status) if FileType::from_raw_mode(status.st_mode) == FileType::RegularFile => {
                let since_epoch = Duration::new(status.st_mtime.max(0) as u64, status.st_mtime_nsec as u32);
                Ok(SystemTime::UNIX_EPOCH.checked_add(since_epoch))
            }
            Ok(_) | Err(Errno::NOENT) => Ok(None),
            Err(reason) => Err(self.cannot_read(name, reason.into())),
        }
    }

    pub fn names(&self) -> Result<Vec<String>> {
        let entries = fs::Dir::read_from(&self.handle).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let entries = entries.map_err(|reason| error::storage("read", &self.path, &reason.into()))?;
        let names = entries.iter().filter_map(|entry| entry.file_name().to_str().ok());
        Ok(names.filter(|name| ![".", ".."].contains(name)).map(str::to_owned).collect())
    }

    /// Opens a file for reading, if there is one. A link is none of lcdctl's files, and so counts as absent.
    pub(super) fn open_file(&self, name: &str) -> Result<Option<File>> {
        match self.open_unless_a_link(name, OFlags::RDONLY) {
            Ok(file) => Ok(Some(file)),
            Err(reason) if matches!(Errno::from_io_error(&reason), Some(Errno::NOENT | Errno::LOOP)) => {
                Ok(None)
            }
            Err(reason) => Err(self.cannot_read(name, reason)),
        }
    }

    /// Opens a file in non-blocking mode. A hard link fails with `ELOOP` as a symlink does, since either may lead to a
    /// file of root's.
    fn open_unless_a_link(&self, name: &str, direction: OFlags) -> io::Result<File> {
        let flags = direction | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let file = fs::openat(&self.handle, name, flags, Mode::empty())?;
        if fs::fstat(&file)?.st_nlink > 1 { Err(Errno::LOOP.into()) } else { Ok(file.into()) }
    }

    /// Reads a file up to a limit, if there is one.
    pub fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let Some(file) = self.open_file(name)? else { return Ok(None) };
        let mut bytes = Vec::with_capacity(4096);
        file.take(FILE_LIMIT).read_to_end(&mut bytes).map_err(|reason| self.cannot_read(name, reason))?;
        Ok(Some(bytes))
    }

    /// Creates a file that everyone who can enter the folder can read, whatever the umask.
    pub fn create(&self, name: &str) -> Result<File> {
        let made = self.create_new(name).or_else(|_| self.unlink(name).and_then(|()| self.create_new(name)));
        made.map_err(|reason| self.cannot_write(name, reason))
    }

    pub(super) fn create_new(&self, name: &str) -> io::Result<File> {
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        let mode = Mode::from_raw_mode(0o644);
        let file = fs::openat(&self.handle, name, flags, mode)?;
        // A file that others could not read would stop their calls.
        fs::fchmod(&file, mode).inspect_err(|_| self.remove(name))?;
        Ok(file.into())
    }

    /// Replaces a file atomically, so that readers see the old contents or the new.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<File> {
        self.write_to_the_copy(name, bytes);
        self.write_uncopied(name, bytes)
    }

    /// Writes a file to the copy that anyone can read, if there is one. The display works without the copy, so a
    /// failure is ignored.
    pub(super) fn write_to_the_copy(&self, name: &str, bytes: &[u8]) {
        if let Some(copy) = &self.copy {
            let _ = copy.write(name, bytes);
        }
    }

    /// Does as [`Self::write`], but leaves the copy that anyone can read as it is.
    pub fn write_uncopied(&self, name: &str, bytes: &[u8]) -> Result<File> {
        let draft = draft_of(name);
        let mut file = self.create(&draft)?;
        let written = file.write_all(bytes).map_err(|reason| self.cannot_write(name, reason));
        written.and_then(|()| self.rename(&draft, name)).inspect_err(|_| self.remove(&draft))?;
        Ok(file)
    }

    /// Renames a file, replacing any that has the new name.
    pub fn rename(&self, from: &str, to: &str) -> Result<()> {
        fs::renameat(&self.handle, from, &self.handle, to)
            .map_err(|reason| self.cannot_write(to, reason.into()))
    }

    /// Opens a file that all processes share, and makes it if need be.
    pub(super) fn open_common(&self, name: &str) -> Result<File> {
        match self.create_new(name) {
            Err(reason) if reason.kind() == io::ErrorKind::AlreadyExists => {
                // A link that has taken the name is replaced.
                self.open_file(name)?.map_or_else(|| self.create(name), Ok)
            }
            made => made.map_err(|reason| self.cannot_write(name, reason)),
        }
    }

    /// Creates a named pipe that only those with `access` can open, and opens both its ends.
    pub fn create_pipe(&self, name: &str, access: Access) -> Result<File> {
        let make = || {
            fs::mknodat(&self.handle, name, FileType::Fifo, Mode::RUSR | Mode::WUSR, 0)?;
            let pipe = self.open_pipe(name, OFlags::RDWR)?;
            let is_shared = access.folder_mode() != FOR_GROUP
                || fs::fchown(&pipe, None, Some(Gid::from_raw(access.gid))).is_ok();
            let mode = if is_shared { access.folder_mode() & 0o666 } else { 0o600 };
            fs::fchmod(&pipe, Mode::from_raw_mode(mode))?;
            Ok(pipe)
        };
        make().map_err(|reason| self.cannot_write(name, reason)).inspect_err(|_| self.remove(name))
    }

    /// Opens one or both ends of a named pipe, without waiting for the other.
    pub fn open_pipe(&self, name: &str, direction: OFlags) -> io::Result<File> {
        let pipe = self.open_unless_a_link(name, direction)?;
        // A file that is no pipe fails with `ENXIO`, as a pipe that nobody reads does.
        if pipe.metadata()?.file_type().is_fifo() { Ok(pipe) } else { Err(Errno::NXIO.into()) }
    }

    /// Removes a file, if it is there.
    pub(super) fn unlink(&self, name: &str) -> io::Result<()> {
        match fs::unlinkat(&self.handle, name, AtFlags::empty()) {
            Err(Errno::NOENT) => Ok(()),
            removed => Ok(removed?),
        }
    }

    /// Removes a file that does no harm if it stays, and so ignores a failure.
    pub fn remove(&self, name: &str) {
        let _ = self.unlink(name);
    }

    pub fn remove_where(&self, is_unwanted: impl Fn(&str) -> bool) {
        for name in self.names().unwrap_or_default().iter().filter(|name| is_unwanted(name)) {
            self.remove(name);
        }
    }

    pub(super) fn cannot_read(&self, name: &str, reason: io::Error) -> anyhow::Error {
        error::storage("read", &self.path.join(name), &reason)
    }

    pub(super) fn cannot_write(&self, name: &str, reason: io::Error) -> anyhow::Error {
        let fault = error::storage("remember the screen in", &self.path.join(name), &reason);
        if reason.kind() != io::ErrorKind::ReadOnlyFilesystem {
            return fault;
        }
        let parent = self.path.parent().unwrap_or(&self.path);
        let mut cure = format!(
            "a sandbox makes it read-only: add `ReadWritePaths={}` to the service's unit",
            parent.display()
        );
        if parent != Path::new("/run/lcdctl") {
            cure += "; once lcdctl is installed for the whole system, that is `ReadWritePaths=/run/lcdctl`";
        }
        error::problem(Kind::Storage, fault.to_string(), cure)
    }
}
