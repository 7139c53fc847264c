//! The helper that takes an overlay off the glass if its owner is stopped or killed.
//!
//! Any update would remove such an overlay, but no other process may come to make one.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::config::{Config, ConfigText};
use crate::content::screen::Overlay;
use crate::display::{Display, Repair};
use crate::error::{self, Kind};
use crate::ipc::helper::{Helper, HelperJob};
use crate::os;

/// How long after an overlay's end the helper acts. An owner that is running has removed the overlay by then.
const WAIT_FOR_OWNER: Duration = Duration::from_millis(200);

/// The owner's side of the helper.
pub enum OverlayWatcher {
    NotStarted,
    /// The helper has been told of this end of the overlay.
    Running {
        helper: Helper<WatchOverlay>,
        until_ms: Option<u64>,
    },
    /// The helper could not be started. The overlay of a killed owner then stays until the next update.
    Unavailable,
}

impl OverlayWatcher {
    /// Starts the helper once `overlay` has something to show, and tells the helper of each new end.
    pub fn watch(&mut self, overlay: &Overlay, config: &ConfigText) {
        if matches!(self, Self::NotStarted) && !overlay.is_idle() {
            let started = Helper::start(&WatchOverlay { config: config.clone(), id: overlay.id });
            *self = started.map_or(Self::Unavailable, |helper| Self::Running { helper, until_ms: None });
        }
        if let (Self::Running { helper, until_ms }, Some(end_ms)) = (self, overlay.until_ms) {
            if until_ms.replace(end_ms) != Some(end_ms) {
                helper.send(&end_ms);
            }
        }
    }

    /// Kills the helper before it can act.
    pub fn stop(&mut self) {
        if let Self::Running { helper, .. } = self {
            helper.kill();
        }
        *self = Self::NotStarted;
    }
}

/// The job of removing the overlay `id` when its time is up, or when the parent has gone.
#[derive(Serialize, Deserialize)]
pub struct WatchOverlay {
    config: ConfigText,
    id: u32,
}

impl HelperJob for WatchOverlay {
    const NAME: &str = "watch-overlay";
    const IS_KILLED_ON_DROP: bool = false;
    /// The overlay's new end, in milliseconds since boot.
    type Update = u64;
    type Reply = ();

    fn run(self) -> Result<()> {
        let (sender, ends) = mpsc::channel();
        os::spawn(move || std::iter::from_fn(Self::next_update).all(|end_ms| sender.send(end_ms).is_ok()))?;
        let mut display = Display::new(Config::from_text(&self.config)?);
        let mut time_left = Duration::MAX;
        loop {
            match ends.recv_timeout(time_left) {
                Ok(end_ms) => {
                    time_left =
                        Duration::from_millis(end_ms).saturating_sub(os::since_boot()) + WAIT_FOR_OWNER;
                }
                // The owner is stopped. Any update removes an overlay whose time is up.
                Err(RecvTimeoutError::Timeout) => {
                    let _ = retry_while_locked(|| display.update(Repair::WhenDue, |_| {}).map(drop));
                    time_left = Duration::MAX;
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return retry_while_locked(|| clean_up(&mut display, self.id));
                }
            }
        }
    }
}

/// Removes the overlay `id` and the files of its owner, which has ended without doing so.
fn clean_up(display: &mut Display, id: u32) -> Result<()> {
    if display.existing_folder()?.is_some() {
        let session = display.session()?;
        session.remove_overlay_files(id);
        display.update_in(&session, Repair::WhenDue, |_| {})?;
        display.remove_unused_leases();
    }
    Ok(())
}

fn retry_while_locked(mut update: impl FnMut() -> Result<()>) -> Result<()> {
    loop {
        match update() {
            Err(fault) if error::kind(&fault) == Kind::Locked => {}
            result => return result,
        }
    }
}
