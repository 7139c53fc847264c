//! `backlight`.

use anyhow::Result;
use tracing::warn;

use crate::cli::{Context, arguments, output};
use crate::display::{Session, Wiring};
use crate::screen;

/// Turn the backlight on or off, dim it, or print its setting
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lcdctl backlight off\n  lcdctl backlight toggle\n  lcdctl backlight 30%\n  lcdctl backlight"
)]
pub struct Backlight {
    /// on, off, toggle, or a percentage, which needs `lcdctl hold`
    #[arg(value_name = "on|off|toggle|N%", value_parser = change)]
    change: Option<Change>,
}

#[derive(Clone, Copy)]
enum Change {
    Percent(u8),
    Step(i16),
    Toggle,
}

fn change(argument: &str) -> Result<Change, &'static str> {
    let argument = argument.trim_start_matches(arguments::PROTECTOR);
    let percent = argument.strip_suffix('%').and_then(|number| number.parse::<i16>().ok());
    match (argument, percent) {
        ("on", _) => Ok(Change::Percent(100)),
        ("off", _) => Ok(Change::Percent(0)),
        ("toggle", _) => Ok(Change::Toggle),
        (_, Some(step @ -100..=100)) if argument.starts_with(['+', '-']) => Ok(Change::Step(step)),
        (_, Some(percent @ 0..=100)) => Ok(Change::Percent(percent as u8)),
        _ => Err("give on, off, toggle, 0% to 100%, or a step such as +10%"),
    }
}

const START_HOLD: &str = "start `lcdctl hold`, or `sudo systemctl enable --now lcdctl-hold`";

impl Backlight {
    pub fn run(self, mut context: Context) -> Result<()> {
        let Some(change) = self.change else {
            return output::write(format!("{}\n", context.display.remembered()?.0.backlight));
        };
        // One lock for the change and the caveat: a second wait could fail after the light has changed.
        let session = context.display.session()?;
        let outcome = context.display.update_in(&session, |screen| match change {
            Change::Percent(percent) => screen.backlight.set(percent),
            Change::Step(step) => screen.backlight.step(step),
            Change::Toggle => screen.backlight.toggle(),
        })?;
        let caveat = caveat(&context, &session, outcome.screen.backlight);
        drop(session);
        context.report(outcome)?;
        if let Ok(Some(caveat)) = caveat {
            warn!("{caveat}");
        }
        Ok(())
    }
}

/// Why the light may not do what it was told.
fn caveat(context: &Context, session: &Session, backlight: screen::Backlight) -> Result<Option<String>> {
    let unwired = format!("{} wires no backlight, so the light stays as it is", context.display.config.file);
    Ok(match &session.device.wiring {
        Wiring::I2c(i2c) if i2c.backpack.pins.backlight.is_none() => Some(unwired),
        Wiring::I2c(_) => backlight.is_dimmed().then(|| "a backpack cannot dim, so the backlight is fully on".to_owned()),
        Wiring::Gpio(gpio) => match gpio.pins.backlight {
            None => Some(unwired),
            Some(_) if gpio.backlight_is_held() => None,
            Some(_) if backlight.is_dimmed() => Some(format!("nothing is running to dim the backlight, so it is fully on\nhelp: {START_HOLD}")),
            Some(line) => (backlight.is_lit() && !gpio.kept_its_level(line)?)
                .then(|| format!("this kernel lets go of the backlight line when lcdctl ends, so the light may go out\nhelp: {START_HOLD}")),
        },
    })
}
