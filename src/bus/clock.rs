//! Deadlines. The simulator substitutes a virtual clock.

use std::time::{Duration, Instant};

use embedded_hal::delay::DelayNs;

pub trait Clock {
    /// Time since some fixed moment.
    fn now(&self) -> Duration;

    fn wait_until(&self, deadline: Duration);

    fn wait(&self, time: Duration) {
        self.wait_until(self.now() + time);
    }
}

/// A sleep overshoots by 50 us or more, so this much of every wait is spent spinning.
const SPIN: Duration = Duration::from_micros(150);

pub struct SystemClock(Instant);

impl Default for SystemClock {
    fn default() -> Self {
        Self(Instant::now())
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }

    fn wait_until(&self, deadline: Duration) {
        while let Some(left) = deadline.checked_sub(self.now()) {
            if left > 2 * SPIN {
                let micros = u32::try_from((left - SPIN).as_micros()).unwrap_or(u32::MAX);
                linux_embedded_hal::Delay.delay_us(micros);
            }
        }
    }
}
