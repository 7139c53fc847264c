//! `backlight`, which sets or prints the light's setting.

use std::time::Duration;

use anyhow::Result;
use tracing::warn;

use crate::cli::{arguments, checks};
use crate::content::screen::{self, Colour, OverlayKind, Screen};
use crate::display::Repair;
use crate::error;
use crate::hardware::light::Palette;
use crate::runtime::{Context, TimedOverlay};

/// Turn the backlight on or off, dim or colour it, or print its setting
#[derive(clap::Args)]
#[command(after_help = "A colour, such as red or '#ff8000', needs a light that has colours.

Examples:
  lcdctl backlight off
  lcdctl backlight 30%
  lcdctl backlight +10%
  lcdctl backlight on --for 1s
  lcdctl backlight")]
pub struct BacklightCommand {
    /// on, off, toggle, a percentage, a step such as +10%, or a colour
    #[arg(value_name = "SETTING", value_parser = arguments::hinted(change, settings), hide_possible_values = true)]
    change: Option<LightChange>,
    /// Only for this long; then put the setting back
    #[arg(long = "for", value_name = "TIME", value_parser = arguments::duration, requires = "change")]
    duration: Option<Duration>,
}

#[derive(Clone, Copy)]
enum LightChange {
    Percent(u8),
    Step(i16),
    Colour(Colour),
    Toggle,
}

fn settings() -> Vec<&'static str> {
    ["on", "off", "toggle"].into_iter().chain(Colour::NAMED.map(|(name, _)| name)).collect()
}

fn change(argument: &str) -> Result<LightChange, String> {
    let percent = argument.strip_suffix('%').and_then(|number| number.parse::<i16>().ok());
    match (argument, percent) {
        ("on", _) => Ok(LightChange::Percent(100)),
        ("off", _) => Ok(LightChange::Percent(0)),
        ("toggle", _) => Ok(LightChange::Toggle),
        (_, Some(step @ -100..=100)) if argument.starts_with(['+', '-']) => Ok(LightChange::Step(step)),
        (_, Some(percent @ 0..=100)) => Ok(LightChange::Percent(percent as u8)),
        _ if argument.parse::<i16>().is_ok() => {
            Err("write a level with its percent sign, from 0% to 100%".to_owned())
        }
        _ => Colour::parse(argument).map(LightChange::Colour).ok_or(
            "give on, off, toggle, 0% to 100%, a step such as +10%, or a colour such as red or '#ff8000'"
                .to_owned(),
        ),
    }
}

impl LightChange {
    /// The nearest change that this display's light can make.
    fn fitted(self, palette: Palette) -> Result<Self> {
        let Self::Colour(wanted) = self else { return Ok(self) };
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
        Ok(Self::Colour(made))
    }

    fn applied_to(self, screen: &Screen) -> screen::Backlight {
        let mut backlight = screen.lighting.backlight;
        backlight.awaits_status = false;
        match self {
            Self::Percent(percent) => backlight.set(percent),
            Self::Step(step) => backlight.step(step),
            Self::Colour(colour) => backlight.set_colour(colour),
            // A light that has timed out looks off, so toggling it leaves it on.
            Self::Toggle if screen.is_asleep() => {}
            Self::Toggle => backlight.toggle(),
        }
        backlight
    }
}

impl BacklightCommand {
    pub fn run(self, context: &mut Context) -> Result<()> {
        let Some(change) = self.change else {
            // A dialog is always lit, but a menu's `state` wants to know what is beneath it.
            let mut screen = context.display.remembered()?;
            screen.layers.overlays.retain(|overlay| !overlay.is_dialog());
            return context.write_output(&format!("{}\n", screen.light_without_alarms()));
        };
        if self.duration.is_some() {
            checks::may_wait(context, "--for")?;
        }
        // One lock serves the change and its caveat, since a second wait could fail after the light has changed.
        let session = context.display.session()?;
        let change = change.fitted(context.display.prepare_light(&session)?)?;
        let (timed, updated) = if let Some(duration) = self.duration {
            let (timed, updated) = TimedOverlay::show(context, &session, duration, |screen, overlay| {
                overlay.kind = OverlayKind::Light(change.applied_to(screen), screen.stamp());
            })?;
            (Some(timed), updated)
        } else {
            let updated = context.display.update_in(&session, Repair::WhenDue, |screen| {
                screen.set_backlight(change.applied_to(screen));
            })?;
            (None, updated)
        };
        let light = updated.screen.light_without_alarms().output();
        let caveat = if updated.light_warning.is_none() { session.device.light.caveat(light) } else { None };
        let is_hidden = updated.screen.layers.is_kept_dark() && updated.screen.is_asleep() && timed.is_none();
        drop(session);
        context.report(updated)?;
        if let Some(caveat) = caveat {
            warn!("{caveat}");
        }
        if is_hidden {
            warn!(
                "the light stays off while `status.dark_when` holds\nhelp: to light it for a while, add `--for 1m`"
            );
        }
        if let Some(timed) = timed {
            return timed.keep(context);
        }
        if light.is_lit() && context.display.config.light_timeout.is_some() {
            checks::warn_if_nothing_runs(context, "time the backlight out, so it stays on");
        }
        Ok(())
    }
}
