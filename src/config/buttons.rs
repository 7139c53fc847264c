//! The `[buttons]` table.

use anyhow::Result;

use super::LinkConfig;
use super::key_lines::LineTable;
use super::reader::{ConfigTable, ConfigValue};
use crate::hardware::buttons::SwitchLayout;
use crate::key::{Button, Key};

pub const KEYS: [&str; 12] = [
    "up",
    "down",
    "left",
    "right",
    "select",
    "named",
    "encoder",
    "encoder_clicks",
    "active_low",
    "back_on_hold",
    "chip",
    "numbering",
];
/// The most switches under `[buttons.named]`. With the others, their levels fit in 32 bits.
const MOST_NAMED: usize = 24;

/// The switches and the encoder on GPIO lines.
#[derive(Clone)]
pub struct ButtonsConfig {
    pub lines: LineTable,
    pub layout: SwitchLayout,
}

impl ButtonsConfig {
    /// Reads the table, and returns `None` if it names no line.
    pub(super) fn read(table: &ConfigTable, link: &LinkConfig) -> Result<Option<Self>> {
        let mut lines = LineTable::read(table, link)?;
        let mut keys = Vec::new();
        for (key, value) in switches(table)? {
            lines.add(&value, key.to_string(), format!("the {key} button"))?;
            keys.push(key);
        }
        let clicks = table.read_or("encoder_clicks", 1, |value| match value.as_integer() {
            Some(clicks @ (1 | 2 | 4)) => Ok(clicks as u8),
            _ => Err(value.error(
                "`encoder_clicks` must be 1, 2 or 4",
                "write 2 if every second click is lost, and 4 if three of four are",
            )),
        })?;
        let mut encoder_clicks = None;
        if let Some(encoder) = table.get("encoder") {
            let contacts = encoder.array()?;
            if contacts.len() != 2 {
                let cure = "write them as a list of two, and its push switch as `select`";
                return Err(encoder.error("an encoder has two lines", cure));
            }
            for contact in contacts {
                lines.add(&contact, "encoder".to_owned(), "the encoder".to_owned())?;
            }
            encoder_clicks = Some(clicks);
        }
        let active_low = table.read_or("active_low", true, ConfigValue::boolean)?;
        let layout = SwitchLayout { keys, encoder_clicks, active_low };
        Ok(if lines.lines.is_empty() { None } else { Some(Self { lines, layout }) })
    }
}

/// The key of each switch, with the value that gives its line.
fn switches<'a>(table: &ConfigTable<'a>) -> Result<Vec<(Key, ConfigValue<'a>)>> {
    let of_the_five = |(name, button): (&str, Button)| Some((button.into(), table.get(name)?));
    let mut switches: Vec<_> = Button::NAMED.into_iter().filter_map(of_the_five).collect();
    if let Some(named) = table.get("named") {
        let entries = named.entries()?;
        if entries.len() > MOST_NAMED {
            let cause = format!("there are more than {MOST_NAMED} named switches");
            return Err(named.error(cause, "wire some of them as a [keypad]"));
        }
        for (name, value) in entries {
            // Any key below the heading is in this table, even if it was meant for the one above.
            if KEYS.contains(&name) && Key::parse(name).is_ok_and(|key| key.button().is_none()) {
                return Err(value.error(format!("`{name}` is no switch"), "move it up, under [buttons]"));
            }
            switches.push((value.key_named(name)?, value));
        }
    }
    Ok(switches)
}
