//! The file that `setup` writes.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use anyhow::Result;
use rustix::fs::{Access, access};

use crate::cli::Options;
use crate::config::{SYSTEM_FILE, personal_files, usual_file};
use crate::error;

/// The path of the new configuration.
pub struct Destination {
    pub path: PathBuf,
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
        let destination = Self { path: final_target(std::path::absolute(&path)?) };
        destination.check().map_err(|reason| destination.failure(&reason))?;
        Ok(destination)
    }

    /// Whether it is the file that services read.
    pub fn is_system_file(&self) -> bool {
        self.path == final_target(SYSTEM_FILE.into())
    }

    fn check(&self) -> io::Result<()> {
        if self.path.exists() && !self.path.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let folder = self.path.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(Path::new("/"));
        Ok(access(folder.join("."), Access::WRITE_OK)?)
    }

    fn failure(&self, reason: &io::Error) -> anyhow::Error {
        let cure =
            "run `sudo lcdctl setup`, or name a file of your own with `--out ~/.config/lcdctl/config.toml`";
        error::usage(format!("cannot write {}: {reason}", self.path.display()), cure)
    }

    /// Replaces the file in one step, so that readers see the old one or the new. Returns where the old one
    /// was kept.
    pub fn write(&self, text: &str) -> Result<Option<PathBuf>> {
        let draft = self.beside(&format!("new-{:08x}", fastrand::u32(..)));
        self.replace(text, &draft).map_err(|reason| {
            let _ = fs::remove_file(&draft);
            self.failure(&reason)
        })
    }

    fn replace(&self, text: &str, draft: &Path) -> io::Result<Option<PathBuf>> {
        let folder = self.path.parent().unwrap_or(Path::new("/"));
        if !folder.exists() {
            fs::create_dir_all(folder)?;
            // Services must be able to enter it, whatever the umask.
            fs::set_permissions(folder, PermissionsExt::from_mode(0o755))?;
        }
        let old = self.path.metadata().ok();
        let mut names =
            (0..).map(|n| self.beside(&if n == 0 { "bak".to_owned() } else { format!("bak{n}") }));
        let copy = if old.is_some() { names.find(|name| name.symlink_metadata().is_err()) } else { None };
        if let Some(copy) = &copy {
            create_like(copy, &fs::read(&self.path)?, old.as_ref())?;
        }
        if create_like(draft, text.as_bytes(), old.as_ref())? {
            fs::rename(draft, &self.path)?;
        } else {
            // Only writing into the old file keeps an owner that this user cannot give a new one.
            fs::remove_file(draft)?;
            fs::write(&self.path, text)?;
        }
        Ok(copy)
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
