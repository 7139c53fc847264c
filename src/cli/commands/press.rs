//! `press`, which stands in for a key.

use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::arguments;
use crate::display::PressSender;
use crate::key::{HELD_EVERY, Key, KeyEvent, Motion};
use crate::os::monotonic;
use crate::runtime::Context;

/// Press a key from a script, with or without wired ones
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl press down\n  lcdctl press 7\n  lcdctl press select --for 1s")]
pub struct Press {
    /// One of the five buttons, a character, or a name from the configuration
    #[arg(value_parser = arguments::key())]
    key: Key,
    /// Hold it down for this long
    #[arg(long = "for", value_name = "TIME", value_parser = arguments::duration)]
    duration: Option<Duration>,
}

impl Press {
    pub fn run(self, context: &mut Context) -> Result<()> {
        let display = &mut context.display;
        display.config.keys.check_name(&self.key)?;
        // A dialog that is being painted has no pipe yet, so the press waits for that update to end.
        if display.remembered().is_ok_and(|screen| screen.layers.has_dialog()) {
            let _ = display.session();
        }
        let mut sender = PressSender::new(display)?;
        let mut send = |motion| {
            sender.send(display, KeyEvent::new(self.key.clone(), motion, "lcdctl press", monotonic()))
        };
        // The key is held and released even if the display fails, since a key's action needs none.
        let pressed = send(Motion::Press);
        let (pressed_at, duration) = (Instant::now(), self.duration.unwrap_or_default());
        let mut held = Duration::ZERO;
        while held < duration {
            held = duration.min(held + HELD_EVERY);
            std::thread::sleep(held.saturating_sub(pressed_at.elapsed()));
            send(Motion::Held(held))?;
        }
        pressed.and(send(Motion::Release))
    }
}
