//! The seconds between a time and now, for `since` and `until` as filters and as a field's options.

use jiff::Timestamp;
use jiff::civil::{DateTime, Time};
use jiff::tz::TimeZone;

use super::{Missing, Number, Reading};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Span {
    Since,
    Until,
}

impl Span {
    /// The whole seconds since or until `time`, which are negative for `Since` a future time or `Until` a past one. A
    /// time of day is never negative: `Since` counts from its last local occurrence, and `Until` to its next.
    pub fn seconds(self, time: &Reading, now: &Reading) -> Result<Reading, Missing> {
        let now = now.time()?;
        let seconds = match time_of_day(&time.text()?) {
            Some(time) => self
                .nearest(time, now, &TimeZone::system())
                .ok_or_else(|| Missing::because("the clock is at the end of the calendar"))?,
            None => self.between(time.time()?, now),
        };
        Ok(Reading::Number(Number::Integer(seconds.into())))
    }

    fn between(self, time: Timestamp, now: Timestamp) -> i64 {
        let since = now.as_second() - time.as_second();
        if self == Self::Since { since } else { -since }
    }

    /// The seconds since the last, or until the next, moment at which the clocks of `zone` show `time`.
    fn nearest(self, time: Time, now: Timestamp, zone: &TimeZone) -> Option<i64> {
        let today = zone.to_datetime(now).date();
        let days = [today.yesterday().ok()?, today, today.tomorrow().ok()?];
        let moments = days.into_iter().flat_map(|day| {
            // When daylight saving time ends, some local times occur twice.
            let moment = zone.to_ambiguous_timestamp(DateTime::from_parts(day, time));
            [moment.compatible(), moment.later()]
        });
        moments.flatten().map(|moment| self.between(moment, now)).filter(|&seconds| seconds >= 0).min()
    }
}

/// Reads `06:30` or `06:30:00`. The hour needs both its digits, since `6:30` is how a duration is written.
fn time_of_day(text: &str) -> Option<Time> {
    let text = text.trim();
    let fits = |(at, byte): (usize, u8)| if at % 3 == 2 { byte == b':' } else { byte.is_ascii_digit() };
    let has_the_form = [5, 8].contains(&text.len()) && text.bytes().enumerate().all(fits);
    if has_the_form { text.parse().ok() } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_of_day_is_the_last_or_the_next_such_local_time() {
        let berlin = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
        for (now, time, minutes_since, minutes_until) in [
            ("2026-12-24T06:00:00+01:00", "06:30", 23 * 60 + 30, 30),
            ("2026-12-24T23:59:00+01:00", "00:01:00", 23 * 60 + 58, 2),
            ("2026-12-24T06:30:00+01:00", "06:30", 0, 0),
            // The night is an hour short, and then an hour long.
            ("2026-03-28T22:00:00+01:00", "06:00", 16 * 60, 7 * 60),
            ("2026-10-24T22:00:00+02:00", "06:00", 16 * 60, 9 * 60),
            ("2026-10-25T02:45:00+02:00", "02:30", 15, 45),
        ] {
            let minutes = [Span::Since, Span::Until].map(|span| {
                span.nearest(time_of_day(time).unwrap(), now.parse().unwrap(), &berlin).unwrap() / 60
            });
            assert_eq!(minutes, [minutes_since, minutes_until], "{time} at {now}");
        }
        for no_time in ["6:30", "24:00", "06:60", "0630", "06:30Z", "06:30 PM", "06.30"] {
            assert_eq!(time_of_day(no_time), None, "{no_time}");
        }
    }
}
