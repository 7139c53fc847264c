//! Where a value comes from, and how to fetch one that may be slow or hang.

use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use super::built_in::{BuiltIn, Reader, in_whole_units};
use super::fetch::BlockingRead;
use super::output;
use crate::config::status::{UserSource, UserValue};
use crate::status::data::{Missing, Reading, document, document::Document};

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

impl PartialEq for ValueSource {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
            && self.user().map(|user| (&user.recipe, user.timing))
                == other.user().map(|user| (&user.recipe, user.timing))
    }
}

/// The way in which a value is fetched.
pub enum Method {
    /// On a thread.
    Read(BlockingRead),
    Run(Command),
}

impl ValueSource {
    /// What tells it from the other values of a table. Only a built-in value's has a colon.
    pub fn name(&self) -> String {
        match self {
            Self::BuiltIn(value, argument) => format!("{}:{argument}", value.name),
            Self::User(user) => user.name.clone(),
        }
    }

    pub fn user(&self) -> Option<&UserValue> {
        if let Self::User(user) = self { Some(user) } else { None }
    }

    /// Whether its command keeps running.
    pub fn is_stream(&self) -> bool {
        self.user().is_some_and(|user| matches!(user.recipe.source, UserSource::Stream(_)))
    }

    /// Whether the value is picked out of its output, rather than being its first line.
    pub fn is_picked_out(&self) -> bool {
        self.user().is_some_and(|user| user.recipe.parse.is_some() || user.recipe.pattern.is_some())
    }

    /// How long a reading stays good when no newer one comes.
    pub fn max_age(&self) -> Option<Duration> {
        self.user()?.timing.max_age
    }

    /// The most bytes of its output, or of a line of its stream.
    pub fn limit(&self) -> usize {
        if self.is_picked_out() { document::SIZE_LIMIT } else { output::LIMIT }
    }

    /// The time between two fetches, where the status pages tick every `interval`.
    pub fn period(&self, interval: Duration) -> Duration {
        self.user().map_or(interval.max(PERIOD), |user| user.timing.every)
    }

    /// How long a fetch may take, or a stream for its first line.
    pub fn timeout(&self) -> Duration {
        self.user().map_or(TIMEOUT, |user| user.timing.timeout)
    }

    /// The way to fetch it. An expression, or a value that is sampled, has none.
    pub fn method(&self) -> Option<Method> {
        let run = |words: &[&str], subject: &str| {
            let mut command = Command::new(words[0]);
            command.args(&words[1..]).arg(subject);
            Some(Method::Run(command))
        };
        match self {
            Self::BuiltIn(value, argument) => match value.reader {
                Reader::Program(words, _) => run(words, argument),
                Reader::Disk => Some(Method::Read(BlockingRead::Disk(argument.into()))),
                Reader::Direct(_) | Reader::Rate(..) => None,
            },
            Self::User(user) => match &user.recipe.source {
                UserSource::Command(script) | UserSource::Stream(script) => run(&["/bin/sh", "-c"], script),
                // One byte past the limit shows whether the file is whole.
                UserSource::File(path) => {
                    Some(Method::Read(BlockingRead::File(path.clone(), self.limit() + 1)))
                }
                UserSource::Expression(_) => None,
            },
        }
    }

    /// The reading, from what its method gave.
    pub fn interpret(&self, fetched: Result<Vec<u8>, Missing>) -> Result<Document, Missing> {
        match (self, fetched) {
            (Self::User(user), Ok(bytes)) if bytes.len() <= self.limit() => {
                let document = output::pick_out(&user.recipe, &bytes)?;
                Ok(Document { whole: output::scaled(document.whole, &user.recipe)?, ..document })
            }
            (Self::User(_), Ok(_)) if self.is_picked_out() => Err(output::too_long(self.limit())),
            // Of a file whose first line is the value, the start will do. Its last line is cut, and is dropped.
            (Self::User(user), Ok(bytes)) => {
                let end = bytes.iter().rposition(|&byte| byte == b'\n').unwrap_or(bytes.len());
                output::scaled(output::pick_out(&user.recipe, &bytes[..end])?.whole, &user.recipe)
                    .map(Document::from)
            }
            (Self::BuiltIn(BuiltIn { reader: Reader::Program(_, fallback), .. }, argument), Err(reason)) => {
                fallback(argument).map(Document::from).ok_or(reason)
            }
            (Self::BuiltIn(BuiltIn { reader: Reader::Disk, .. }, _), Ok(percent)) => {
                Ok(in_whole_units(Reading::of_text(output::first_line(&percent)).number()?.float()).into())
            }
            (_, printed) => Ok(Reading::of_text(output::first_line(&printed?)).into()),
        }
    }
}
