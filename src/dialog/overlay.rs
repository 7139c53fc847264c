//! A dialog's overlay, and the pipe through which the dialog gets its presses.
//!
//! A press must answer only what the person could see. So the pipe is made once the dialog is on the glass, and is read
//! only inside a transaction, which knows whether the dialog is still the one on top.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use anyhow::Result;

use crate::content::screen::{Overlay, OverlayKind, Screen};
use crate::display::Repair;
use crate::ipc::{Interest, Listener};
use crate::key::KeyEvent;
use crate::os::since_boot;
use crate::runtime::{Context, OverlayOwner};

/// An overlay that takes all presses while it is on the glass.
pub struct DialogOverlay {
    pipe: Option<Listener>,
    /// The presses in the pipe were meant for an earlier dialog in this overlay.
    is_pipe_stale: bool,
    pub owner: OverlayOwner,
}

impl DialogOverlay {
    pub fn new() -> Self {
        Self {
            pipe: None,
            is_pipe_stale: false,
            owner: OverlayOwner::new(OverlayKind::Dialog { light: None }),
        }
    }

    /// The file that is readable when presses have come.
    pub fn pipe(&self) -> Option<BorrowedFd<'_>> {
        self.pipe.as_ref().map(AsFd::as_fd)
    }

    /// Discards every press until [`Self::show`] has put the next dialog on the glass.
    pub fn forget_presses(&mut self) {
        self.is_pipe_stale = true;
    }

    /// Gives `edit` the presses that have come, and shows the overlay as `edit` leaves it, in one transaction.
    pub fn show(
        &mut self,
        context: &mut Context,
        repair: Repair,
        edit: impl FnOnce(&mut Screen, &mut Overlay, &[KeyEvent]),
    ) -> Result<()> {
        let id = self.owner.overlay.id;
        let session = context.display.session()?;
        let mut needs_new_pipe =
            self.is_pipe_stale || !self.pipe.as_ref().is_some_and(Listener::is_reachable);
        let updated = self.owner.show_in(&mut context.display, &session, repair, |screen, overlay| {
            needs_new_pipe |= !screen.layers.overlays.has(id);
            if needs_new_pipe {
                // A new pipe gets all presses, so its dialog must be on top. `show_in` puts it back there.
                screen.layers.overlays.retain(|other| other.id != id);
            }
            let mut events = self.pipe.as_mut().map(Listener::receive).unwrap_or_default();
            // A press that has been held up may have been meant for a dialog that was covering this one.
            let since = Duration::from_millis(screen.layers.dialog_since_ms());
            events.retain(|event| since + event.age() <= since_boot());
            let was_seen = !needs_new_pipe && screen.layers.overlays.dialog_on_glass == Some(id);
            edit(screen, overlay, if was_seen { &events } else { &[] });
        })?;
        if needs_new_pipe {
            self.pipe = Some(session.router()?.listen(Interest::Dialog(id))?);
            self.is_pipe_stale = false;
        }
        drop(session);
        context.report(updated)
    }
}
