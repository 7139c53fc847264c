//! Configured pins that the system is using for something else.

use std::collections::BTreeMap;
use std::fmt;

use super::Numbering;
use super::owner::PinOwner;
use crate::hardware::bus::{Pins, Role};

/// Pins that no interface has on a stock system, the best for a backlight first.
const SPARE: [u32; 10] = [12, 13, 16, 26, 22, 27, 17, 6, 5, 4];

/// A GPIO that the configuration names.
pub struct NamedPin {
    pub gpio: u32,
    /// How its table numbers the pins.
    pub numbering: Numbering,
    /// What is wired to it, for people to read.
    pub role: String,
    /// Its dotted key in the file.
    pub key: String,
}

impl<T> Pins<T> {
    /// Every wired pin that has a `gpio` number, with its role and its key.
    pub fn named(&self, numbering: Numbering, gpio: impl Fn(&T) -> Option<u32>) -> Vec<NamedPin> {
        let named = |(role, pin): (Role, &T)| {
            let key = format!("gpio.{}", role.key());
            Some(NamedPin { gpio: gpio(pin)?, numbering, role: role.to_string(), key })
        };
        self.wired().filter_map(named).collect()
    }
}

/// A configured pin that something else is using, and what to do about it.
pub struct Conflict {
    pub cause: String,
    pub cure: String,
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\nhelp: {}", self.cause, self.cure)
    }
}

/// One conflict for each of `pins` that has an owner. `file` is the configuration's name, for the cures,
/// which suggest no pin that `is_held`.
pub fn conflicts(
    pins: &[NamedPin],
    owners: &BTreeMap<u32, PinOwner>,
    is_held: &dyn Fn(u32) -> bool,
    file: &str,
) -> Vec<Conflict> {
    let is_free = |gpio: &u32| {
        !owners.contains_key(gpio) && pins.iter().all(|pin| pin.gpio != *gpio) && !is_held(*gpio)
    };
    let mut spare = SPARE.into_iter().filter(is_free);
    let conflict = |NamedPin { gpio, numbering, role, key }: &NamedPin| {
        let owner = owners.get(gpio)?;
        let elsewhere = spare.next().map_or("a free line".to_owned(), |free| numbering.describe(free));
        let removal = if key == "gpio.backlight" { " (or remove that key)" } else { "" };
        Some(Conflict {
            cause: format!(
                "{} ({role}) belongs to {}, which loses it until a reboot if lcdctl claims it",
                numbering.describe(*gpio),
                owner.name(*gpio)
            ),
            cure: format!(
                "wire {role} to {elsewhere} and change `{key}` in {file}{removal}; or, if you do not need {}, {}",
                owner.name(*gpio),
                owner.how_to_free(*gpio)
            ),
        })
    };
    pins.iter().filter_map(conflict).collect()
}
