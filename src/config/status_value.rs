//! One entry of `[status.values]`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use super::duration::SHORTEST_TIME;
use super::reader::{Table, Value};
use super::search_pattern::SearchPattern;

const KEYS: [&str; 11] = [
    "command",
    "file",
    "expression",
    "stream",
    "every",
    "timeout",
    "max_age",
    "parse",
    "pattern",
    "scale",
    "offset",
];

/// The shortest time between two runs of a command, unless `every` says otherwise.
const COMMAND_PERIOD: Duration = Duration::from_secs(5);

/// A value that the user defines.
#[derive(Debug, PartialEq)]
pub struct UserValue {
    pub name: String,
    pub source: UserSource,
    pub every: Duration,
    pub timeout: Duration,
    /// How long a reading stays good when no newer one comes.
    pub max_age: Option<Duration>,
    pub parse: Option<DocumentKind>,
    pub pattern: Option<SearchPattern>,
    pub scale: Option<f64>,
    /// Added after `scale`.
    pub offset: Option<f64>,
}

/// The ways in which output can be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DocumentKind {
    Json,
    Pairs,
    Lines,
}

impl DocumentKind {
    /// Each with its name in the configuration.
    pub const NAMED: [(&str, Self); 3] =
        [("json", Self::Json), ("pairs", Self::Pairs), ("lines", Self::Lines)];
}

/// Where a user's value comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UserSource {
    Command(String),
    /// A command that keeps running, each of whose lines is a new reading.
    Stream(String),
    File(PathBuf),
    Expression(String),
}

impl UserValue {
    /// Reads the entry `name`. `interval` is that of the status pages.
    pub(super) fn read(name: &str, value: &Value, interval: Duration) -> Result<Self> {
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)) {
            return Err(value
                .error("a template could not name this value", "name it with letters, digits, `_` and `-`"));
        }
        let table = value.table(&KEYS)?;
        let source = match (table.get("command"), table.get("file"), table.get("expression")) {
            (Some(command), None, None) if table.flag_if_on("stream")?.is_some() => {
                refuse(&table, &["every"], "a stream gives a value with each line")?;
                UserSource::Stream(command.text()?.to_owned())
            }
            (Some(command), None, None) => UserSource::Command(command.text()?.to_owned()),
            (None, Some(file), None) => UserSource::File(file.text()?.into()),
            (None, None, Some(expression)) => {
                refuse(
                    &table,
                    &["every", "timeout", "max_age", "parse", "pattern"],
                    "an expression is not fetched",
                )?;
                UserSource::Expression(expression.text()?.to_owned())
            }
            _ => {
                return Err(value.error(
                    "a value needs one source",
                    "give it either `command` or `file`, or an `expression`",
                ));
            }
        };
        if let (Some(stream), None) = (table.flag_if_on("stream")?, table.get("command")) {
            return Err(stream.error(
                "only a command can be a stream",
                "to follow a file, write `command = \"tail -F FILE\"`",
            ));
        }
        if table.get("parse").is_some() {
            refuse(
                &table,
                &["scale", "offset"],
                "a document has many values, which an `expression` can scale one by one",
            )?;
        }
        let time = |key: &str| table.read_or(key, None, |value| value.duration(SHORTEST_TIME).map(Some));
        let usual_period = match source {
            UserSource::File(_) => interval,
            UserSource::Command(_) => interval.max(COMMAND_PERIOD),
            // This does not follow `interval`, so that changing that does not restart a stream.
            UserSource::Stream(_) | UserSource::Expression(_) => COMMAND_PERIOD,
        };
        Ok(Self {
            name: name.to_owned(),
            source,
            every: time("every")?.unwrap_or(usual_period),
            timeout: time("timeout")?.unwrap_or(Duration::from_secs(5)),
            max_age: time("max_age")?,
            parse: table.read_or("parse", None, |value| value.choice(&DocumentKind::NAMED).map(Some))?,
            scale: table.read_or("scale", None, |value| value.number().map(Some))?,
            offset: table.read_or("offset", None, |value| value.number().map(Some))?,
            pattern: table.read_or("pattern", None, |value| SearchPattern::read(value).map(Some))?,
        })
    }
}

/// Fails if `table` has one of `keys`.
fn refuse(table: &Table, keys: &[&str], reason: &str) -> Result<()> {
    match table.first_of(keys) {
        Some((key, value)) => {
            Err(value.error(format!("`{key}` does not fit here: {reason}"), format!("remove `{key}`")))
        }
        None => Ok(()),
    }
}
