//! Status pages: templates, the values in them, and which page is on show.

mod clock;
mod fetch;
mod format;
mod network;
mod pages;
mod reading;
mod readings;
mod system;
mod template;
mod thermal;
mod value;

pub use pages::Pages;
pub use readings::Readings;
pub use template::Wanted;

use std::time::{Duration, Instant};

/// The tick after `last`. Ticks that were missed are skipped, not made up for.
pub fn next_tick(last: Instant, period: Duration, now: Instant) -> Instant {
    if last + period > now { last + period } else { now + period }
}
