//! Deadlines. The simulator substitutes a virtual clock.

use std::cell::Cell;
use std::time::{Duration, Instant};

use embedded_hal::delay::DelayNs;

pub trait Clock {
    /// Time since some fixed moment.
    fn now(&self) -> Duration;

    fn wait_until(&self, deadline: Duration);

    /// Whether the processor matters more than how soon a wait ends.
    fn prefer_sleep(&self, _: bool) {}

    fn wait(&self, time: Duration) {
        self.wait_until(self.now() + time);
    }
}

/// A sleep overshoots by 50 us or more, so this much of every wait is usually spent spinning.
const SPIN: Duration = Duration::from_micros(150);
/// Going to sleep and waking take about this much of a slow processor.
const WORTH_A_SLEEP: Duration = Duration::from_micros(15);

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
