//! The ground that all else stands on: the operating system's clocks, sleeps, signals and accounts.

pub mod accounts;
mod signals;
mod sleep;
mod time;

pub use signals::{StopsDeferred, defer_stops, spawn};
pub use sleep::{WakeReceiver, Waker, is_readable, sleep};
pub use time::{instant_at, monotonic, next_tick, now_ms, since_boot, this_boot};
