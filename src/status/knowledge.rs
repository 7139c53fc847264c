//! What is known of a value, and how that grows old.

use std::time::Instant;

use super::file::TooOld;
use super::source::ValueSource;
use crate::status::value::Reading;

/// What is known of a value.
#[derive(Clone, Debug, PartialEq)]
pub enum Knowledge {
    /// Its first fetch is under way.
    Awaited,
    /// It is a stream whose first line may still come, but is no longer worth waiting for.
    Overdue,
    Known(Reading),
    /// It has no reading, for this reason.
    Missing(String),
}

/// A value that comes from the fetcher.
pub struct Fetched {
    /// Its index in the table of values.
    pub index: usize,
    pub source: ValueSource,
    /// When its last good reading came, or its stream was first wanted.
    pub fresh_at: Option<Instant>,
    /// Why its last fetch failed, while `max_age` keeps an older reading.
    pub failure: Option<String>,
}

impl Fetched {
    /// When `knowledge` next changes by time alone, and to what.
    pub fn expiry(&self, knowledge: &Knowledge) -> Option<(Instant, Knowledge)> {
        let fresh_at = self.fresh_at?;
        // A value that is fetched again and again grows old only while its fetches fail.
        let is_being_renewed = !self.source.is_stream() && self.failure.is_none();
        if is_being_renewed || matches!(knowledge, Knowledge::Missing(_)) {
            return None;
        }
        let max_age = self.source.max_age();
        if *knowledge == Knowledge::Awaited {
            // A stream has `timeout` for its first line. With a longer `max_age`, it is not missing until then.
            let timeout = self.source.timeout();
            match max_age {
                None => {
                    return Some((
                        fresh_at + timeout,
                        Knowledge::Missing("it has printed no line yet".to_owned()),
                    ));
                }
                Some(age) if age > timeout => return Some((fresh_at + timeout, Knowledge::Overdue)),
                Some(_) => {}
            }
        }
        let max_age = max_age?;
        let reason = self.failure.clone().unwrap_or_else(|| TooOld(max_age).to_string());
        Some((fresh_at + max_age, Knowledge::Missing(reason)))
    }
}
