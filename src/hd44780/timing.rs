//! How long things take. Each bus figure is the strictest among the supported datasheets.

use std::time::Duration;

pub const E_CYCLE: Duration = Duration::from_nanos(1200);
pub const E_HIGH: Duration = Duration::from_nanos(450);
pub const ADDRESS_SETUP: Duration = Duration::from_nanos(100);
pub const HOLD: Duration = Duration::from_nanos(20);

/// How long the controller is busy after a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Timing {
    pub instruction: Duration,
    /// Clear and Home.
    pub clear: Duration,
    /// Ask the controller instead of waiting, wherever it can answer.
    pub busy_flag: bool,
}

impl Timing {
    pub const fn micros(instruction: u64, clear: u64) -> Self {
        Self {
            instruction: Duration::from_micros(instruction),
            clear: Duration::from_micros(clear),
            busy_flag: false,
        }
    }
}
