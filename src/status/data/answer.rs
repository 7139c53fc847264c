//! A reading, or the marker that it has not arrived yet.

use super::Reading;

/// The result of a value or an expression at one moment. A missing reading is `Ok`, since it is a definite answer.
pub type Answer = Result<Reading, Pending>;

/// A first fetch that is under way could still change the result, so none is given.
///
/// This is deliberately not a [`Reading`], so that no filter, test or `default` can ever receive it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pending {
    /// The result's truth as a condition, if that is already certain: `a or 'none'` is true whatever `a` is.
    pub truth: Option<bool>,
}

impl Pending {
    pub const UNKNOWN: Self = Self { truth: None };
}
