//! All the keys that a display has, from whichever source.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::buttons::{self, ButtonsConfig};
use super::key_lines::{self, LineTable};
use super::keypad::{self, KeypadConfig};
use super::reader::{ConfigTable, ConfigValue};
use super::{I2cConfig, LinkConfig, input};
use crate::error;
use crate::hardware::buttons::input::{InputDevice, all_codes};
use crate::key::{Button, Key};

/// Some keys that one process reads for all. Each source has a reader of its own, so one that fails stops no other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum KeySource {
    Plate,
    /// The lines of `[buttons]`.
    Switches,
    Keypad,
    /// The `[[input]]` with this index.
    Input(usize),
}

/// The tables `[buttons]`, `[keypad]` and `[[input]]`.
#[derive(Clone)]
pub struct KeysConfig {
    /// The display is on a board that has the five buttons.
    pub has_plate: bool,
    pub buttons: Option<ButtonsConfig>,
    pub keypad: Option<KeypadConfig>,
    pub inputs: Vec<InputDevice>,
    /// In a dialog, holding `select` is `left`.
    pub back_on_hold: bool,
    /// The keys that `[panel]` names. `press` can send them even if no source has them.
    pub(super) of_the_panel: Vec<Key>,
    /// The input devices are left alone, since the simulator must not take a real keyboard.
    is_simulated: bool,
}

impl KeysConfig {
    pub(super) fn read(root: &ConfigTable, link: &LinkConfig, is_simulated: bool) -> Result<Self> {
        let buttons_table = root.table_or_empty("buttons", &buttons::KEYS)?;
        let keypad_table = root.read("keypad", |value| value.table(&keypad::KEYS))?;
        let keys = Self {
            has_plate: matches!(link, LinkConfig::I2c(I2cConfig { backpack: Some(backpack), .. }) if backpack.has_keys),
            buttons: ButtonsConfig::read(&buttons_table, link)?,
            keypad: keypad_table.as_ref().map(|table| KeypadConfig::read(table, link)).transpose()?,
            inputs: root.read_or("input", Vec::new(), input::read_all)?,
            back_on_hold: buttons_table.read_or("back_on_hold", false, ConfigValue::boolean)?,
            of_the_panel: Vec::new(),
            is_simulated,
        };
        key_lines::check_distinct(Vec::new(), keys.line_tables())?;
        let wired = keys.wired_buttons();
        let can_choose =
            wired.contains(&Button::Select) || wired.contains(&Button::Right) || !keys.inputs.is_empty();
        if !wired.is_empty() && !can_choose {
            let cure = "wire `select` too, such as the knob's push switch; for turning status pages alone, it is not needed";
            let table = keypad_table.as_ref().unwrap_or(&buttons_table);
            table.origin.warn("these buttons cannot choose anything in a menu or a question", cure);
        }
        Ok(keys)
    }

    /// The sources that there are to read.
    pub fn sources(&self) -> Vec<KeySource> {
        let mut sources = Vec::new();
        if self.has_plate {
            sources.push(KeySource::Plate);
        }
        if self.buttons.is_some() {
            sources.push(KeySource::Switches);
        }
        if self.keypad.is_some() {
            sources.push(KeySource::Keypad);
        }
        if !self.is_simulated {
            sources.extend((0..self.inputs.len()).map(KeySource::Input));
        }
        sources
    }

    /// The lines of `[buttons]` and of `[keypad]`, as far as the file has those.
    pub fn line_tables(&self) -> impl Iterator<Item = &LineTable> {
        let switches = self.buttons.iter().map(|buttons| &buttons.lines);
        switches.chain(self.keypad.iter().map(|keypad| &keypad.lines))
    }

    /// The keys of the switches and of the keypad.
    fn wired_keys(&self) -> impl Iterator<Item = &Key> {
        let switches = self.buttons.iter().flat_map(|buttons| &buttons.layout.keys);
        switches.chain(self.keypad.iter().flat_map(|keypad| keypad.layout.iter().flatten()))
    }

    /// Those of the five that are wired. A knob counts as `up` and `down`. An input device does not count, since it
    /// may be unplugged, and the wired buttons must then do alone.
    pub fn wired_buttons(&self) -> Vec<Button> {
        let has_knob = self.buttons.as_ref().is_some_and(|buttons| buttons.layout.encoder_clicks.is_some());
        let is_wired = |button: &Button| {
            self.has_plate
                || has_knob && matches!(button, Button::Up | Button::Down)
                || self.wired_keys().any(|key| key.button() == Some(*button))
        };
        Button::NAMED.iter().map(|&(_, button)| button).filter(is_wired).collect()
    }

    /// The five buttons, and every key that some source can have. It is slow, and only for suggesting a name.
    fn known_keys(&self) -> Vec<Key> {
        let mut known: Vec<Key> = Button::NAMED.map(|(_, button)| button.into()).into();
        known.extend(self.wired_keys().chain(&self.of_the_panel).cloned());
        for device in &self.inputs {
            known.extend(all_codes().filter_map(|code| device.key(code, false)));
        }
        known
    }

    /// Whether `key` is not wired, though others are. With an input device, any key may be there.
    pub(super) fn leaves_out(&self, key: &Key) -> bool {
        let buttons = self.wired_buttons();
        let is_wired = key.button().is_some_and(|button| buttons.contains(&button))
            || self.wired_keys().any(|wired| wired == key);
        !is_wired && self.inputs.is_empty() && !self.sources().is_empty()
    }

    /// Fails if `key` is a word that no key of this display can have, since that is probably misspelt.
    pub fn check_name(&self, key: &Key) -> Result<()> {
        let Key::Word(word) = key else { return Ok(()) };
        if self.wired_keys().chain(&self.of_the_panel).any(|own| own == key)
            || self.inputs.iter().any(|device| device.has_word(word))
        {
            return Ok(());
        }
        let known = self.known_keys();
        let words = known.iter().filter(|key| !matches!(key, Key::Character(_)));
        let words: Vec<String> = words.map(Key::to_string).collect();
        let cure = match error::nearest(word, &Vec::from_iter(words.iter().map(String::as_str))) {
            _ if word == "held" => "put a long press in quotes, as in 'select held'".to_owned(),
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => "use up, down, left, right, select, any one character, or a name from the configuration"
                .to_owned(),
        };
        Err(error::usage(format!("the display has no key `{word}`"), cure))
    }
}
