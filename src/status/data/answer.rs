//! A reading, or the news that it is still to come.

use super::Reading;

/// What a value or an expression comes to at one moment. A reading that is missing is an answer like any other.
pub type Answer = Result<Reading, Pending>;

/// A first fetch that is under way could still change the result, so none is given.
///
/// This is no [`Reading`], so that no filter, test or `default` can ever be handed one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pending {
    /// Whether the result will hold as a condition, if that is certain already. `a or 'none'` will, whatever `a` is.
    pub truth: Option<bool>,
}

impl Pending {
    /// Nothing is known of the result.
    pub const UNKNOWN: Self = Self { truth: None };
}
