//! `--for`: an overlay that stays for a given time.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::{Context, EventLoop, Next, OverlayOwner, Task};
use crate::content::screen::{Overlay, OverlayKind, Screen};
use crate::display::{Repair, Session, Updated};
use crate::os::now_ms;

/// The overlay of a `--for`, which is first shown and then kept.
pub struct Cover {
    owner: OverlayOwner,
    /// The loop is made before anything is shown, so that SIGTERM already removes the overlay.
    event_loop: EventLoop,
}

impl Cover {
    /// Shows the overlay that `fill` makes, for `duration` from now.
    pub fn show(
        context: &mut Context,
        session: &Session,
        duration: Duration,
        fill: impl FnOnce(&Screen, &mut Overlay),
    ) -> Result<(Self, Updated)> {
        let mut cover = Self { owner: OverlayOwner::new(OverlayKind::Cover), event_loop: EventLoop::new()? };
        let updated =
            cover.owner.show_in(&mut context.display, session, Repair::WhenDue, |screen, overlay| {
                overlay.until_ms = Some(now_ms() + duration.as_millis() as u64);
                fill(screen, overlay);
            })?;
        Ok((cover, updated))
    }

    /// Waits until the overlay's time is up or a signal comes, and then removes the overlay.
    pub fn keep(self, context: Context) -> Result<()> {
        self.event_loop.run(self.owner, context).map(drop)
    }
}

impl Task for OverlayOwner {
    fn step(&mut self, context: &mut Context, _: Instant) -> Result<Next> {
        if self.has_ended() {
            return Ok(Next::Done);
        }
        self.show(context, |_, _| {})?;
        Ok(Next::earliest([self.end()]))
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let updated = self.remove(&mut context.display)?;
        context.report(updated)
    }
}
