//! `--for`: an overlay that stays for a given time.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::{Context, Loop, Next, OverlayOwner, Task};
use crate::content::screen::{Overlay, OverlayKind, Screen};
use crate::display::{Repair, Session, Updated};
use crate::os::now_ms;

/// The overlay of a `--for`, which is first shown and then kept.
pub struct Cover {
    owner: OverlayOwner,
    /// It is made before anything is shown, so that SIGTERM already removes the overlay.
    repeat: Loop,
}

impl Cover {
    /// Shows the overlay that `fill` makes, for `duration` from now.
    pub fn show(
        context: &mut Context,
        session: &Session,
        duration: Duration,
        fill: &mut dyn FnMut(&Screen, &mut Overlay),
    ) -> Result<(Self, Updated)> {
        let mut cover = Self { owner: OverlayOwner::new(OverlayKind::Cover), repeat: Loop::new()? };
        let updated =
            cover.owner.show(&mut context.display, session, Repair::WhenDue, &mut |screen, overlay, _| {
                overlay.until_ms = now_ms() + duration.as_millis() as u64;
                fill(screen, overlay);
            })?;
        Ok((cover, updated))
    }

    /// Waits until its time is up or a signal comes, and then takes it away.
    pub fn keep(self, context: Context) -> Result<()> {
        self.repeat.run(self.owner, context).map(drop)
    }
}

impl Task for OverlayOwner {
    fn step(&mut self, context: &mut Context, _: Instant) -> Result<Next> {
        if self.has_ended() {
            return Ok(Next::Done);
        }
        context.show_overlay(self, Repair::WhenDue, &mut |_, _, _| {})?;
        Ok(Next::earliest([self.end()]))
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let updated = self.remove(&mut context.display)?;
        context.report(updated)
    }
}
