//! The fourth promise: a person gets an answer.
//!
//! A cover is usually an answer to something that a person has done, so it shows even during an alarm. But a script that
//! keeps making covers must not hide the alarm for good. So covers have an allowance of five seconds, after which the
//! alarm comes back on top.

use serde::{Deserialize, Serialize};

/// For how long covers may hide an alarm. An alarm that shows for as long with no cover renews that.
const ALLOWANCE_MS: u64 = 5000;

/// How an update has left the alarms and the covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AlarmView {
    /// There is no alarm and no cover.
    Calm,
    /// An alarm shows, and there is no cover.
    Uncovered,
    /// A cover lies over some part of an alarm.
    Hidden,
    Other,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct CoverAllowance {
    /// How much of the allowance is spent.
    alarm_hidden_ms: u64,
    /// The time of the last update, if that left the view [`AlarmView::Hidden`].
    hiding_since_ms: Option<u64>,
    /// Since when the view has been [`AlarmView::Uncovered`].
    uncovered_since_ms: Option<u64>,
}

impl CoverAllowance {
    pub fn is_spent(&self) -> bool {
        self.alarm_hidden_ms >= ALLOWANCE_MS
    }

    pub fn renew(&mut self) {
        self.alarm_hidden_ms = 0;
    }

    /// Accounts for the time since the last update.
    pub fn begin_update(&mut self, now_ms: u64) {
        let hidden_ms = self.hiding_since_ms.map_or(0, |since_ms| now_ms.saturating_sub(since_ms));
        self.alarm_hidden_ms = self.alarm_hidden_ms.saturating_add(hidden_ms);
        if self.uncovered_since_ms.is_some_and(|since_ms| now_ms.saturating_sub(since_ms) >= ALLOWANCE_MS) {
            self.renew();
        }
    }

    pub fn end_update(&mut self, view: AlarmView, now_ms: u64) {
        if view == AlarmView::Calm {
            self.renew();
        }
        self.hiding_since_ms = (view == AlarmView::Hidden).then_some(now_ms);
        self.uncovered_since_ms =
            (view == AlarmView::Uncovered).then(|| self.uncovered_since_ms.unwrap_or(now_ms));
    }

    /// When the allowance will be spent, if a cover is hiding an alarm.
    pub fn spent_at_ms(&self) -> Option<u64> {
        Some(self.hiding_since_ms?.saturating_add(ALLOWANCE_MS.saturating_sub(self.alarm_hidden_ms)))
    }
}
