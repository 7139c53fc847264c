//! Stamps, which put posts, alarms, calls and presses in the order in which they happened.

use serde::{Deserialize, Serialize};

/// A time in milliseconds since boot, made unique: of two things in one millisecond, the later has the greater stamp.
/// The default is earlier than any other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Stamp(pub(super) u64);

impl Stamp {
    /// A stamp that is later than this one, and no earlier than `now`.
    pub(super) fn next(self, now: Self) -> Self {
        Self(now.0.max(self.0.saturating_add(1)))
    }
}
