//! Clocks that nobody can set, so that no timer follows the wall clock.

use std::fs::File;
use std::io::Read;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

/// The time since boot, which is the same for every process.
pub fn since_boot() -> Duration {
    Duration::try_from(clock_gettime(ClockId::Boottime)).unwrap_or_default()
}

/// [`since_boot`] in milliseconds, as the remembered screen stores its times.
pub fn now_ms() -> u64 {
    since_boot().as_millis() as u64
}

/// The instant at which [`now_ms`] reaches `ms`, or now if it has.
pub fn instant_at(ms: u64) -> Instant {
    // A damaged file may hold any time, and adding too much to an `Instant` panics.
    let left =
        Duration::from_millis(ms).saturating_sub(since_boot()).min(Duration::from_secs(u32::MAX.into()));
    Instant::now() + left
}

/// The time on the clock with which the kernel stamps GPIO edges. Every press is timed by it.
pub fn monotonic() -> Duration {
    Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default()
}

/// The processor time that this thread has used.
pub fn thread_time() -> Duration {
    Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default()
}

/// The tick after `last`. Ticks that were missed are skipped.
pub fn next_tick(last: Instant, period: Duration, now: Instant) -> Instant {
    if last + period > now { last + period } else { now + period }
}

/// Whether the boot `id` may be this one. An unknown ID is not another boot, whether it is that one or this one's.
pub fn may_be_this_boot(id: &str) -> bool {
    id.is_empty() || this_boot().is_none_or(|own| own == id)
}

/// The kernel's ID for this boot. A sandbox with `ProcSubset=pid` hides it.
pub fn this_boot() -> Option<&'static str> {
    static ID: OnceLock<Option<String>> = OnceLock::new();
    ID.get_or_init(|| {
        // It is taken in one read, because the kernel formats it anew for each.
        let mut id = [0; 36];
        let read =
            File::open("/proc/sys/kernel/random/boot_id").and_then(|mut file| file.read_exact(&mut id));
        read.ok().map(|()| String::from_utf8_lossy(&id).into_owned())
    })
    .as_deref()
}
