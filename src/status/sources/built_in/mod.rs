//! The table of built-in values. Each entry holds a value's name, argument, code and documentation.

pub mod clock;
pub mod network;
pub mod system;
mod thermal;

use std::convert::identity;

use anyhow::Result;

use self::system::RateCounters;
use crate::error::{self, excerpt};
use crate::os;
use crate::status::data::{Missing, Reading, Style};

/// A value that every template can name.
pub struct BuiltIn {
    pub name: &'static str,
    argument: ArgumentRule,
    pub method: ReadMethod,
    /// The ways to write the field, as the manual lists them.
    pub forms: &'static str,
    /// The value's description. `status --help` prints it, and a test checks that `docs/pages.md` has it.
    pub manual: &'static str,
}

/// What may follow the colon after a value's name.
enum ArgumentRule {
    None,
    /// Any text. The default is given here.
    Optional(&'static str),
    Required,
    /// One of these texts. The first is the default.
    OneOf(&'static [&'static str]),
    /// A format for strftime. The default is given here.
    TimeFormat(&'static str),
}

/// How a value is read. Each function is given the field's argument.
#[derive(Clone, Copy)]
pub enum ReadMethod {
    /// On every tick, as text. Nothing that is read on a tick may block.
    Text(fn(&str) -> Option<String>),
    /// On every tick, as an IP address, which a field must show whole or not at all.
    Address,
    /// On every tick, as a number that shows in this style.
    Number(fn(&str) -> Option<f64>, Style),
    /// On every tick, from the growth of two counters. The second function converts their ratio to the value.
    Rate(fn(&str) -> Option<RateCounters>, fn(f64) -> f64, Style),
    /// In the background, as the percent in use of the file system that the argument names.
    Disk,
    /// In the background, by asking systemd.
    UnitState,
}

const WHOLE: Style = Style::Decimals(0);

impl ReadMethod {
    /// Converts fetched output, or the text of `--set`, to a reading of the type and style that this method gives.
    pub fn parse(self, text: &str) -> Result<Reading, Missing> {
        let text = Reading::of_text(text);
        let style = match self {
            Self::Text(_) | Self::Address | Self::UnitState => return Ok(text),
            Self::Number(_, style) | Self::Rate(.., style) => style,
            Self::Disk => WHOLE,
        };
        Ok(Reading::of_float(text.number()?.float(), style))
    }
}

/// The built-in values, in the manual's order.
pub static BUILT_IN: &[BuiltIn] = &[
    BuiltIn {
        name: "hostname",
        argument: ArgumentRule::None,
        method: ReadMethod::Text(|_| Some(system::hostname())),
        forms: "`{hostname}`",
        manual: "The machine's name.",
    },
    BuiltIn {
        name: "ip",
        argument: ArgumentRule::Optional(""),
        method: ReadMethod::Address,
        forms: "`{ip}`, `{ip:wlan0}`",
        manual: "The address of the default route's interface, or of the one named. IPv4 comes first.",
    },
    BuiltIn {
        name: "time",
        argument: ArgumentRule::TimeFormat("%H:%M"),
        method: ReadMethod::Text(clock::now),
        forms: "`{time}`, `{time:%a %H:%M:%S}`",
        manual: "Local time, as `LC_ALL=C date` formats it.",
    },
    BuiltIn {
        name: "date",
        argument: ArgumentRule::TimeFormat("%Y-%m-%d"),
        method: ReadMethod::Text(clock::now),
        forms: "`{date}`, `{date:%d %b}`",
        manual: "The local date, such as `2026-12-21`.",
    },
    BuiltIn {
        name: "uptime",
        argument: ArgumentRule::None,
        method: ReadMethod::Number(|_| Some(os::since_boot().as_secs() as f64), Style::Uptime),
        forms: "`{uptime}`",
        manual: "The time since boot, such as `3d 4h`. As a number, it is in seconds.",
    },
    BuiltIn {
        name: "load",
        argument: ArgumentRule::OneOf(&system::LOAD_MINUTES),
        method: ReadMethod::Number(system::load, Style::Decimals(2)),
        forms: "`{load}`, `{load:5}`, `{load:15}`",
        manual: "The load average.",
    },
    BuiltIn {
        name: "cpu",
        argument: ArgumentRule::None,
        method: ReadMethod::Rate(|_| system::cpu_ticks(), |share| 100.0 * share.min(1.0), WHOLE),
        forms: "`{cpu}`",
        manual: "Percent of the processors' time in use.",
    },
    BuiltIn {
        name: "temp",
        argument: ArgumentRule::None,
        method: ReadMethod::Number(|_| thermal::temperature(), WHOLE),
        forms: "`{temp}`",
        manual: "The processor's temperature in °C, from the sensor whose type says so.",
    },
    BuiltIn {
        name: "memory",
        argument: ArgumentRule::None,
        method: ReadMethod::Number(|_| system::memory_percent(), WHOLE),
        forms: "`{memory}`",
        manual: "Percent of memory in use.",
    },
    BuiltIn {
        name: "disk",
        argument: ArgumentRule::Optional("/"),
        method: ReadMethod::Disk,
        forms: "`{disk}`, `{disk:/home}`",
        manual: "Percent of the file system in use.",
    },
    BuiltIn {
        name: "rx",
        argument: ArgumentRule::Optional(""),
        method: ReadMethod::Rate(|name| network::traffic(name, network::RECEIVED), identity, Style::Rate),
        forms: "`{rx}`, `{rx:eth0}`",
        manual: "Bytes received a second, such as `1.2M`.",
    },
    BuiltIn {
        name: "tx",
        argument: ArgumentRule::Optional(""),
        method: ReadMethod::Rate(|name| network::traffic(name, network::SENT), identity, Style::Rate),
        forms: "`{tx}`, `{tx:eth0}`",
        manual: "Bytes sent a second.",
    },
    BuiltIn {
        name: "unit",
        argument: ArgumentRule::Required,
        method: ReadMethod::UnitState,
        forms: "`{unit:ssh.service}`",
        manual: "`active`, `failed` and so on. Without D-Bus, a user other than root gets only `active` or `inactive`.",
    },
];

impl BuiltIn {
    /// Whether the value shows the wall clock, in the format that its argument gives.
    pub fn is_a_clock(&self) -> bool {
        matches!(self.argument, ArgumentRule::TimeFormat(_))
    }

    /// Checks the argument that is `written` after a field's colon, and supplies the default if there is none.
    pub fn argument<'a>(&self, written: Option<&'a str>) -> Result<&'a str> {
        let name = self.name;
        let forms = self.forms.replace('`', "");
        let wrong =
            |cause: String| Err(error::usage(cause, format!("write it as {forms}; options follow a bar")));
        // Spaces belong to a time's format, and are only padding around anything else.
        match (&self.argument, if self.is_a_clock() { written } else { written.map(str::trim) }) {
            (_, Some("")) => wrong(format!("nothing follows the colon after `{name}`")),
            (ArgumentRule::None, None) => Ok(""),
            (ArgumentRule::None, Some(_)) => wrong(format!("`{name}` takes nothing after a colon")),
            (ArgumentRule::Required, None) => wrong(format!("`{name}` needs a name after a colon")),
            (ArgumentRule::Optional(usual) | ArgumentRule::TimeFormat(usual), None) => Ok(usual),
            (ArgumentRule::OneOf(allowed), None) => Ok(allowed[0]),
            (ArgumentRule::OneOf(allowed), Some(given)) if !allowed.contains(&given) => {
                wrong(format!("there is no `{name}:{}`", excerpt(given)))
            }
            (ArgumentRule::TimeFormat(_), Some(format)) => clock::check(format).map(|()| format),
            (_, Some(given)) => Ok(given),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_each_values_line() {
        for BuiltIn { forms, manual, .. } in BUILT_IN {
            let line = format!("| {forms} | {manual} |");
            assert!(
                include_str!("../../../../docs/pages.md").contains(&line),
                "add to docs/pages.md:\n{line}"
            );
        }
    }
}
