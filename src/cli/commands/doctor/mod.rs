//! `doctor`.

mod buttons;
mod lines;
mod module;
mod pattern;
mod report;

use anyhow::Result;

use self::report::Report;
use crate::cli::Context;
use crate::display::Wiring;
use crate::screen::Backlight;
use crate::status::Pages;

/// Check the set-up, and say how to mend it
#[derive(clap::Args)]
#[command(
    after_help = "It exits 1 if a check fails. The screen is left as it was, unless --pattern is given.\n\nExamples:\n  lcdctl doctor\n  lcdctl doctor --pattern"
)]
pub struct Doctor {
    /// Then show a test screen, and say how to read it
    #[arg(long)]
    pattern: bool,
    /// Then show each press of a button
    #[arg(long, conflicts_with = "pattern")]
    buttons: bool,
}

impl Doctor {
    /// A configuration that does not load is a finding like any other.
    pub fn run(self, context: Result<Context>) -> Result<()> {
        let mut report = Report::default();
        let context = report.check("configuration", context).and_then(|mut context| {
            examine(&mut context, &mut report)?;
            Some(context)
        });
        report.print()?;
        match context {
            Some(context) if self.pattern => pattern::show(context)?,
            Some(context) if self.buttons => buttons::show_presses(context)?,
            _ => {}
        }
        report.verdict()
    }
}

/// Stops, with `None`, at a failure that leaves nothing further to check.
fn examine(context: &mut Context, report: &mut Report) -> Option<()> {
    let config = &context.display.config;
    if report.check("configuration", Pages::compile(config)).is_some() {
        report.ok("configuration", format!("{}: {}", config.file, config.summary()));
    }
    config.warnings().iter().for_each(|warning| report.add("warn", "configuration", warning.clone()));
    report.check("device", context.display.device())?;
    let session = report.check("lock and state folder", context.display.session())?;
    let conflicts = context.display.conflicts();
    conflicts.iter().for_each(|conflict| report.warn("lines", &conflict.cause, &conflict.cure));
    let lines_are_free = match &session.device.wiring {
        Wiring::Gpio(gpio) => lines::examine_gpio(gpio, &conflicts, config, report),
        Wiring::I2c(chip, backpack) => lines::examine_i2c(chip, backpack.as_ref(), report),
    };
    buttons::examine(config, &session.device, report);
    let light = &session.device.light;
    if lines_are_free && report.check("backlight", light.prepare()).is_some() {
        match (light.describe(), light.is_separate()) {
            (Some(found), _) => report.ok("backlight", found),
            (None, true) => report.warn(
                "backlight",
                light.caveat(Backlight::FULL.output()).unwrap_or_default(),
                "check `model` and the [backlight] table",
            ),
            (None, false) => {}
        }
    }
    let folder = session.folder_path();
    const TMPFS: u32 = 0x0102_1994;
    if context.display.config.is_simulated
        || rustix::fs::statfs(folder).is_ok_and(|system| system.f_type as u32 == TMPFS)
    {
        report.ok("state folder", folder.display());
    } else {
        let cure = "unset LCDCTL_STATE_DIR, or point it at a folder under /run or /dev/shm";
        report.warn(
            "state folder",
            format!("{} is not on tmpfs, so every update wears the disk", folder.display()),
            cure,
        );
    }
    drop(session);
    lines_are_free.then_some(())?;
    module::examine(context, report)
}
