//! The `[panel]` table and its items.

use std::time::Duration;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::SHORTEST_TIME;
use super::keys::KeysConfig;
use super::reader::{ConfigTable, ConfigValue};
use crate::content::text;
use crate::error::{self, excerpt};
use crate::key::{Button, Gesture, Key};

/// What comes between a submenu and its item in a label.
pub const LABEL_SEPARATOR: &str = "/";
const ITEM_KEYS: [&str; 6] = ["label", "button", "confirm", "run", "state", "repeat"];
const USUAL_TIMEOUT: Duration = Duration::from_secs(30);

/// What the panel offers.
#[derive(Clone)]
pub struct PanelConfig {
    /// What opens the menu.
    pub menu_key: Gesture,
    /// The menu stays open after a choice.
    pub stays: bool,
    /// For how long the menu or a question waits for a press.
    pub timeout: Duration,
    /// The items that have a label, in the file's order.
    pub menu: Vec<PanelItem>,
    /// The items that have a button. One that has a label too is in both lists.
    pub on_keys: Vec<(Gesture, PanelItem)>,
}

/// Something that a person can choose.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct PanelItem {
    /// Its label, or else the name of its button.
    pub name: String,
    /// What must be answered with Yes first.
    pub question: Option<String>,
    /// The script for `/bin/sh`.
    pub command: String,
    /// The script whose first line of output stands beside the label.
    pub state: Option<String>,
    /// The command runs again and again while its button is down.
    pub repeats: bool,
}

impl PanelConfig {
    pub(super) fn read(root: &ConfigTable, keys: &KeysConfig) -> Result<Self> {
        let table = root.table_or_empty("panel", &["button", "timeout", "stay", "item"])?;
        let mut panel = Self {
            menu_key: table.read_or("button", Gesture::tap(Button::Select), read_gesture)?,
            stays: table.read_or("stay", false, ConfigValue::boolean)?,
            timeout: table.read_or("timeout", USUAL_TIMEOUT, |value| value.duration(SHORTEST_TIME))?,
            menu: Vec::new(),
            on_keys: Vec::new(),
        };
        let entries = table.read_or("item", Vec::new(), ConfigValue::array)?;
        let entries = entries.iter().map(|entry| entry.table(&ITEM_KEYS)).collect::<Result<Vec<_>>>()?;
        let first_label = entries.iter().find_map(|entry| entry.get("label"));
        for entry in &entries {
            panel.add(entry, first_label.is_some(), keys)?;
        }
        if let Some(label) = first_label {
            warn_if_nothing_sends(&panel.menu_key.key, &table.get("button").unwrap_or(label), keys);
        }
        entries.iter().try_for_each(|entry| panel.check_repeat(entry))?;
        Ok(panel)
    }

    /// Adds the item that `entry` describes. `has_menu` says whether any item has a label.
    fn add(&mut self, entry: &ConfigTable, has_menu: bool, keys: &KeysConfig) -> Result<()> {
        let command = read_command(&entry.require("run", "\"date\"")?)?;
        let question = entry.read("confirm", |value| read_words(value, "Shut down?"))?;
        let label = entry.read("label", |value| read_words(value, "Shut down"))?;
        let key = entry.read("button", |value| self.read_free_key(value, has_menu, keys))?;
        let Some(name) = label.clone().or(key.as_ref().map(Gesture::to_string)) else {
            let cure =
                "add `label = \"Its name\"` to put it in the menu, or `button = \"left\"` to put it on a key";
            return Err(entry.error("this [[panel.item]] has neither a `label` nor a `button`", cure));
        };
        if let (Some(state), None) = (entry.get("state"), &label) {
            return Err(state.error(
                "a `state` shows in the menu, and this item has no `label`",
                "add one, or remove `state`",
            ));
        }
        if let Some(label) = entry.get("label").filter(|_| has_a_field(&name)) {
            let cure = "give the item a `state`, whose output stands beside the label, as in `state = \"hostname -I\"`";
            label.origin.warn("a label shows as it is written, and has no {fields}", cure);
        }
        let (state, repeats) =
            (entry.read("state", read_command)?, entry.read_or("repeat", false, ConfigValue::boolean)?);
        let item = PanelItem { name, question, command, state, repeats };
        if label.is_some() {
            self.menu.push(item.clone());
        }
        self.on_keys.extend(key.map(|key| (key, item)));
        Ok(())
    }

    /// Fails if the item that `entry` describes has `repeat`, and holding its button cannot repeat it.
    fn check_repeat(&self, entry: &ConfigTable) -> Result<()> {
        let Some(repeat) = entry.flag_if_on("repeat")? else { return Ok(()) };
        let obstacle = match entry.read("button", read_gesture)? {
            None => "it has no `button`".to_owned(),
            Some(_) if entry.get("confirm").is_some() => "it has `confirm`".to_owned(),
            Some(Gesture { key, is_held: false })
                if self.gestures().contains(&Gesture::hold(key.clone())) =>
            {
                format!("`{key} held` does something else")
            }
            Some(_) => return Ok(()),
        };
        Err(repeat
            .error(format!("this item cannot repeat, since {obstacle}"), "change that, or remove `repeat`"))
    }

    /// The key that `value` names, which must do nothing else in the panel.
    fn read_free_key(&self, value: &ConfigValue, has_menu: bool, keys: &KeysConfig) -> Result<Gesture> {
        let key = read_gesture(value)?;
        if self.item_on(&key).is_some() {
            let cure = "give each its own, or join their commands with `;` in one item";
            return Err(value.error(format!("two items of the panel are on the button `{key}`"), cure));
        }
        if has_menu && key == self.menu_key {
            let cure = "give the item another, or name another for the menu with `button` in [panel]";
            return Err(value.error(format!("the button `{key}` already opens the panel's menu"), cure));
        }
        warn_if_nothing_sends(&key.key, value, keys);
        Ok(key)
    }

    /// The item that `key` chooses, if any.
    pub fn item_on(&self, key: &Gesture) -> Option<&PanelItem> {
        self.on_keys.iter().find(|(own, _)| own == key).map(|(_, item)| item)
    }

    /// The gestures that do something. With no menu, its key is left to others.
    pub fn gestures(&self) -> Vec<Gesture> {
        let mut keys: Vec<Gesture> = self.on_keys.iter().map(|(key, _)| key.clone()).collect();
        if !self.menu.is_empty() {
            keys.push(self.menu_key.clone());
        }
        keys
    }

    pub fn has_items(&self) -> bool {
        !self.menu.is_empty() || !self.on_keys.is_empty()
    }
}

fn read_gesture(value: &ConfigValue) -> Result<Gesture> {
    let Some(name) = value.as_text() else {
        let cure =
            "write the name in quotes, as in \"select\"; a switch's line and its name go in [buttons.named]";
        return Err(value.error(format!("`{}` must be a key's name", value.path), cure));
    };
    Gesture::parse(name).map_err(|cure| value.bad_key_name(name, cure))
}

/// Whether `label` has something that looks like a status page's field, such as `{ip}`.
fn has_a_field(label: &str) -> bool {
    label.split('{').skip(1).any(|rest| rest.starts_with(char::is_alphabetic) && rest.contains('}'))
}

/// A label or a question as one clean line, in which there must be something to read.
fn read_words(value: &ConfigValue, example: &str) -> Result<String> {
    let line = text::one_line(value.as_text().unwrap_or_default());
    if line.split(LABEL_SEPARATOR).all(|part| part.trim().is_empty()) {
        let cause = format!("`{}` must be the text to show", value.path);
        return Err(
            value.error(cause, format!("write it in quotes, as in \"{example}\", or remove the line"))
        );
    }
    Ok(line.trim().to_owned())
}

fn read_command(value: &ConfigValue) -> Result<String> {
    let command = value.as_text().unwrap_or_default();
    if command.trim().is_empty() || command.contains('\0') {
        let cause = format!("`{}` must be a command for the shell, with no NUL in it", value.path);
        return Err(value.error(cause, "write it as one text, as in \"date +%H:%M\""));
    }
    Ok(command.to_owned())
}

/// Warns at `value` if no switch, keypad or input device has `key`.
fn warn_if_nothing_sends(key: &Key, value: &ConfigValue, keys: &KeysConfig) {
    let misspelt = keys.check_name(key).err();
    if misspelt.is_some() || keys.leaves_out(key) {
        let name = excerpt(&key.to_string());
        let cure =
            misspelt.as_ref().and_then(error::cure).unwrap_or("wire it, or name another with `button`");
        value
            .origin
            .warn(format!("no source has the key `{name}`, so only `lcdctl press` can send it"), cure);
    }
}
