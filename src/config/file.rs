//! Finding the configuration, and reading a file that the user named.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::error;
use crate::text::{INPUT_LIMIT, decode::decode};

/// A configuration as it was read. A helper parses this, since the file may have changed since.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct ConfigText {
    /// Where it came from, for messages.
    pub file: String,
    pub text: String,
    /// It is for the simulator, which needs no wiring.
    pub is_simulated: bool,
}

/// The configuration that all users and services share.
pub const SYSTEM_FILE: &str = "/etc/lcdctl/config.toml";

/// The path in an environment variable. An empty one counts as unset.
pub fn path_variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// The places for one user's configuration, the best first.
pub fn personal_files() -> impl Iterator<Item = PathBuf> {
    let folders = [path_variable("XDG_CONFIG_HOME"), path_variable("HOME").map(|home| home.join(".config"))];
    folders.into_iter().flatten().map(|folder| folder.join("lcdctl/config.toml"))
}

/// The configuration that is read when `--config` names none.
pub fn usual_file() -> Option<PathBuf> {
    path_variable("LCDCTL_CONFIG")
        .or_else(|| personal_files().chain([SYSTEM_FILE.into()]).find(|path| path.exists()))
}

/// Reads a text file that the user named, in whichever encoding it was saved.
pub fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::with_capacity(4096);
    let read =
        std::fs::File::open(path).and_then(|file| file.take(INPUT_LIMIT as u64 + 1).read_to_end(&mut bytes));
    let name = path.display();
    match read {
        Ok(length) if length <= INPUT_LIMIT => Ok(decode(&bytes)),
        Ok(_) => {
            Err(error::usage(format!("{name} is larger than 1 MiB"), "check that it is the file you meant"))
        }
        Err(reason) => {
            let cure = match reason.kind() {
                io::ErrorKind::PermissionDenied => format!("make it readable: `sudo chmod a+r {name}`"),
                _ => "check the path".to_owned(),
            };
            Err(error::usage(format!("cannot read {name}: {reason}"), cure))
        }
    }
}
