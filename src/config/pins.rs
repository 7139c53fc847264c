//! A pin list, whether of GPIO lines or of a backpack's port bits.

use std::fmt::Display;

use anyhow::Result;

use super::reader::{ConfigTable, ConfigValue, Located};
use crate::error;
use crate::hardware::bus::gpio::NumberingDoubt;
use crate::hardware::bus::{COLOUR_KEYS, Pins};
use crate::hd44780::Geometry;

pub const KEYS: [&str; 10] =
    ["rs", "rw", "e", "e2", "data", "backlight", "red", "green", "blue", "backlight_active_low"];

/// The warning that goes with every message that could lead someone to set `read = true`.
pub const READING_RISK: &str = "with `read = true` a 5 V module drives its data lines at 5 V, which harms 3.3 V pins: \
    use it only at 3.3 V or behind a level shifter";

/// The cure for a display that is wired in a way which lcdctl cannot drive.
pub const SUPPORTED_WIRINGS: &str =
    "wire RS, E and DB4 to DB7 straight to GPIO lines, or use an I2C backpack";

/// The cure for an unknown key in a table that has `read`, which is never suggested without its risk.
pub fn cure_for_unknown_key(key: &str, known: &[&str]) -> String {
    let is_near_read = error::nearest(key, &["read"]).is_some();
    match error::nearest(key, known) {
        Some("read") => format!("did you mean `read`?\n{READING_RISK}"),
        Some(other) if is_near_read => format!("did you mean `{other}` or `read`?\n{READING_RISK}"),
        _ => error::suggest(key, known),
    }
}

/// The errors in a pin list, gathered so that one run shows them all.
#[derive(Default)]
pub struct PinErrors(Vec<anyhow::Error>);

impl PinErrors {
    pub fn add(&mut self, mistake: anyhow::Error) {
        // That cure is for all the numbers at once.
        let is_of_sysfs = |mistake: &anyhow::Error| error::cure(mistake) == Some(NumberingDoubt::SYSFS_CURE);
        if !is_of_sysfs(&mistake) || !self.0.iter().any(is_of_sysfs) {
            self.0.push(mistake);
        }
    }

    fn note<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|mistake| self.add(mistake)).ok()
    }

    /// Notes an error for each of `pins` that is used twice. They are compared by their `identities`.
    pub fn check_distinct(&mut self, pins: &Pins<Located<impl Display>>, identities: &Pins<impl PartialEq>) {
        for (index, ((role, pin), (_, identity))) in pins.wired().zip(identities.wired()).enumerate() {
            if let Some((first, _)) = identities.wired().take(index).find(|&(_, other)| other == identity) {
                let cause = format!("pin {} is used twice, for {first} and for {role}", pin.value);
                self.add(pin.origin.error(cause, "give each of the module's pins a line of its own"));
            }
        }
    }

    /// Fails with all the errors, if there are any.
    pub fn into_result(mut self) -> Result<()> {
        let Some(last) = self.0.pop() else { return Ok(()) };
        let earlier: String = self.0.iter().map(|mistake| error::describe(mistake) + "\n").collect();
        Err(error::usage(format!("{earlier}{last}"), error::cure(&last).unwrap_or_default()))
    }
}

/// Reads a pin list, with `pin` reading each pin. `widths` are the numbers of data lines that this kind of
/// bus can have.
pub fn read<T: PartialEq + Display>(
    table: &ConfigTable,
    geometry: &Geometry,
    widths: &[usize],
    pin: impl Fn(&ConfigValue) -> Result<T>,
) -> Result<Pins<Located<T>>> {
    let locate = |value: ConfigValue| Ok(Located { value: pin(&value)?, origin: value.origin });
    let mut errors = PinErrors::default();
    let mut optional = |key: &str| errors.note(table.get(key).map(locate).transpose()).flatten();
    let rw = optional("rw");
    let e2 = optional("e2");
    let backlight = optional("backlight");
    let rs = errors.note(table.require("rs", "7").and_then(locate));
    let e = errors.note(table.require("e", "8").and_then(locate));
    let data = errors.note(table.require("data", "[25, 24, 23, 18]").and_then(|list| {
        let lines = list.array()?;
        if let Some(wired) = without_placeholders(&lines) {
            let cause = "`data` has one number four times, as other libraries mark pins that are not wired";
            return Err(list.error(cause, format!("list only DB4 to DB7: `data = [{wired}]`")));
        }
        if widths.contains(&lines.len()) {
            return Ok(lines);
        }
        let eight = if widths.contains(&8) { ", or eight: DB0 to DB7" } else { "" };
        let cure = format!("list four lines, DB4 to DB7{eight}");
        Err(list.error(format!("`data` has {} lines", lines.len()), cure))
    }));
    let data: Vec<_> = data.into_iter().flatten().filter_map(|line| errors.note(locate(line))).collect();
    let mut colours = None;
    if COLOUR_KEYS.iter().any(|key| table.get(key).is_some()) {
        let [red, green, blue] = COLOUR_KEYS.map(|key| errors.note(table.require(key, "6").and_then(locate)));
        colours = red.zip(green).zip(blue).map(|((red, green), blue)| [red, green, blue]);
    }
    let backlight_active_low =
        errors.note(table.read_or("backlight_active_low", false, ConfigValue::boolean)).unwrap_or_default();

    let size = format!("a {}x{} module", geometry.columns, geometry.rows);
    match (geometry.controllers(), table.get("e2")) {
        (2, None) => errors.add(table.error(
            format!("{size} has two controllers, but there is no `e2`"),
            "add `e2`, the line that goes to its second E pin",
        )),
        (1, Some(e2)) => errors.add(e2.error(
            format!("{size} has no second E pin"),
            "remove `e2`; a second display has a file of its own",
        )),
        _ => {}
    }
    let pins =
        rs.zip(e).map(|(rs, e)| Pins { rs, rw, e, e2, data, backlight, colours, backlight_active_low });
    if let Some(pins) = &pins {
        errors.check_distinct(pins, &pins.map(|pin| &pin.value));
    }
    errors.into_result()?;
    pins.ok_or_else(|| table.error("the pin list is incomplete", "see `lcdctl config example`"))
}

/// The other half of eight data lines, if one half is all the same number. wiringPi's `lcdInit` takes such a list.
fn without_placeholders(lines: &[ConfigValue]) -> Option<String> {
    let is_unwired = |half: &[ConfigValue]| {
        half[0].as_integer().is_some() && half.iter().all(|line| line.as_integer() == half[0].as_integer())
    };
    let wired = match lines.split_at_checked(4)? {
        (_, last) if last.len() != 4 => return None,
        (first, last) if is_unwired(first) && !is_unwired(last) => last,
        (first, last) if is_unwired(last) && !is_unwired(first) => first,
        _ => return None,
    };
    let written = |line: &ConfigValue| match line.as_text() {
        Some(text) => format!("{:?}", error::excerpt(text)),
        None => line.as_written().to_owned(),
    };
    Some(wired.iter().map(written).collect::<Vec<_>>().join(", "))
}

/// Reads the `read` key, which needs R/W.
pub fn may_read(table: &ConfigTable, has_rw: bool) -> Result<bool> {
    match table.flag_if_on("read")? {
        Some(value) if !has_rw => {
            let cure = format!("remove `read`, or wire R/W and give its pin as `rw`\n{READING_RISK}");
            Err(value.error("`read = true` needs R/W, which is not wired", cure))
        }
        flag => Ok(flag.is_some()),
    }
}
