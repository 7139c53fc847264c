//! How long things take. Each bus figure is the strictest among the supported datasheets.

use std::time::Duration;

/// The least time from one rise of E to the next (tcycE).
pub const E_CYCLE: Duration = Duration::from_nanos(1200);
/// The least time for which E is high (PWEH).
pub const E_HIGH: Duration = Duration::from_nanos(450);
/// The least time from a change of RS or R/W to the rise of E (tAS).
pub const ADDRESS_SETUP: Duration = Duration::from_nanos(100);
/// The least time for which the lines stay as they are after E falls (tAH, tH).
pub const HOLD: Duration = Duration::from_nanos(20);

/// How long the controller is busy after a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    pub instruction: Duration,
    /// The time for Clear and Home.
    pub clear: Duration,
    /// The controller's busy flag is polled instead of waiting, wherever it can answer.
    pub busy_flag: bool,
}

impl Timing {
    /// A timing of these two waits in microseconds, with no polling.
    pub const fn micros(instruction: u64, clear: u64) -> Self {
        Self {
            instruction: Duration::from_micros(instruction),
            clear: Duration::from_micros(clear),
            busy_flag: false,
        }
    }
}
