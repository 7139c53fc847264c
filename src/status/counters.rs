//! The counters from which a rate is worked out.

/// Two counters that only grow. A rate is the growth of `amount` divided by that of `time`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counters {
    pub amount: f64,
    pub time: f64,
}

impl Counters {
    /// The rate since `before`. A counter that was reset counts as no activity.
    pub fn rate_since(self, before: Self) -> f64 {
        if self.time > before.time {
            (self.amount - before.amount).max(0.0) / (self.time - before.time)
        } else {
            0.0
        }
    }
}
