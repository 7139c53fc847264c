//! One entry of `[status.values]`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use super::duration::SHORTEST_TIME;
use super::reader::{ConfigTable, ConfigValue};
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
#[derive(Debug)]
pub struct UserValue {
    pub name: String,
    pub recipe: Recipe,
    pub timing: FetchTiming,
}

/// What is read for a value, and what is made of that. A reading outlasts a reload if this stays the same.
#[derive(Debug, PartialEq)]
pub struct Recipe {
    pub source: UserSource,
    pub parse: Option<Parse>,
    pub pattern: Option<SearchPattern>,
    pub scale: Option<f64>,
    /// Added after `scale`.
    pub offset: Option<f64>,
}

impl Recipe {
    pub fn is_scaled(&self) -> bool {
        self.scale.is_some() || self.offset.is_some()
    }
}

/// When a value is fetched, and for how long its reading is good.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FetchTiming {
    pub every: Duration,
    pub timeout: Duration,
    /// How long a reading stays good when no newer one comes.
    pub max_age: Option<Duration>,
}

/// How one output gives many values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parse {
    Document(DocumentKind),
    /// The named groups of the value's `pattern` are a table.
    Groups,
}

impl Parse {
    const NAMED: [(&str, Self); 4] = [
        ("json", Self::Document(DocumentKind::Json)),
        ("pairs", Self::Document(DocumentKind::Pairs)),
        ("lines", Self::Document(DocumentKind::Lines)),
        ("groups", Self::Groups),
    ];
}

/// The ways in which output can be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DocumentKind {
    Json,
    Pairs,
    Lines,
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
    pub(super) fn read(name: &str, value: &ConfigValue, interval: Duration) -> Result<Self> {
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
                let keys_for_fetching = ["every", "timeout", "max_age", "parse", "pattern"];
                refuse(&table, &keys_for_fetching, "an expression is not fetched")?;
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
            let reason = "a document has many values, which an `expression` can scale one by one";
            refuse(&table, &["scale", "offset"], reason)?;
        }
        let time = |key: &str| table.read(key, |value| value.duration(SHORTEST_TIME));
        let usual_period =
            if matches!(source, UserSource::File(_)) { interval } else { interval.max(COMMAND_PERIOD) };
        let timing = FetchTiming {
            every: time("every")?.unwrap_or(usual_period),
            timeout: time("timeout")?.unwrap_or(Duration::from_secs(5)),
            max_age: time("max_age")?,
        };
        let recipe = Recipe {
            source,
            parse: table.read("parse", |value| value.choice(&Parse::NAMED))?,
            scale: table.read("scale", ConfigValue::number)?,
            offset: table.read("offset", ConfigValue::number)?,
            pattern: table.read("pattern", SearchPattern::read)?,
        };
        if recipe.parse == Some(Parse::Groups)
            && !recipe.pattern.as_ref().is_some_and(SearchPattern::has_names)
        {
            return Err(table.first_of(&["pattern", "parse"]).as_ref().map_or(value, |(_, key)| key).error(
                "`parse = \"groups\"` needs a `pattern` with named groups",
                r"name each group, as in pattern = 'temp=(?<temp>\S+) hum=(?<humidity>\S+)'",
            ));
        }
        Ok(Self { name: name.to_owned(), recipe, timing })
    }
}

/// Fails if `table` has one of `keys`.
fn refuse(table: &ConfigTable, keys: &[&str], reason: &str) -> Result<()> {
    let Some((key, value)) = table.first_of(keys) else { return Ok(()) };
    Err(value.error(format!("`{key}` does not fit here: {reason}"), format!("remove `{key}`")))
}
