//! The values that a template can name.

use std::collections::HashMap;
use std::path::PathBuf;

use super::clock;
use crate::error::{excerpt, suggest};

const BUILT_IN: [&str; 14] = [
    "hostname", "ip", "time", "date", "uptime", "load", "cpu", "temp", "memory", "disk", "rx", "tx", "unit",
    "glyph",
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Hostname,
    /// `None` is the default route's interface.
    Ip(Option<String>),
    Time(String),
    Uptime,
    /// Which of the three averages.
    Load(usize),
    Cpu,
    Temperature,
    Memory,
    Disk(PathBuf),
    Rate {
        interface: Option<String>,
        sent: bool,
    },
    Unit(String),
    /// An index into `[status.values]`.
    User(usize),
}

/// The index of each of the user's values.
pub type UserNames<'a> = HashMap<&'a str, usize>;

/// A cause and its cure.
pub type Mistake = (String, String);

impl Value {
    /// The user's names come first, so a new built-in value never changes an existing page.
    pub fn parse(name: &str, argument: Option<&str>, users: &UserNames) -> Result<Self, Mistake> {
        // Spaces belong to a time's format, and are only padding around anything else.
        let argument = argument.map(|text| if matches!(name, "time" | "date") { text } else { text.trim() });
        let owned = argument.map(str::to_owned);
        let plain = |value: Self| match argument {
            None => Ok(value),
            Some(_) => Err((
                format!("`{name}` takes nothing after a colon"),
                format!("options follow a bar, as in {{{name}|width=5}}"),
            )),
        };
        if let Some(&index) = users.get(name) {
            return plain(Self::User(index));
        }
        match (name, argument) {
            (_, Some("")) => Err((
                format!("nothing follows the colon after `{}`", excerpt(name)),
                "remove the colon".to_owned(),
            )),
            ("hostname", _) => plain(Self::Hostname),
            ("uptime", _) => plain(Self::Uptime),
            ("cpu", _) => plain(Self::Cpu),
            ("temp", _) => plain(Self::Temperature),
            ("memory", _) => plain(Self::Memory),
            ("ip", _) => Ok(Self::Ip(owned)),
            ("time", _) => time(argument.unwrap_or("%H:%M")),
            ("date", _) => time(argument.unwrap_or("%Y-%m-%d")),
            ("load", None | Some("1")) => Ok(Self::Load(0)),
            ("load", Some("5")) => Ok(Self::Load(1)),
            ("load", Some("15")) => Ok(Self::Load(2)),
            ("load", _) => Err((
                "there is no such load average".to_owned(),
                "use {load}, {load:5} or {load:15}".to_owned(),
            )),
            ("disk", _) => Ok(Self::Disk(argument.unwrap_or("/").into())),
            ("rx" | "tx", _) => Ok(Self::Rate { interface: owned, sent: name == "tx" }),
            ("unit", Some(unit)) => Ok(Self::Unit(unit.to_owned())),
            ("unit", None) => {
                Err(("`unit` needs a unit's name".to_owned(), "write it as {unit:ssh.service}".to_owned()))
            }
            _ => {
                let mut known: Vec<&str> = BUILT_IN.into_iter().chain(users.keys().copied()).collect();
                known[BUILT_IN.len()..].sort_unstable();
                Err((format!("there is no value `{}`", excerpt(name)), suggest(name, &known)))
            }
        }
    }

    /// Whether decimals and bars can make sense of it.
    pub fn may_be_a_number(&self) -> bool {
        !matches!(self, Self::Hostname | Self::Ip(_) | Self::Time(_) | Self::Uptime | Self::Unit(_))
    }
}

fn time(format: &str) -> Result<Value, Mistake> {
    match clock::formatted(
        format,
        &jiff::ZonedDateTime::new(jiff::Timestamp::UNIX_EPOCH, jiff::tz::TimeZone::UTC),
    ) {
        Ok(_) => Ok(Value::Time(format.to_owned())),
        Err(fault) => Err((
            format!("the time format is wrong: {fault}"),
            "use strftime's fields, as in {time:%H:%M:%S}".to_owned(),
        )),
    }
}
