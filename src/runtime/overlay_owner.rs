//! The life cycle of an overlay, as its owning process sees it.
//!
//! The owner holds a lease, and any update removes an overlay whose lease is free or whose time is up.
//! A helper makes sure of such an update if the owner is stopped or killed. If the overlay is lost
//! while its owner runs, as when the folder is emptied, the owner's next update puts it back.

use std::time::Instant;

use anyhow::Result;

use crate::content::screen::{Overlay, OverlayKind, Screen};
use crate::display::{Display, Repair, Session, Updated};
use crate::ipc::helper::{Helper, ToHelper};
use crate::ipc::{Interest, Lease, Listener};
use crate::key::KeyEvent;
use crate::os::{instant_at, now_ms};

/// A change to the screen and to one overlay. It is also given the presses for that overlay, if it is a dialog.
pub type OverlayEdit<'a> = dyn FnMut(&mut Screen, &mut Overlay, &[KeyEvent]) + 'a;

/// One overlay, and all that keeps it on the glass. If it is dropped without [`Self::remove`], the
/// helper removes the overlay.
pub struct OverlayOwner {
    pub overlay: Overlay,
    /// A dialog's pipe. It exists only from the moment at which the dialog is on the glass.
    pub listener: Option<Listener>,
    /// The dialog is to show something else, which the presses in its pipe were not meant for.
    has_stale_pipe: bool,
    lease: Option<Lease>,
    helper: HelperState,
}

enum HelperState {
    /// The overlay has had nothing in it yet.
    Unneeded,
    Running(Helper),
    /// It could not be started. The overlay of a killed owner then stays until the next update.
    Unavailable,
}

impl OverlayOwner {
    /// An owner whose overlay is empty, has no end, and is not shown yet.
    pub fn new(kind: OverlayKind) -> Self {
        Self {
            overlay: Overlay::new(fastrand::u32(..), kind),
            listener: None,
            has_stale_pipe: false,
            lease: None,
            helper: HelperState::Unneeded,
        }
    }

    pub fn has_ended(&self) -> bool {
        now_ms() >= self.overlay.until_ms
    }

    /// When its time is up, if it has an end.
    pub fn end(&self) -> Option<Instant> {
        (self.overlay.until_ms != Overlay::NO_END).then(|| instant_at(self.overlay.until_ms))
    }

    /// Lets `edit` change the overlay, and shows it, in one transaction. A dialog's `edit` is also
    /// given the presses that have come, but only if the dialog is on the glass and its time is not up.
    pub fn show(
        &mut self,
        display: &mut Display,
        session: &Session,
        repair: Repair,
        edit: &mut OverlayEdit,
    ) -> Result<Updated> {
        let id = self.overlay.id;
        let is_new = self.lease.is_none();
        let config = matches!(self.helper, HelperState::Unneeded).then(|| display.config.as_text());
        let mut is_intact = !self.has_stale_pipe
            && self.lease.as_ref().is_some_and(Lease::exists)
            && self.listener.as_ref().is_none_or(Listener::is_reachable);
        if !is_intact {
            self.lease = Some(Lease::take(&session.folder, session.device.overlay_lease(id))?);
        }
        session.own_overlay.set(Some(id));
        let updated = display.update_in(session, repair, |screen| {
            is_intact &= screen.overlays.iter().any(|overlay| overlay.id == id);
            let mut events = self.listener.as_mut().map(Listener::receive).unwrap_or_default();
            if !is_intact || screen.overlays.dialog_on_glass != Some(id) {
                events.clear();
            }
            if !is_intact {
                // It goes back on top, since a dialog's new pipe will be the newest and get the presses.
                screen.overlays.retain(|overlay| overlay.id != id);
                screen.must_wake_others = true;
            }
            let former_end = self.overlay.until_ms;
            edit(screen, &mut self.overlay, &events);
            // A flash of light leaves the time-out alone, so that the light is as it was afterwards.
            if is_new && !self.overlay.cells.is_empty() {
                screen.note_activity();
            }
            if let (Some(config), false) = (config, self.overlay.is_idle()) {
                self.helper = Helper::start(&ToHelper::WatchOverlay(config, id))
                    .map_or(HelperState::Unavailable, HelperState::Running);
            }
            if self.overlay.until_ms != former_end {
                if let HelperState::Running(helper) = &mut self.helper {
                    helper.send(&ToHelper::OverlayEndsAt(self.overlay.until_ms));
                }
            }
            if is_new || !self.has_ended() {
                screen.overlays.put(self.overlay.clone());
            }
        })?;
        if !is_intact && self.overlay.is_dialog {
            self.listener = Some(session.router()?.listen(Interest::Dialog(id))?);
            self.has_stale_pipe = false;
        }
        Ok(updated)
    }

    /// Makes a dialog take no more presses until [`Self::show`] has put its next content on the glass.
    pub fn forget_presses(&mut self) {
        self.has_stale_pipe = true;
    }

    /// Takes the overlay off the glass, and removes its files.
    pub fn remove(&mut self, display: &mut Display) -> Result<Updated> {
        let session = display.session()?;
        self.listener = None;
        self.lease = None;
        let updated = display.update_in(&session, Repair::WhenDue, |_| {})?;
        // The helper is killed under the lock, where it cannot be in the middle of painting.
        self.dismiss_helper();
        Ok(updated)
    }

    /// Ends the helper, which goes by the configuration that it was started with. The next update starts another.
    pub fn dismiss_helper(&mut self) {
        if let HelperState::Running(helper) = std::mem::replace(&mut self.helper, HelperState::Unneeded) {
            helper.stop();
        }
    }
}

impl Display {
    /// Removes the overlay `id` and the files of its owner, which has ended without doing so.
    pub fn clean_up_after(&mut self, id: u32) -> Result<()> {
        if self.existing_folder()?.is_none() {
            return Ok(());
        }
        let session = self.session()?;
        session.remove_overlay_files(id);
        self.update_in(&session, Repair::WhenDue, |_| {})?;
        self.remove_unused_leases();
        Ok(())
    }
}
