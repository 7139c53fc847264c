//! The ground that all else stands on: the operating system's clocks, signals, pipes, accounts and mounts.

pub mod accounts;
mod child_pipe;
pub mod mounts;
mod signals;
mod sleep;
pub mod stdout;
mod time;

use std::io::IsTerminal;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use child_pipe::{ChildPipe, spawn_with_pipes};
pub use signals::{StopsDeferred, defer_stops, spawn};
pub use sleep::{WakeReceiver, Waker, is_readable, sleep};
pub use time::{
    instant_at, may_be_this_boot, monotonic, next_tick, now_ms, since_boot, this_boot, thread_time,
};

/// Whether systemd has started this process, and its standard error goes to a log.
pub fn logs_as_a_service() -> bool {
    let is_set = |variable| std::env::var_os(variable).is_some();
    ["JOURNAL_STREAM", "INVOCATION_ID", "NOTIFY_SOCKET"].into_iter().any(is_set)
        && !std::io::stderr().is_terminal()
}

/// Locks `mutex`. Poisoning is ignored, since a panic aborts the released program.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
