//! The values that may be slow or hang, and how each is fetched.

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};

use super::{file, output};
use crate::config::status::{UserSource, UserValue};
use crate::status::reading::Reading;
use crate::status::system;

/// For the built-in values.
const TIMEOUT: Duration = Duration::from_secs(5);
/// They change seldom, and a unit costs a process each time.
const PERIOD: Duration = Duration::from_secs(5);

pub enum Job {
    Disk(PathBuf),
    Unit(String),
    User(Arc<UserValue>),
}

impl Job {
    pub fn name(&self) -> String {
        match self {
            Self::Disk(_) => "disk".to_owned(),
            Self::Unit(unit) => format!("unit:{unit}"),
            Self::User(user) => user.name.clone(),
        }
    }

    pub fn period(&self, interval: Duration) -> Duration {
        if let Self::User(user) = self { user.every } else { interval.max(PERIOD) }
    }

    pub fn timeout(&self) -> Duration {
        if let Self::User(user) = self { user.timeout } else { TIMEOUT }
    }

    /// Whether [`Self::read`] can fetch it, with no process.
    pub fn is_a_read(&self) -> bool {
        match self {
            Self::Disk(_) => true,
            Self::Unit(_) => false,
            Self::User(user) => matches!(user.source, UserSource::File(_)),
        }
    }

    /// It may block.
    pub fn read(&self) -> Result<Reading> {
        match self {
            Self::Disk(path) => Ok(Reading::number(system::disk_percent(path)?, 0)),
            Self::User(user) => match &user.source {
                UserSource::File(path) => output::reading(user, &file::read(path)?),
                UserSource::Command(_) => bail!("it needs a process"),
            },
            Self::Unit(_) => bail!("it needs a process"),
        }
    }

    /// A process that fetches it. A file needs one only while other files hang.
    pub fn command(&self) -> Option<Command> {
        let command = |program: &str, options: &[&str], subject: &std::ffi::OsStr| {
            let mut command = Command::new(program);
            command.args(options).arg(subject);
            Some(command)
        };
        match self {
            Self::Disk(_) => None,
            Self::Unit(unit) => {
                command("systemctl", &["show", "--property=ActiveState", "--value", "--"], unit.as_ref())
            }
            Self::User(user) => match &user.source {
                UserSource::Command(script) => command("/bin/sh", &["-c"], script.as_ref()),
                UserSource::File(path) => {
                    command("head", &["-c", &output::LIMIT.to_string(), "--"], file::resolve(path).as_ref())
                }
            },
        }
    }

    /// The reading, from what [`Self::command`] printed.
    pub fn interpret(&self, printed: Result<Vec<u8>>) -> Result<Reading> {
        match (self, printed) {
            (Self::User(user), printed) => output::reading(user, &printed?),
            (Self::Unit(unit), Err(failure)) => {
                system::unit_state_without_dbus(unit).map(Reading::Text).ok_or(failure)
            }
            (_, printed) => Ok(Reading::Text(output::first_line(&printed?))),
        }
    }
}
