//! What is known of a value, and how that grows old.

use std::time::{Duration, Instant};

use super::file::TooOld;
use super::source::ValueSource;
use crate::value::Reading;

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
        let max_age = self.source.max_age();
        let timeout = self.source.timeout();
        let too_old = |age: Duration| self.failure.clone().unwrap_or_else(|| TooOld(age).to_string());
        let (age, next) = match (knowledge, max_age) {
            (Knowledge::Missing(_), _) => return None,
            _ if !self.source.is_stream() && self.failure.is_none() => return None,
            (Knowledge::Awaited, None) => {
                (timeout, Knowledge::Missing("it has printed no line yet".to_owned()))
            }
            (Knowledge::Awaited, Some(age)) if age > timeout => (timeout, Knowledge::Overdue),
            (_, age) => (age?, Knowledge::Missing(too_old(age?))),
        };
        Some((fresh_at + age, next))
    }
}
