//! The file that `setup` writes.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use anyhow::Result;
use rustix::fs::{Access, access};

use crate::cli::Options;
use crate::config::{SYSTEM_FILE, personal_files, read_text, usual_file};
use crate::error;

/// The configuration file.
pub struct Destination {
    pub path: PathBuf,
    /// What the file holds, if it exists.
    pub text: Option<String>,
}

impl Destination {
    /// Chooses the `named` file, or else the file that the next call will read. It fails if that cannot be written.
    pub fn choose(named: Option<PathBuf>, options: &Options) -> Result<Self> {
        // A simulated display's file is never written to the machine's own file.
        let in_use = usual_file().filter(|path| !options.sim || path != Path::new(SYSTEM_FILE));
        let is_personal = options.sim || !rustix::process::geteuid().is_root();
        let personal = if is_personal { personal_files().next() } else { None };
        let path = named.or(in_use).or(personal).unwrap_or(SYSTEM_FILE.into());
        // A symlink is followed, so that it stays one.
        let mut destination = Self { path: final_target(std::path::absolute(&path)?), text: None };
        if destination.check().map_err(|reason| destination.failure(&reason))? {
            destination.text = Some(read_text(&destination.path)?);
        }
        Ok(destination)
    }

    /// Whether it is the file that services read.
    pub fn is_system_file(&self) -> bool {
        self.path == final_target(SYSTEM_FILE.into())
    }

    /// Fails if the file cannot be written. Returns whether it exists.
    fn check(&self) -> io::Result<bool> {
        let exists = self.path.try_exists()?;
        if exists && !self.path.metadata()?.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let folder = self.path.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(Path::new("/"));
        access(folder.join("."), Access::WRITE_OK)?;
        Ok(exists)
    }

    fn failure(&self, reason: &io::Error) -> anyhow::Error {
        let cure =
            "run `sudo lcdctl setup`, or name a file of your own with `--out ~/.config/lcdctl/config.toml`";
        error::named_file("write", &self.path, reason, cure)
    }

    /// Replaces the file in one step, so that readers see the old one or the new. `trial` runs just before that step, and
    /// if it fails nothing is written. Returns where the old file was kept.
    pub fn write(&self, text: &str, trial: impl FnOnce() -> Result<()>) -> Result<Option<PathBuf>> {
        let draft = self.beside(&format!("new-{:08x}", fastrand::u32(..)));
        let failure = |reason: io::Error| self.failure(&reason);
        let copy = self.text.as_ref().map(|_| self.name_for_a_copy()).transpose().map_err(failure)?;
        let old =
            copy.as_ref().map(|_| fs::read(&self.path)).transpose().map_err(failure)?.unwrap_or_default();
        let text = &saved_like(&old, text);
        let prepared = self.prepare(text, &draft, copy.as_deref(), &old).map_err(failure);
        let replaced = prepared.and_then(|has_the_owner| {
            trial()?;
            if has_the_owner {
                fs::rename(&draft, &self.path).map_err(failure)?
            }
            Ok(has_the_owner)
        });
        let _ = fs::remove_file(&draft);
        match replaced {
            // Only writing into the old file keeps an owner that this user cannot give a new one.
            Ok(false) => fs::write(&self.path, text).map_err(failure)?,
            Ok(true) => {}
            Err(fault) => {
                copy.iter().for_each(|copy| _ = fs::remove_file(copy));
                return Err(fault);
            }
        }
        Ok(copy)
    }

    /// Writes the `draft`, and the `copy` of any `old` file. Returns whether the draft has that file's owner and group.
    fn prepare(&self, text: &str, draft: &Path, copy: Option<&Path>, old: &[u8]) -> io::Result<bool> {
        let folder = self.path.parent().unwrap_or(Path::new("/"));
        if !folder.try_exists()? {
            fs::create_dir_all(folder)?;
            // Services must be able to enter it, whatever the umask.
            fs::set_permissions(folder, PermissionsExt::from_mode(0o755))?;
        }
        let Some(copy) = copy else { return create_like(draft, text.as_bytes(), None) };
        let status = self.path.metadata()?;
        create_like(copy, old, Some(&status))?;
        create_like(draft, text.as_bytes(), Some(&status))
    }

    /// The first of `.bak`, `.bak1` and so on that nothing has.
    fn name_for_a_copy(&self) -> io::Result<PathBuf> {
        let (mut name, mut number) = (self.beside("bak"), 0);
        loop {
            match name.symlink_metadata() {
                Err(reason) if reason.kind() == io::ErrorKind::NotFound => return Ok(name),
                found => found?,
            };
            number += 1;
            name = self.beside(&format!("bak{number}"));
        }
    }

    fn beside(&self, extension: &str) -> PathBuf {
        let mut name = self.path.clone().into_os_string();
        name.push(format!(".{extension}"));
        name.into()
    }
}

/// The file that `path` leads to through any symbolic links, even if it does not exist yet.
fn final_target(mut path: PathBuf) -> PathBuf {
    const LONGEST_CHAIN: usize = 40;
    for _ in 0..LONGEST_CHAIN {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    path.canonicalize().unwrap_or(path)
}

/// Creates a file with the mode of `old`. Returns whether it has been given that file's owner and group too.
fn create_like(path: &Path, bytes: &[u8], old: Option<&fs::Metadata>) -> io::Result<bool> {
    let mut file = File::create_new(path)?;
    let has_the_owner = old.is_none_or(|old| fchown(&file, Some(old.uid()), Some(old.gid())).is_ok());
    file.set_permissions(old.map_or(PermissionsExt::from_mode(0o644), fs::Metadata::permissions))?;
    file.write_all(bytes)?;
    file.sync_all()?;
    Ok(has_the_owner)
}

/// `text` with the line endings and the byte-order mark of the `old` file, which reading it has taken away.
fn saved_like(old: &[u8], text: &str) -> String {
    let mark = if old.starts_with("\u{feff}".as_bytes()) { "\u{feff}" } else { "" };
    let line_end = if old.contains(&b'\r') { "\r\n" } else { "\n" };
    format!("{mark}{}", text.replace('\n', line_end))
}
