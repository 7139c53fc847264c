//! From the repair that a caller asks for to the plan that is carried out.

use std::time::Duration;

use super::memory::Memory;
use crate::hd44780::Plan;

/// How many routine refreshes may follow each other before a full one.
const ROUTINE_REFRESHES: u8 = 11;

/// How much repair a caller asks for. A module that cannot be trusted is repaired in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repair {
    /// No periodic refresh, as `read` and a press want. The module is repaired only if its state is unknown.
    OnlyIfLost,
    /// A refresh if `display.refresh` has passed since the last.
    WhenDue,
    /// A refresh.
    Now,
    /// A cold start that also forgets the screen.
    Reset,
}

impl Repair {
    /// Decides the plan. `refresh` is the configured period, and `setup` the configuration's digest.
    pub(super) fn plan(self, memory: &Memory, refresh: Option<Duration>, setup: u64, now: Duration) -> Plan {
        if self == Self::Reset || !crate::os::may_be_this_boot(&memory.boot) {
            return Plan::ColdStart;
        }
        if !memory.finished || memory.setup != setup {
            return Plan::Recover;
        }
        let is_due = refresh.is_some_and(|period| memory.age(now) >= period);
        match self {
            Self::WhenDue if is_due && memory.routine_refreshes < ROUTINE_REFRESHES => Plan::Routine,
            Self::WhenDue if is_due => Plan::Refresh,
            Self::Now => Plan::Refresh,
            _ => Plan::Difference,
        }
    }
}
