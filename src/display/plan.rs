//! How much to repaint.

use std::time::Duration;

use super::memory::{self, Memory};

/// So many refreshes by the clock may be partial before one is thorough.
const ROUTINE_REFRESHES: u8 = 11;

/// How much mending a caller wants. A module that cannot be trusted is always mended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repair {
    /// Not by the clock, so that reading shows the module as it is.
    OnlyIfLost,
    WhenDue,
    Now,
    /// A cold start that forgets the screen.
    Reset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plan {
    Difference,
    /// A refresh by the clock, which a delicate controller may do in part.
    Routine,
    Refresh,
    /// The last writer may have left an instruction running.
    Recover,
    ColdStart,
}

impl Plan {
    /// `refresh` is the configured period, and `setup` the configuration's digest.
    pub fn choose(
        memory: &Memory,
        repair: Repair,
        refresh: Option<Duration>,
        setup: u64,
        now: Duration,
    ) -> Self {
        let is_due = refresh.is_some_and(|period| memory.age(now) >= period);
        match repair {
            _ if repair == Repair::Reset || memory.boot != memory::this_boot() => Self::ColdStart,
            _ if !memory.finished || memory.setup != setup => Self::Recover,
            Repair::WhenDue if is_due && memory.routine_refreshes < ROUTINE_REFRESHES => Self::Routine,
            Repair::WhenDue if is_due => Self::Refresh,
            Repair::Now => Self::Refresh,
            _ => Self::Difference,
        }
    }

    /// Notes in `memory` that this plan is carried out at `now`.
    pub fn record(self, memory: &mut Memory, now: Duration) {
        if self != Self::Difference {
            memory.refreshed_ms = now.as_millis() as u64;
            memory.routine_refreshes = if self == Self::Routine { memory.routine_refreshes + 1 } else { 0 };
        }
    }
}
