//! Where a value comes from, and how to fetch one that may be slow or hang.

use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};

use super::built_in::{BuiltIn, Reader};
use super::{file, output};
use crate::config::status::{UserSource, UserValue};
use crate::status::value::Reading;
use crate::status::value::document;

/// How long the fetch of a built-in value may take.
const TIMEOUT: Duration = Duration::from_secs(5);
/// How often one is fetched at most. They change seldom, and some cost a process each time.
const PERIOD: Duration = Duration::from_secs(5);

/// Where a value comes from.
#[derive(Clone)]
pub enum ValueSource {
    /// A built-in value, with its argument.
    BuiltIn(&'static BuiltIn, String),
    User(Arc<UserValue>),
}

impl ValueSource {
    /// Whether its command keeps running.
    pub fn is_stream(&self) -> bool {
        matches!(self, Self::User(user) if matches!(user.source, UserSource::Stream(_)))
    }

    /// How long a reading stays good when no newer one comes.
    pub fn max_age(&self) -> Option<Duration> {
        if let Self::User(user) = self { user.max_age } else { None }
    }

    /// The most bytes of its output, or of a line of its stream.
    pub fn limit(&self) -> usize {
        if self.is_document() { document::SIZE_LIMIT } else { output::LIMIT }
    }

    fn is_document(&self) -> bool {
        matches!(self, Self::User(user) if user.parse.is_some())
    }

    /// How much of its file is read. One byte past the limit shows whether a document is whole, while of any
    /// other file the start will do.
    fn bytes_to_read(&self) -> usize {
        self.limit() + usize::from(self.is_document())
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
                UserSource::File(path) => {
                    let bytes = file::read(path, self.bytes_to_read(), user.max_age)?;
                    self.interpret(Ok(bytes))
                }
                _ => bail!("it needs a process"),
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
                UserSource::Expression(_) => None,
                // Only a read on a thread can check the file's age.
                UserSource::File(_) if user.max_age.is_some() => None,
                UserSource::Command(script) | UserSource::Stream(script) => {
                    command(&["/bin/sh", "-c"], script.as_ref())
                }
                UserSource::File(path) => command(
                    &["head", "-c", &self.bytes_to_read().to_string(), "--"],
                    file::resolve(path).as_ref(),
                ),
            },
        }
    }

    /// The reading, from what [`Self::command`] printed.
    pub fn interpret(&self, printed: Result<Vec<u8>>) -> Result<Reading> {
        match (self, printed) {
            (_, Ok(printed)) if printed.len() > self.limit() => Err(output::too_long(self.limit())),
            (Self::User(user), printed) => output::reading(user, &printed?),
            (Self::BuiltIn(BuiltIn { reader: Reader::Program(_, fallback), .. }, argument), Err(failure)) => {
                fallback(argument).ok_or(failure)
            }
            (_, printed) => Ok(Reading::Text(output::first_line(&printed?))),
        }
    }
}
