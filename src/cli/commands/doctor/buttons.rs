//! The keys' lines, and a look at their presses.

use std::time::Duration;

use anyhow::Result;

use crate::cli::commands::buttons::Buttons;
use crate::cli::output;
use crate::config::KeySource;
use crate::display::Display;
use crate::display::link::Diagnosis;
use crate::error::{self, Kind};
use crate::runtime::Context;

pub(super) const TRY: &str = "`lcdctl doctor --buttons` shows each press";

/// Reports whether the lines of the switches and of the keypad exist and are free.
pub fn examine(display: &Display, diagnosis: &mut Diagnosis) {
    if display.config.keys.has_plate {
        diagnosis.ok("buttons", format!("the plate has five keys; {TRY}"));
    }
    for (topic, source) in [("buttons", KeySource::Switches), ("keypad", KeySource::Keypad)] {
        let Some(found) = diagnosis.check(topic, display.key_lines(source)).flatten() else { continue };
        let listed = found.lines.iter().map(|wired| {
            format!("{} on {}", wired.label.trim_start_matches("keypad "), found.name(wired.line))
        });
        match found.in_use() {
            Some(fault) => diagnosis.fail(topic, &fault),
            None => diagnosis.ok(topic, format!("{}; {TRY}", listed.collect::<Vec<_>>().join(", "))),
        }
    }
}

/// Prints each press, until there has been none for a while.
pub fn show_presses(context: &mut Context) -> Result<()> {
    output::write(
        "\nPress each key, and its name and its source show here. This ends 10 s after the last press.\n",
    )?;
    match Buttons::for_doctor(Duration::from_secs(10)).run(context) {
        Err(fault) if error::kind(&fault) == Kind::NoChoice => output::write(
            "No press came. Each switch goes between its line and ground, or 3.3 V with `active_low = false`. A keypad's keys go between a row and a column. An open menu takes all presses.\n",
        ),
        ended => ended,
    }
}
