//! `announce`, which says that the machine is starting or stopping.

use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::{arguments, checks};
use crate::config::Moment;
use crate::content::charset::{Rom, Speller};
use crate::content::screen::{LINE_LIMIT, Placement, Screen};
use crate::content::text;
use crate::error::{self, Kind};
use crate::runtime::Context;

/// How long it waits for the lock. This is enough for any update, and hardly holds up a shutdown.
const LOCK_WAIT: Duration = Duration::from_secs(1);
/// How often `--wait` tries the device.
const RETRY: Duration = Duration::from_millis(250);
/// How long `status` leaves a shutdown's text alone. This is twice what systemd gives a unit to stop, and it ends so
/// that a trial by hand cannot hide an alarm for good.
const SHUTDOWN_MS: u64 = 3 * 60 * 1000;

/// The events, under the names that systemd gives a shutdown hook.
const EVENTS: [(&str, Moment); 6] = [
    ("boot", Moment::Boot),
    ("stopping", Moment::Stopping),
    ("poweroff", Moment::Poweroff),
    ("halt", Moment::Poweroff),
    ("reboot", Moment::Reboot),
    ("kexec", Moment::Reboot),
];

/// Say that the machine is starting or stopping
#[derive(clap::Args)]
#[command(
    after_help = "The texts are the configuration's [announce] table. lcdctl-announce.service shows each at its time.

Examples:
  lcdctl announce stopping
  lcdctl announce boot --wait 30s"
)]
pub struct Announce {
    /// What is happening; halt is poweroff, and kexec is reboot
    #[arg(value_parser = arguments::one_of(&EVENTS))]
    event: Moment,
    /// Wait this long for the device, and leave any other text that is there by then
    #[arg(long, value_name = "TIME", value_parser = arguments::duration)]
    wait: Option<Duration>,
}

impl Announce {
    pub fn run(self, context: &mut Context) -> Result<()> {
        if self.wait.is_some() {
            checks::may_wait(context, "--wait")?;
        }
        let announcements = &context.display.config.announcements;
        let message = announcements.text(self.event).to_owned();
        // A boot with no text still has work, since a module that kept its power shows the last shutdown's.
        if message.is_empty() && (self.event != Moment::Boot || announcements.are_all_empty()) {
            return Ok(());
        }
        context.display.lock_wait = LOCK_WAIT;
        let rom = context.rom();
        let deadline = Instant::now() + self.wait.unwrap_or_default();
        loop {
            let shown = context.edit(|screen| {
                let has_other_text =
                    screen.shows_more_than_an_announcement() && !screen.layers.is_shutting_down();
                if message.is_empty() {
                    screen.remove_announcement();
                } else if self.wait.is_none() || !has_other_text {
                    self.show(&message, rom, screen);
                }
            });
            match shown {
                Err(fault) if error::kind(&fault) != Kind::Usage && Instant::now() < deadline => {
                    std::thread::sleep(RETRY);
                }
                shown => return shown,
            }
        }
    }

    fn show(&self, message: &str, rom: Rom, screen: &mut Screen) {
        let speller = Speller::new(rom, screen);
        let lines = text::lines(message).take(screen.geometry().rows);
        let lines: Vec<_> = lines.map(|line| speller.text(&text::clean(line), LINE_LIMIT)).collect();
        screen.print(&lines, &Placement { row: Some(0), wrap: true, clear: true, ..Placement::default() });
        screen.text.on = true;
        screen.lighting.backlight = screen.lighting.backlight.lit();
        screen.announce((self.event != Moment::Boot).then_some(screen.now_ms() + SHUTDOWN_MS));
    }
}
