//! `backlight`.

use anyhow::Result;
use tracing::warn;

use crate::cli::{Context, arguments, output};
use crate::error;
use crate::light::Palette;
use crate::screen::Colour;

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
    Colour(Colour),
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
        _ => Colour::parse(argument).map(Change::Colour).ok_or(
            "give on, off, toggle, 0% to 100%, a step such as +10%, or a colour such as red or '#ff8000'",
        ),
    }
}

impl Backlight {
    pub fn run(self, mut context: Context) -> Result<()> {
        let Some(change) = self.change else {
            return output::write(format!("{}\n", context.display.remembered()?.0.backlight));
        };
        // One lock for the change and the caveat: a second wait could fail after the light has changed.
        let session = context.display.session()?;
        let palette = session.device.light.prepare()?;
        let change = match change {
            Change::Colour(wanted) => Change::Colour(nearest(wanted, palette)?),
            other => other,
        };
        let outcome = context.display.update_in(&session, |screen| match change {
            Change::Percent(percent) => screen.backlight.set(percent),
            Change::Step(step) => screen.backlight.step(step),
            Change::Colour(colour) => screen.backlight.set_colour(colour),
            Change::Toggle => screen.backlight.toggle(),
        })?;
        let caveat = session
            .device
            .light
            .caveat(outcome.screen.backlight.shine())
            .filter(|_| outcome.light_warning.is_none());
        drop(session);
        context.report(outcome)?;
        if let Some(caveat) = caveat {
            warn!("{caveat}");
        }
        Ok(())
    }
}

fn nearest(wanted: Colour, palette: Palette) -> Result<Colour> {
    let made = match palette {
        Palette::Any => wanted,
        Palette::Seven => wanted.switched(),
        Palette::One => {
            let cure = "use on, off or a percentage; if it has colours, name its `model` or `backlight.driver` in the configuration";
            return Err(error::usage("this display's backlight has only one colour", cure));
        }
    };
    if made != wanted {
        warn!("this backlight cannot make {wanted}, so it is {made}");
    }
    Ok(made)
}
