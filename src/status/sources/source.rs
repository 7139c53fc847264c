//! Where a value comes from, how that is fetched, and what is made of the output.

use std::sync::Arc;
use std::time::Duration;

use super::built_in::{BuiltIn, Probe, system};
use super::output;
use crate::config::status::{FetchTiming, Recipe, UserSource, UserValue};
use crate::status::data::document::{self, Document};
use crate::status::data::{Missing, Reading};

/// How long the fetch of a built-in value may take.
const TIMEOUT: Duration = Duration::from_secs(5);
/// How often one is fetched at most. They change seldom, and some cost a process each time.
const PERIOD: Duration = Duration::from_secs(5);

/// Where a value comes from.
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

/// What one line of a stream comes to.
pub enum StreamLine {
    Counts(Result<Document, Missing>),
    /// It does not match or does not parse, for this reason.
    Stray(Missing),
    /// It is blank, in a stream whose lines must match or parse.
    Blank,
}

impl Source {
    /// What tells it from the other sources of a configuration. Only a built-in value's has a colon.
    pub fn name(&self) -> String {
        match self {
            Self::BuiltIn { value, argument, .. } => format!("{}:{argument}", value.name),
            Self::User(user) => user.name.clone(),
        }
    }

    /// What is read for a user's value. A built-in value's name says it all.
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

    /// Whether it is read on every tick, rather than fetched in the background.
    pub fn is_sampled(&self) -> bool {
        matches!(self, Self::BuiltIn { value, .. } if !matches!(value.probe, Probe::Disk | Probe::UnitState))
    }

    /// Whether its command keeps running.
    pub fn is_stream(&self) -> bool {
        self.recipe().is_some_and(|recipe| matches!(recipe.source, UserSource::Stream(_)))
    }

    /// Whether the value is picked out of its output, rather than being its first line.
    fn is_picked_out(&self) -> bool {
        self.recipe().is_some_and(|recipe| recipe.parse.is_some() || recipe.pattern.is_some())
    }

    /// The most bytes of its output, or of a line of its stream.
    pub(super) fn limit(&self) -> usize {
        if self.is_picked_out() { document::SIZE_LIMIT } else { output::LIMIT }
    }

    /// The reading in the output of one fetch.
    pub(super) fn interpret(&self, bytes: &[u8]) -> Result<Document, Missing> {
        let recipe = match self {
            Self::BuiltIn { value, .. } => {
                return value.probe.read(&output::first_line(bytes)).map(Document::from);
            }
            Self::User(user) => &user.recipe,
        };
        let whole_lines = if bytes.len() <= self.limit() {
            bytes
        } else if self.is_picked_out() {
            return Err(output::too_long(self.limit()));
        } else {
            // Of a file whose first line is the value, the start will do. Its last line is cut, and is dropped.
            &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').unwrap_or(bytes.len())]
        };
        scaled(output::pick_out(recipe, whole_lines)?, recipe)
    }

    /// What stands in for a fetch that has failed for `reason`, if anything does.
    pub(super) fn stand_in_for(&self, reason: &Missing) -> Option<Reading> {
        match self {
            Self::BuiltIn { value: BuiltIn { probe: Probe::UnitState, .. }, argument, .. } => {
                system::unit_state_without_dbus(argument, &reason.to_string()).map(Reading::of_text)
            }
            _ => None,
        }
    }

    /// Every line of a plain stream counts, and of any other those that match and parse.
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

    /// The reading if `text` were all that it printed or held.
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
