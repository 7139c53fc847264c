//! The operating system's clocks, sleeps and signals.

mod signals;
mod sleep;
mod time;

pub use signals::{StopsDeferred, defer_stops, spawn};
pub use sleep::{WakeReceiver, Waker, is_readable, sleep};
pub use time::{instant_at, monotonic, next_tick, now_ms, since_boot, this_boot};
