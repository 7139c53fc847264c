//! The clock by which the module's waits are timed. The simulator has a virtual one.

use std::cell::Cell;
use std::time::{Duration, Instant};

use embedded_hal::delay::DelayNs;

/// A source of time, and a way to wait.
pub trait Clock {
    /// Time since some fixed moment.
    fn now(&self) -> Duration;

    /// Returns once [`Self::now`] has reached `deadline`.
    fn wait_until(&self, deadline: Duration);

    /// Chooses between sleeping through short waits, which spares the processor, and spinning, which ends
    /// them sooner.
    fn prefer_sleep(&self, _: bool) {}

    fn wait(&self, time: Duration) {
        self.wait_until(self.now() + time);
    }
}

/// How much of a wait is spent spinning, because a sleep overshoots by 50 us or more.
const SPIN: Duration = Duration::from_micros(150);
/// The shortest wait that is worth a sleep. Sleeping and waking take about this much of a slow processor's
/// time.
const WORTH_A_SLEEP: Duration = Duration::from_micros(15);

/// The machine's monotonic clock.
pub struct SystemClock {
    start: Instant,
    prefers_sleep: Cell<bool>,
}

impl Default for SystemClock {
    fn default() -> Self {
        Self { start: Instant::now(), prefers_sleep: Cell::new(false) }
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.start.elapsed()
    }

    fn wait_until(&self, deadline: Duration) {
        let (shortest, spared) =
            if self.prefers_sleep.get() { (WORTH_A_SLEEP, Duration::ZERO) } else { (2 * SPIN, SPIN) };
        while let Some(left) = deadline.checked_sub(self.now()) {
            if left > shortest {
                linux_embedded_hal::Delay
                    .delay_ns(u32::try_from((left - spared).as_nanos()).unwrap_or(u32::MAX));
            }
        }
    }

    fn prefer_sleep(&self, prefers: bool) {
        self.prefers_sleep.set(prefers);
    }
}
