//! `--for`: an overlay that stays for a given time.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::{Context, EventLoop, Next, OverlayOwner, Task};
use crate::content::screen::{Overlay, OverlayKind, Screen};
use crate::display::{Repair, Session, Updated};
use crate::error::Kind;
use crate::os::now_ms;

/// The overlay of a `--for`, which is first shown and then kept.
pub struct TimedOverlay {
    owner: OverlayOwner,
    /// The loop is made before anything is shown, so that SIGTERM already removes the overlay.
    event_loop: EventLoop,
}

impl TimedOverlay {
    /// Shows an overlay for `duration` from now. `fill` gives it cells, or turns it from a cover into a light.
    pub fn show(
        context: &mut Context,
        session: &Session,
        duration: Duration,
        fill: impl FnOnce(&mut Screen, &mut Overlay),
    ) -> Result<(Self, Updated)> {
        let mut timed = Self { owner: OverlayOwner::new(OverlayKind::Cover), event_loop: EventLoop::new()? };
        let updated =
            timed.owner.show_in(&mut context.display, session, Repair::WhenDue, |screen, overlay| {
                overlay.until_ms = Some(now_ms() + duration.as_millis() as u64);
                fill(screen, overlay);
            })?;
        Ok((timed, updated))
    }

    /// Waits until the overlay's time is up or a signal comes, and then removes the overlay.
    pub fn keep(self, context: &mut Context) -> Result<()> {
        self.event_loop.run(self.owner, context).map(drop)
    }
}

impl Task for OverlayOwner {
    fn waits_out(&self, failure: Kind) -> bool {
        failure == Kind::Storage
    }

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
