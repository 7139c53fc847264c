//! Finding the configuration, and reading a file that the user named.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::content::text::{INPUT_LIMIT, decode::decode};
use crate::error;
use crate::os::accounts;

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
    // The machine's file counts even if its folder is closed to this user, so that the error names that cause.
    let system = Path::new(SYSTEM_FILE).try_exists().unwrap_or(true).then(|| SYSTEM_FILE.into());
    path_variable("LCDCTL_CONFIG").or_else(|| personal_files().find(|path| may_exist(path))).or(system)
}

/// Whether a personal file is there, or it cannot be told. A home that is closed, as it is to a service, has none.
fn may_exist(path: &Path) -> bool {
    match path.metadata().map_err(|reason| reason.kind()) {
        Err(io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => false,
        // If its folder can be entered, it is the file itself that is refused.
        Err(io::ErrorKind::PermissionDenied) => path.with_file_name(".").is_dir(),
        _ => true,
    }
}

/// The command that makes one user's file the whole machine's.
pub fn command_to_share(personal: &Path) -> String {
    format!("sudo install -Dm644 '{}' {SYSTEM_FILE}", personal.display())
}

/// The error for a user who has no configuration. Another user often has one, as under sudo or in a service.
pub fn no_configuration() -> anyhow::Error {
    let tried: String = personal_files().map(|path| format!("{} or ", path.display())).collect();
    let cause = format!(
        "no configuration file for the user `{}`: there is no {tried}{SYSTEM_FILE}",
        accounts::own_name()
    );
    let callers_home = std::env::var("SUDO_UID").ok().and_then(|uid| accounts::home_of(uid.parse().ok()?));
    let callers_file = callers_home.map(|home| home.join(".config/lcdctl/config.toml"));
    let cure = match callers_file.filter(|path| path.exists()) {
        Some(path) => format!("put your own where every user finds it: `{}`", command_to_share(&path)),
        None => format!(
            "if another user has set the display up, copy that file to {SYSTEM_FILE}, where every user and service \
             finds it. If not, `lcdctl setup` finds the display and writes one; --sim tries lcdctl without a display"
        ),
    };
    error::usage(cause, cure)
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
                io::ErrorKind::PermissionDenied => format!(
                    "the user `{}` must be able to read it and to enter its folders; for {SYSTEM_FILE}, run \
                     `sudo chmod a+rX /etc/lcdctl {SYSTEM_FILE}`",
                    accounts::own_name()
                ),
                _ => "check the path".to_owned(),
            };
            Err(error::named_file("read", path, &reason, cure))
        }
    }
}
