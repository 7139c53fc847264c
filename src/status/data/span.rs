//! The seconds between a time and now, for `since` and `until` as filters and as a field's options.

use super::{Missing, Number, Reading};

/// Which way the seconds are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Span {
    Since,
    Until,
}

impl Span {
    /// The whole seconds from `time` to `now`, or the other way round. They are negative on the wrong side of now.
    pub fn seconds(self, time: &Reading, now: &Reading) -> Result<Reading, Missing> {
        let since = now.time()?.as_second() - time.time()?.as_second();
        Ok(Reading::Number(Number::Integer(if self == Self::Since { since } else { -since }.into())))
    }
}
