//! Saying once why something has no value.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use tracing::warn;

use crate::status::data::Missing;

/// How long after a warning no other comes for something whose good and bad readings may alternate quickly.
pub const FLAPPING_PAUSE: Duration = Duration::from_secs(600);

/// What has been logged.
#[derive(Default)]
pub struct MissingLog {
    /// For each label, when its warning was given, and whether it has had a value since.
    warned: HashMap<String, (Instant, bool)>,
}

impl MissingLog {
    /// Warns that `label` has no value, unless that has been said. It is said again only after `label` has had a value,
    /// and not within `pause`.
    pub fn warn(&mut self, label: &str, reason: &Missing, pause: Duration) {
        if self.warned.get(label).is_none_or(|&(at, has_recovered)| has_recovered && at.elapsed() >= pause) {
            warn!("{label} has no value: {reason}");
            self.warned.insert(label.to_owned(), (Instant::now(), false));
        }
    }

    pub fn note_value(&mut self, label: &str) {
        if let Some((_, has_recovered)) = self.warned.get_mut(label) {
            *has_recovered = true;
        }
    }

    /// Notes how a field or a condition came out. A failed fetch is left to the value that it belongs to.
    pub fn note_use(&mut self, label: &str, failure: Option<&Missing>) {
        match failure {
            None => self.note_value(label),
            Some(Missing::Pending | Missing::FetchFailed(_)) => {}
            Some(reason) => self.warn(label, reason, FLAPPING_PAUSE),
        }
    }
}
