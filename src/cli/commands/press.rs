//! `press`, which stands in for a button.

use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::{Context, arguments};
use crate::display::PressSender;
use crate::hardware::buttons::{Button, Event, HELD_EVERY, Motion};

/// Press a button from a script, with or without wired ones
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl press down\n  lcdctl press select --for 1s")]
pub struct Press {
    /// The button
    #[arg(value_parser = arguments::one_of(&Button::NAMED))]
    button: Button,
    /// Hold it down for this long
    #[arg(long = "for", value_name = "TIME", value_parser = arguments::duration)]
    duration: Option<Duration>,
}

impl Press {
    pub fn run(self, mut context: Context) -> Result<()> {
        let display = &mut context.display;
        // A dialog that is being painted has no pipe yet, so the press waits for that update to end.
        if display.remembered()?.overlays.top_dialog().is_some() {
            let _ = display.session();
        }
        let mut sender = PressSender::new(display)?;
        let mut send = |motion| sender.send(display, Event { button: self.button, motion });
        send(Motion::Press)?;
        let (pressed_at, duration) = (Instant::now(), self.duration.unwrap_or_default());
        let mut held = Duration::ZERO;
        while held < duration {
            held = duration.min(held + HELD_EVERY);
            std::thread::sleep(held.saturating_sub(pressed_at.elapsed()));
            send(Motion::Held(held))?;
        }
        send(Motion::Release)
    }
}
