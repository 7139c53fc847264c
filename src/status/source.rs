//! Where a value comes from, and how to fetch one that may be slow or hang.

use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};

use super::built_in::{BuiltIn, Reader};
use super::reading::Reading;
use super::{file, output};
use crate::config::status::{UserSource, UserValue};

/// How long the fetch of a built-in value may take.
const TIMEOUT: Duration = Duration::from_secs(5);
/// How often one is fetched at most. They change seldom, and some cost a process each time.
const PERIOD: Duration = Duration::from_secs(5);

/// Where a value comes from.
pub enum ValueSource {
    /// A built-in value, with its argument.
    BuiltIn(&'static BuiltIn, String),
    User(Arc<UserValue>),
}

impl ValueSource {
    /// The value as a field names it, for the log.
    pub fn name(&self) -> String {
        match self {
            Self::BuiltIn(value, argument) => format!("{}:{argument}", value.name),
            Self::User(user) => user.name.clone(),
        }
    }

    /// The time between two fetches, where the status pages tick every `interval`.
    pub fn period(&self, interval: Duration) -> Duration {
        if let Self::User(user) = self { user.every } else { interval.max(PERIOD) }
    }

    /// How long a fetch may take.
    pub fn timeout(&self) -> Duration {
        if let Self::User(user) = self { user.timeout } else { TIMEOUT }
    }

    /// Whether [`Self::read`] can fetch it, with no process.
    pub fn can_be_read(&self) -> bool {
        match self {
            Self::BuiltIn(value, _) => matches!(value.reader, Reader::Blocking(_)),
            Self::User(user) => matches!(user.source, UserSource::File(_)),
        }
    }

    /// Fetches it on this thread, which may block.
    pub fn read(&self) -> Result<Reading> {
        match self {
            Self::BuiltIn(BuiltIn { reader: Reader::Blocking(read), .. }, argument) => read(argument),
            Self::User(user) => match &user.source {
                UserSource::File(path) => output::reading(user, &file::read(path)?),
                UserSource::Command(_) => bail!("it needs a process"),
            },
            Self::BuiltIn(..) => bail!("it needs a process"),
        }
    }

    /// A process that fetches it, if there can be one. A file needs one only while other files hang.
    pub fn command(&self) -> Option<Command> {
        let command = |words: &[&str], subject: &std::ffi::OsStr| {
            let mut command = Command::new(words[0]);
            command.args(&words[1..]).arg(subject);
            Some(command)
        };
        match self {
            Self::BuiltIn(BuiltIn { reader: Reader::Program(words, _), .. }, argument) => {
                command(words, argument.as_ref())
            }
            Self::BuiltIn(..) => None,
            Self::User(user) => match &user.source {
                UserSource::Command(script) => command(&["/bin/sh", "-c"], script.as_ref()),
                UserSource::File(path) => {
                    command(&["head", "-c", &output::LIMIT.to_string(), "--"], file::resolve(path).as_ref())
                }
            },
        }
    }

    /// The reading, from what [`Self::command`] printed.
    pub fn interpret(&self, printed: Result<Vec<u8>>) -> Result<Reading> {
        match (self, printed) {
            (Self::User(user), printed) => output::reading(user, &printed?),
            (Self::BuiltIn(BuiltIn { reader: Reader::Program(_, fallback), .. }, argument), Err(failure)) => {
                fallback(argument).ok_or(failure)
            }
            (_, printed) => Ok(Reading::Text(output::first_line(&printed?))),
        }
    }
}
