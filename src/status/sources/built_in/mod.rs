//! The table of built-in values. One entry holds all that there is to know about a value.

pub mod clock;
pub mod network;
pub mod system;
mod thermal;

use std::convert::identity;

use anyhow::Result;

use self::system::Counters;
use crate::error::{self, excerpt};
use crate::os;
use crate::status::data::{Missing, Reading, Style};

/// A value that every template can name.
pub struct BuiltIn {
    pub name: &'static str,
    argument: Argument,
    pub probe: Probe,
    /// The ways to write it, as the manual lists them.
    pub forms: &'static str,
    /// What it shows. `status --help` prints this, and a test finds it in `docs/pages.md`.
    pub manual: &'static str,
}

/// What may follow the colon after a value's name.
enum Argument {
    None,
    /// Any text, and this one by default.
    Optional(&'static str),
    Required,
    /// One of these, and the first by default.
    OneOf(&'static [&'static str]),
    /// A format for strftime, and this one by default.
    TimeFormat(&'static str),
}

/// How a value is read. Each function is given the field's argument.
#[derive(Clone, Copy)]
pub enum Probe {
    /// On every tick, by a function that cannot block.
    Text(fn(&str) -> Option<String>),
    /// On every tick, as an IP address, which a field must show whole or not at all.
    Address,
    /// Likewise, as a number that shows in this style.
    Number(fn(&str) -> Option<f64>, Style),
    /// From the growth of two counters between ticks. The second function makes a number of their ratio.
    Rate(fn(&str) -> Option<Counters>, fn(f64) -> f64, Style),
    /// In the background, as the percent in use of the file system that the argument names.
    Disk,
    /// In the background, by asking systemd.
    UnitState,
}

const WHOLE: Style = Style::Decimals(0);

impl Probe {
    /// The reading that `text` stands for.
    pub fn read(self, text: &str) -> Result<Reading, Missing> {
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
        argument: Argument::None,
        probe: Probe::Text(|_| Some(system::hostname())),
        forms: "`{hostname}`",
        manual: "The machine's name.",
    },
    BuiltIn {
        name: "ip",
        argument: Argument::Optional(""),
        probe: Probe::Address,
        forms: "`{ip}`, `{ip:wlan0}`",
        manual: "The address of the default route's interface, or of the one named. IPv4 comes first.",
    },
    BuiltIn {
        name: "time",
        argument: Argument::TimeFormat("%H:%M"),
        probe: Probe::Text(clock::now),
        forms: "`{time}`, `{time:%a %H:%M:%S}`",
        manual: "Local time, as `LC_ALL=C date` formats it.",
    },
    BuiltIn {
        name: "date",
        argument: Argument::TimeFormat("%Y-%m-%d"),
        probe: Probe::Text(clock::now),
        forms: "`{date}`, `{date:%d %b}`",
        manual: "The local date, such as `2026-12-21`.",
    },
    BuiltIn {
        name: "uptime",
        argument: Argument::None,
        probe: Probe::Number(|_| Some(os::since_boot().as_secs() as f64), Style::Uptime),
        forms: "`{uptime}`",
        manual: "The time since boot, such as `3d 4h`. As a number, it is in seconds.",
    },
    BuiltIn {
        name: "load",
        argument: Argument::OneOf(&system::LOAD_MINUTES),
        probe: Probe::Number(system::load, Style::Decimals(2)),
        forms: "`{load}`, `{load:5}`, `{load:15}`",
        manual: "The load average.",
    },
    BuiltIn {
        name: "cpu",
        argument: Argument::None,
        probe: Probe::Rate(|_| system::cpu_ticks(), |share| 100.0 * share.min(1.0), WHOLE),
        forms: "`{cpu}`",
        manual: "Percent of the processors' time in use.",
    },
    BuiltIn {
        name: "temp",
        argument: Argument::None,
        probe: Probe::Number(|_| thermal::temperature(), WHOLE),
        forms: "`{temp}`",
        manual: "The processor's temperature in °C, from the sensor whose type says so.",
    },
    BuiltIn {
        name: "memory",
        argument: Argument::None,
        probe: Probe::Number(|_| system::memory_percent(), WHOLE),
        forms: "`{memory}`",
        manual: "Percent of memory in use.",
    },
    BuiltIn {
        name: "disk",
        argument: Argument::Optional("/"),
        probe: Probe::Disk,
        forms: "`{disk}`, `{disk:/home}`",
        manual: "Percent of the file system in use.",
    },
    BuiltIn {
        name: "rx",
        argument: Argument::Optional(""),
        probe: Probe::Rate(|interface| network::traffic(interface, network::RECEIVED), identity, Style::Rate),
        forms: "`{rx}`, `{rx:eth0}`",
        manual: "Bytes received a second, such as `1.2M`.",
    },
    BuiltIn {
        name: "tx",
        argument: Argument::Optional(""),
        probe: Probe::Rate(|interface| network::traffic(interface, network::SENT), identity, Style::Rate),
        forms: "`{tx}`, `{tx:eth0}`",
        manual: "Bytes sent a second.",
    },
    BuiltIn {
        name: "unit",
        argument: Argument::Required,
        probe: Probe::UnitState,
        forms: "`{unit:ssh.service}`",
        manual: "`active`, `failed` and so on. Without D-Bus, a user other than root gets only `active` or `inactive`.",
    },
];

impl BuiltIn {
    /// Whether it shows the wall clock, in the format that its argument gives.
    pub fn is_a_clock(&self) -> bool {
        matches!(self.argument, Argument::TimeFormat(_))
    }

    /// The argument for its probe, from what a field has after its colon.
    pub fn argument<'a>(&self, written: Option<&'a str>) -> Result<&'a str> {
        let name = self.name;
        let forms = self.forms.replace('`', "");
        let wrong =
            |cause: String| Err(error::usage(cause, format!("write it as {forms}; options follow a bar")));
        // Spaces belong to a time's format, and are only padding around anything else.
        match (&self.argument, if self.is_a_clock() { written } else { written.map(str::trim) }) {
            (_, Some("")) => wrong(format!("nothing follows the colon after `{name}`")),
            (Argument::None, None) => Ok(""),
            (Argument::None, Some(_)) => wrong(format!("`{name}` takes nothing after a colon")),
            (Argument::Required, None) => wrong(format!("`{name}` needs a name after a colon")),
            (Argument::Optional(usual) | Argument::TimeFormat(usual), None) => Ok(usual),
            (Argument::OneOf(choices), None) => Ok(choices[0]),
            (Argument::OneOf(choices), Some(given)) if !choices.contains(&given) => {
                wrong(format!("there is no `{name}:{}`", excerpt(given)))
            }
            (Argument::TimeFormat(_), Some(format)) => clock::check(format).map(|()| format),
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
