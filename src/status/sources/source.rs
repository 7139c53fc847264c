//! Where a value comes from, and how its output becomes a reading.

use std::sync::Arc;
use std::time::Duration;

use super::built_in::{BuiltIn, ReadMethod, system};
use super::output;
use crate::config::status::{FetchTiming, Recipe, UserSource, UserValue};
use crate::status::data::document::{self, Document};
use crate::status::data::{Missing, Reading};

/// The timeout for fetching a built-in value.
const TIMEOUT: Duration = Duration::from_secs(5);
/// The shortest period for fetching a built-in value. Such values seldom change, and some cost a process each time.
const PERIOD: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub enum Source {
    /// A built-in value with its argument, and the `interval` of the pages.
    BuiltIn {
        value: &'static BuiltIn,
        argument: String,
        interval: Duration,
    },
    User(Arc<UserValue>),
}

/// The effect of one line of a stream. Only a line that counts replaces the value.
pub enum StreamLine {
    Counts(Result<Document, Missing>),
    /// The line does not match or does not parse, for this reason.
    Stray(Missing),
    /// The line is blank, in a stream whose lines must match or parse.
    Blank,
}

impl Source {
    /// A name that is unique within a configuration. Only the name of a built-in value has a colon.
    pub fn name(&self) -> String {
        match self {
            Self::BuiltIn { value, argument, .. } => format!("{}:{argument}", value.name),
            Self::User(user) => user.name.clone(),
        }
    }

    /// The recipe of a user's value. A built-in value has none, since its name determines what is read.
    pub fn recipe(&self) -> Option<&Recipe> {
        if let Self::User(user) = self { Some(&user.recipe) } else { None }
    }

    pub fn timing(&self) -> FetchTiming {
        match self {
            Self::BuiltIn { interval, .. } => {
                FetchTiming { every: PERIOD.max(*interval), timeout: TIMEOUT, max_age: None }
            }
            Self::User(user) => user.timing,
        }
    }

    /// Whether the main thread reads the source on every tick. Other sources are fetched in the background.
    pub fn is_sampled(&self) -> bool {
        matches!(self, Self::BuiltIn { value, .. } if !matches!(value.method, ReadMethod::Disk | ReadMethod::UnitState))
    }

    pub fn is_stream(&self) -> bool {
        self.recipe().is_some_and(|recipe| matches!(recipe.source, UserSource::Stream(_)))
    }

    /// Whether `parse` or `pattern` extracts the value. Otherwise the value is the output's first line.
    fn is_picked_out(&self) -> bool {
        self.recipe().is_some_and(|recipe| recipe.parse.is_some() || recipe.pattern.is_some())
    }

    /// The most bytes of one fetch's output, or of one line of a stream.
    pub(super) fn limit(&self) -> usize {
        if self.is_picked_out() { document::SIZE_LIMIT } else { output::LIMIT }
    }

    /// Parses and scales the output of one fetch.
    pub(super) fn interpret(&self, bytes: &[u8]) -> Result<Document, Missing> {
        let recipe = match self {
            Self::BuiltIn { value, .. } => {
                return value.method.parse(&output::first_line(bytes)).map(Document::from);
            }
            Self::User(user) => &user.recipe,
        };
        let whole_lines = if bytes.len() <= self.limit() {
            bytes
        } else if self.is_picked_out() {
            return Err(output::too_long(self.limit()));
        } else {
            // Only the first line is needed, so the start of a long file is enough. Drop the line that the limit cut.
            &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').unwrap_or(bytes.len())]
        };
        scaled(output::pick_out(recipe, whole_lines)?, recipe)
    }

    /// The reading to use after a fetch has failed for `reason`. Only a unit's state has such a fallback.
    pub(super) fn fallback_for(&self, reason: &Missing) -> Option<Reading> {
        match self {
            Self::BuiltIn { value: BuiltIn { method: ReadMethod::UnitState, .. }, argument, .. } => {
                system::unit_state_without_dbus(argument, &reason.to_string()).map(Reading::of_text)
            }
            _ => None,
        }
    }

    /// Every line of a plain stream counts. With `parse` or `pattern`, a line counts only if it matches and parses.
    pub(super) fn interpret_line(&self, line: &[u8]) -> StreamLine {
        let Some(recipe) = self.recipe() else { return StreamLine::Blank };
        if self.is_picked_out() && line.trim_ascii().is_empty() {
            return StreamLine::Blank;
        }
        let limit = self.limit();
        let picked =
            if line.len() > limit { Err(output::too_long(limit)) } else { output::pick_out(recipe, line) };
        match picked {
            Err(reason) if self.is_picked_out() => StreamLine::Stray(reason),
            picked => StreamLine::Counts(picked.and_then(|document| scaled(document, recipe))),
        }
    }

    /// The reading that the source would give if `text` were its whole output, for `--set`.
    pub fn interpret_given(&self, text: &str) -> Result<Reading, Missing> {
        if !self.is_stream() {
            return self.interpret(text.as_bytes()).map(|document| document.whole);
        }
        let mut reason = Missing::because("it has no line");
        for line in text.strip_suffix('\n').unwrap_or(text).rsplit('\n') {
            match self.interpret_line(line.as_bytes()) {
                StreamLine::Counts(result) => return result.map(|document| document.whole),
                StreamLine::Stray(stray) => reason = stray,
                StreamLine::Blank => {}
            }
        }
        Err(reason)
    }
}

fn scaled(document: Document, recipe: &Recipe) -> Result<Document, Missing> {
    Ok(Document { whole: output::scaled(document.whole, recipe)?, ..document })
}
