//! The time, as `LC_ALL=C date` writes it.

use std::time::{Duration, SystemTime};

use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use crate::content::text::one_line;
use crate::error;

const FLAGS: [char; 5] = ['-', '_', '0', '^', '#'];

pub fn now(format: &str) -> Option<String> {
    Some(one_line(&formatted(format, &ZonedDateTime::now()).ok()?))
}

pub fn at(time: Timestamp, format: &str) -> Option<String> {
    Some(one_line(&formatted(format, &ZonedDateTime::new(time, TimeZone::system())).ok()?))
}

/// The seconds between the changes of a clock in `format`: 1 if it shows seconds, and else 60.
pub fn period(format: &str) -> u64 {
    let at = |second: i64| {
        formatted(format, &ZonedDateTime::new(Timestamp::from_second(second).ok()?, TimeZone::UTC)).ok()
    };
    if at(0) == at(1) { 60 } else { 1 }
}

/// How long it is until the wall clock next reaches a multiple of `period` seconds.
pub fn until_next(period: u64) -> Duration {
    let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    Duration::from_secs(period) - Duration::new(now.as_secs() % period, now.subsec_nanos())
}

/// Fails if `format` has a field that strftime does not know.
pub fn check(format: &str) -> anyhow::Result<()> {
    let epoch = ZonedDateTime::new(Timestamp::UNIX_EPOCH, TimeZone::UTC);
    formatted(format, &epoch).map(drop).map_err(|fault| {
        let cure = "use strftime's fields, as in {time:%H:%M:%S}";
        error::usage(format!("the time format is wrong: {fault}"), cure)
    })
}

fn formatted(format: &str, time: &ZonedDateTime) -> Result<String, jiff::Error> {
    let config = Config::new().custom(PosixCustom::new());
    let time = BrokenDownTime::from(time);
    let mut text = String::new();
    let mut rest = format;
    while let Some(start) = rest.find('%') {
        text += &rest[..start];
        let field = Specifier::at_start_of(&rest[start + 1..]);
        rest = &rest[start + 1 + field.length..];
        text += &field.finish(time.to_string_with_config(&config, field.for_jiff())?);
    }
    Ok(text + rest)
}

/// One field of a format: all that follows a `%`.
struct Specifier<'a> {
    flags: &'a str,
    width: &'a str,
    /// The letter, with any colons or point before it.
    name: String,
    length: usize,
}

impl<'a> Specifier<'a> {
    fn at_start_of(text: &'a str) -> Self {
        let after_flags = text.trim_start_matches(FLAGS);
        let after_width = after_flags.trim_start_matches(|c: char| c.is_ascii_digit());
        // E and O ask for a locale's other forms, and the C locale has none.
        let name = after_width.strip_prefix(['E', 'O']).unwrap_or(after_width);
        let mut after_name =
            name.trim_start_matches(|c: char| c == ':' || c == '.' || c.is_ascii_digit()).chars();
        after_name.next();
        Self {
            flags: &text[..text.len() - after_flags.len()],
            width: &after_flags[..after_flags.len() - after_width.len()],
            name: name[..name.len() - after_name.as_str().len()].to_owned(),
            length: text.len() - after_name.as_str().len(),
        }
    }

    /// Whether the field gives a name or a whole date. `date` pads and capitalises those, and jiff mostly does not.
    fn is_text(&self) -> bool {
        self.name.len() == 1 && "aAbBhpPZcrxXDFRT".contains(&self.name)
    }

    fn for_jiff(&self) -> String {
        let padding = self.flags.rfind(['-', '_', '0']).map_or("", |at| &self.flags[at..=at]);
        match self.name.as_str() {
            "D" if padding == "-" || padding == "_" => format!("%m/%d/%{padding}y"),
            "N" if padding == "-" && self.width.is_empty() => "%N".to_owned(),
            name if self.is_text() => format!("%{name}"),
            name => format!("%{padding}{}{name}", self.width),
        }
    }

    fn finish(&self, text: String) -> String {
        if !self.is_text() {
            return text;
        }
        let text = match self.name.as_str() {
            "p" | "Z" if self.flags.contains('#') => text.to_lowercase(),
            "a" | "A" | "b" | "B" | "h" if self.flags.contains('#') => text.to_uppercase(),
            name if name != "P" && self.flags.contains('^') => text.to_uppercase(),
            _ => text,
        };
        let width = self.width.parse::<u8>().map_or(0, usize::from);
        match self.flags.chars().rfind(|flag| "-_0".contains(*flag)) {
            Some('-') => text,
            Some('0') => format!("{text:0>width$}"),
            _ => format!("{text:>width$}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    #[test]
    fn every_format_letter_agrees_with_date() {
        let plain = "aAbBcCdDeFgGhHIjklmMNpPqrRsStTuUVwWxXyYzZ%".chars().map(|letter| format!("%{letter}"));
        let flagged = ["-", "_", "0", "^", "#"]
            .into_iter()
            .flat_map(|flag| "aAbBcdeHIjklmMpPrSUyYZ".chars().map(move |letter| format!("%{flag}{letter}")));
        let others = [
            "%:z", "%::z", "%:::z", "%3N", "%Ey", "%EX", "%Od", "%OH", "%10A", "%4d", "%_4H", "%-D", "a%%Hb",
        ];
        let fields: Vec<String> = plain.chain(flagged).chain(others.map(str::to_owned)).collect();
        for (zone, seconds) in [("UTC0", 1_767_236_645), ("NPT-5:45", 1_797_772_800), ("EST5", 1_609_477_507)]
        {
            let mut date = Command::new("date");
            date.env("LC_ALL", "C")
                .env("TZ", zone)
                .arg(format!("--date=@{seconds}.05"))
                .arg(format!("+{}", fields.join("|")));
            let expected = String::from_utf8(date.output().unwrap().stdout).unwrap();
            let time = ZonedDateTime::new(
                Timestamp::new(seconds, 50_000_000).unwrap(),
                TimeZone::posix(zone).unwrap(),
            );
            assert_eq!(expected.split('|').count(), fields.len());
            let pairs = fields.iter().zip(expected.trim_end_matches('\n').split('|'));
            let wrong: Vec<_> = pairs
                .map(|(field, wanted)| (field, formatted(field, &time).ok(), wanted))
                .filter(|(_, got, wanted)| got.as_deref() != Some(wanted))
                .collect();
            assert_eq!(wrong, [], "in {zone}");
        }
    }
}
