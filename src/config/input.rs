//! The `[[input]]` tables.

use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;
use evdev::KeyCode;

use super::reader::{ConfigTable, ConfigValue};
use crate::error::{self, excerpt};
use crate::hardware::buttons::input::{DeviceSelector, InputDevice, all_codes, code_name, code_named};
use crate::key::Key;

const KEYS: [&str; 5] = ["name", "path", "keys", "axis", "grab"];
/// The most devices. Each listener has a helper for each.
const MOST_DEVICES: usize = 16;
const WHERE_NAMES_ARE: &str = "`lcdctl doctor` lists the names of this machine's input devices";

/// Reads the list of tables.
pub(super) fn read_all(list: &ConfigValue) -> Result<Vec<InputDevice>> {
    let values = list.array()?;
    if values.len() > MOST_DEVICES {
        return Err(list.error(format!("there are more than {MOST_DEVICES} input devices"), "remove some"));
    }
    let mut devices: Vec<InputDevice> = Vec::new();
    for value in values {
        let table = value.table(&KEYS)?;
        let selector = read_choice(&table)?;
        let earlier_choices: Vec<_> = devices.iter().map(|device| device.selector.clone()).collect();
        if earlier_choices.contains(&selector) {
            let cure = "make one table of the two; or tell two like devices apart by their `path`";
            return Err(table.error(format!("the input device {selector} is named twice"), cure));
        }
        devices.push(InputDevice {
            selector,
            earlier_choices,
            renamed: table.read_or("keys", HashMap::new(), read_renamed)?,
            reads_axes: table.read_or("axis", false, ConfigValue::boolean)?,
            grabs: table.read_or("grab", true, ConfigValue::boolean)?,
        });
    }
    Ok(devices)
}

fn read_choice(table: &ConfigTable) -> Result<DeviceSelector> {
    match (table.get("name"), table.get("path")) {
        (Some(value), None) => match value.text()?.trim() {
            "" => Err(value.error("`name` is empty", WHERE_NAMES_ARE)),
            name if name.starts_with("/dev/") => {
                Err(value.error("this name is a path", "write it as `path`"))
            }
            name => Ok(DeviceSelector::Name(name.to_owned())),
        },
        (None, Some(value)) => {
            let path = Path::new(value.text()?);
            if !path.starts_with("/dev") {
                let cure = "write one of those in /dev/input/by-id or /dev/input/by-path, or use `name`";
                return Err(value.error("`path` is not in /dev", cure));
            }
            if path.to_string_lossy().starts_with("/dev/input/event") {
                let cause = "another device may have this number after a reboot, and its keys would be taken";
                value.origin.warn(cause, format!("use `name`: {WHERE_NAMES_ARE}"));
            }
            Ok(DeviceSelector::Path(path.to_owned()))
        }
        _ => Err(table.error(
            "[[input]] needs either `name` or `path`",
            format!("give one of them; {WHERE_NAMES_ARE}"),
        )),
    }
}

fn read_renamed(table: &ConfigValue) -> Result<HashMap<KeyCode, Key>> {
    let mut renamed = HashMap::new();
    for (name, value) in table.entries()? {
        let Some(code) = code_named(name) else {
            return Err(value.error(format!("lcdctl knows no key `{}`", excerpt(name)), cure_for_code(name)));
        };
        renamed.insert(code, value.key_named(value.text()?)?);
    }
    Ok(renamed)
}

fn cure_for_code(name: &str) -> String {
    const FINDING: &str = "`lcdctl doctor --buttons` shows each key's name as you press it. A newer key is given by its \
        number in decimal, as `CODE_656` for KEY_MACRO1";
    let wanted = format!("key_{}", name.to_lowercase().trim_start_matches("key_"));
    let names: Vec<String> = all_codes().map(|code| code_name(code).to_lowercase()).collect();
    match error::nearest(&wanted, &Vec::from_iter(names.iter().map(String::as_str))) {
        Some(nearest) => format!("did you mean `{}`? {FINDING}", nearest.to_uppercase()),
        None => format!("write the kernel's name, such as KEY_PLAYPAUSE; {FINDING}"),
    }
}
