//! The buttons' lines, and a look at their presses.

use std::time::Duration;

use anyhow::Result;

use crate::cli::commands::buttons::Buttons;
use crate::cli::{Context, output};
use crate::config::Config;
use crate::display::link::Report;
use crate::display::{Device, ResolvedButtons};
use crate::error::{self, Kind};

/// Reports whether the buttons' lines exist and are free.
pub fn examine(config: &Config, device: &Device, report: &mut Report) {
    const TRY: &str = "`lcdctl doctor --buttons` shows each press";
    if config.has_plate_keys() {
        report.ok("buttons", format!("the plate has five keys; {TRY}"));
    }
    let Some(ResolvedButtons { chips, lines }) = report.check("buttons", device.buttons(config)).flatten()
    else {
        return;
    };
    let describe = |(key, &line): (&str, &u32)| {
        let chip = chips.place(line).0.info().path.display();
        let of_chip = if chips.chips.len() > 1 { format!(" of {chip}") } else { String::new() };
        format!("{key} on {}{of_chip}", lines.line_name(&chips, line))
    };
    let listed: Vec<String> = lines.named().map(describe).collect();
    match lines.in_use(&chips, &config.file) {
        Some(fault) => report.fail("buttons", &fault),
        None => report.ok("buttons", format!("{}; {TRY}", listed.join(", "))),
    }
}

/// Prints each press, until there has been none for a while.
pub fn show_presses(context: Context) -> Result<()> {
    output::write("\nPress each button, and its name shows here. This ends 10 s after the last press.\n")?;
    match Buttons::for_doctor(Duration::from_secs(10)).run(context) {
        Err(fault) if error::kind(&fault) == Kind::NoChoice => output::write(
            "No press came. Each switch goes between its line and ground, or 3.3 V with `active_low = false`. An open menu takes all presses.\n",
        ),
        ended => ended,
    }
}
