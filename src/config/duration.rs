//! Times such as `5s`, in the file and on the command line.

use std::time::Duration;

use crate::error::excerpt;

/// The shortest time that a key or an option may have, unless zero means something there.
pub const SHORTEST_TIME: Duration = Duration::from_millis(1);

/// The cure for a time that is in months.
pub const MINUTES: &str = "for minutes, write a small `m`";

/// Whether a time has the unit `M`, which is easily meant as minutes.
pub fn is_in_months(text: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic()).any(|unit| unit == "M")
}

/// The warning for an argument that is a time in months.
pub fn months_warning(text: &str) -> Option<String> {
    is_in_months(text).then(|| format!("`{}` is in months\nhelp: {MINUTES}", excerpt(text)))
}

/// Parses a time such as `300ms` or `1h 30m`. The error says what was wanted instead.
pub fn parse_duration(text: &str, shortest: Duration) -> Result<Duration, String> {
    // Deadlines are sums of these, which must not overflow.
    const YEAR: Duration = Duration::from_secs(366 * 24 * 3600);
    (humantime::parse_duration(text).ok().filter(|time| (shortest..=YEAR).contains(time)))
        .ok_or_else(|| format!("a time from {} to a year", humantime::format_duration(shortest)))
}
