//! `doctor`, which checks the set-up.

mod buttons;
mod folder;
mod input_devices;
mod module;
mod picture;

use anyhow::Result;

use crate::cli::output;
use crate::content::screen::Backlight;
use crate::display::link::Diagnosis;
use crate::runtime::Context;
use crate::status::Program;

/// Check the set-up, and say how to mend it
#[derive(clap::Args)]
#[command(
    after_help = "It exits 1 if a check fails. The screen is left as it was, unless --pattern is given.\n\nExamples:\n  lcdctl doctor\n  lcdctl doctor --pattern"
)]
pub struct Doctor {
    /// Then show a test screen, and say how to read it
    #[arg(long)]
    pattern: bool,
    /// Then show each press of a key, and where that key is
    #[arg(long, conflicts_with = "pattern")]
    buttons: bool,
}

impl Doctor {
    /// Runs the checks and prints the report. A configuration that does not load is a finding like any
    /// other.
    pub fn run(self, context: Result<Context>) -> Result<()> {
        let mut diagnosis = Diagnosis::default();
        let mut context = diagnosis.check("configuration", context);
        let is_usable = context.as_mut().and_then(|context| examine(context, &mut diagnosis)).is_some();
        output::write(diagnosis.text())?;
        match &mut context {
            Some(context) if is_usable && self.pattern => picture::show(context)?,
            Some(context) if is_usable && self.buttons => buttons::show_presses(context)?,
            _ => {}
        }
        diagnosis.verdict()
    }
}

/// Runs the checks in turn. Returns `None` at a failure that leaves nothing further to check.
fn examine(context: &mut Context, diagnosis: &mut Diagnosis) -> Option<()> {
    let config = &context.display.config;
    if diagnosis.check("configuration", Program::check(config)).is_some() {
        diagnosis.ok("configuration", format!("{}: {}", config.file, config.summary()));
    }
    for warning in &config.warnings {
        diagnosis.add("warn", "configuration", warning.clone());
    }
    diagnosis.check("device", context.display.device())?;
    let session = diagnosis.check("lock and state folder", context.display.session())?;
    let conflicts = context.display.conflicts();
    for conflict in &conflicts {
        diagnosis.warn("lines", &conflict.cause, &conflict.cure);
    }
    let lines_are_free = session.device.link.diagnose(
        config,
        session.device.kernel.as_ref(),
        !conflicts.is_empty(),
        diagnosis,
    );
    buttons::examine(&context.display, diagnosis);
    input_devices::examine(config, &session.device, diagnosis);
    let light = &session.device.light;
    if lines_are_free && diagnosis.check("backlight", light.prepare()).is_some() {
        match (light.describe(), light.is_separate()) {
            (Some(found), _) => diagnosis.ok("backlight", found),
            (None, true) => {
                diagnosis.add("warn", "backlight", light.caveat(Backlight::FULL.output()).unwrap_or_default())
            }
            (None, false) => {}
        }
    }
    folder::examine(&context.display, &session, diagnosis);
    drop(session);
    if !lines_are_free {
        return None;
    }
    module::examine(context, diagnosis)
}
