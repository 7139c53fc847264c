//! The life cycle of an overlay, as its owning process sees it.
//!
//! The owner holds a lease, and any update removes an overlay whose lease is free or whose time is up. If the overlay
//! is lost while its owner runs, as when the folder is emptied, the owner's next update puts it back.

use std::rc::Rc;
use std::time::Instant;

use anyhow::Result;

use super::Context;
use super::overlay_watcher::OverlayWatcher;
use crate::content::screen::{Overlay, OverlayKind, Screen};
use crate::display::{Display, Repair, Session, Updated};
use crate::ipc::Lease;
use crate::os::{instant_at, now_ms};

/// One overlay, and the lease that keeps it on the glass. If this is dropped without [`Self::remove`], the watcher
/// removes the overlay.
pub struct OverlayOwner {
    pub overlay: Overlay,
    /// This is `None` until the overlay is first shown.
    lease: Option<Lease>,
    watcher: OverlayWatcher,
}

impl OverlayOwner {
    /// An owner whose overlay is empty, has no end, and is not shown yet.
    pub fn new(kind: OverlayKind) -> Self {
        Self {
            overlay: Overlay::new(fastrand::u32(..), kind),
            lease: None,
            watcher: OverlayWatcher::NotStarted,
        }
    }

    pub fn has_ended(&self) -> bool {
        self.overlay.until_ms.is_some_and(|until_ms| now_ms() >= until_ms)
    }

    /// When the overlay's time is up, if it has an end.
    pub fn end(&self) -> Option<Instant> {
        self.overlay.until_ms.map(instant_at)
    }

    /// Lets `edit` change the overlay, and shows the result, in one transaction.
    pub fn show(
        &mut self,
        context: &mut Context,
        edit: impl FnOnce(&mut Screen, &mut Overlay),
    ) -> Result<()> {
        let session = context.display.session()?;
        let updated = self.show_in(&mut context.display, &session, Repair::WhenDue, edit)?;
        drop(session);
        context.report(updated)
    }

    /// Does as [`Self::show`], under a lock that the caller holds, and leaves the report to the caller.
    pub fn show_in(
        &mut self,
        display: &mut Display,
        session: &Session,
        repair: Repair,
        edit: impl FnOnce(&mut Screen, &mut Overlay),
    ) -> Result<Updated> {
        let is_new = self.lease.is_none();
        session.hold_overlay_lease(self.overlay.id, &mut self.lease)?;
        let config = Rc::clone(&display.config.as_written);
        display.update_in(session, repair, |screen| {
            edit(screen, &mut self.overlay);
            // An overlay without cells only flashes the light. It leaves the timeout alone, so that the light is
            // afterwards as it was before.
            if is_new && !self.overlay.cells.is_empty() {
                screen.lighting.note_activity();
            }
            // The watcher starts before the painting, so that it also covers a kill in the middle of this update.
            self.watcher.watch(&self.overlay, &config);
            if is_new || !self.has_ended() {
                screen.layers.overlays.put(self.overlay.clone());
            }
        })
    }

    /// Takes the overlay off the glass, in one transaction.
    pub fn remove(&mut self, display: &mut Display) -> Result<Updated> {
        let session = display.session()?;
        self.lease = None;
        let updated = display.update_in(&session, Repair::WhenDue, |_| {})?;
        // The watcher is killed under the lock, where it cannot be in the middle of painting.
        self.watcher.stop();
        Ok(updated)
    }

    /// Gives up the lease, so that the caller's next update removes the overlay. Unlike [`Self::remove`], this cannot
    /// fail. If it kills the watcher in the middle of painting, that next update repairs the module.
    pub fn abandon(mut self) {
        self.watcher.stop();
    }

    /// Makes the next update start a new watcher. A watcher keeps its configuration, so an overlay that lasts for
    /// as long as its process needs this after a reload.
    pub fn restart_watcher(&mut self) {
        self.watcher.stop();
    }
}
