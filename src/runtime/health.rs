//! Tells the log and systemd how the display is doing, once for each change.

use sd_notify::NotifyState;
use tracing::{error, info};

use crate::error::describe;

/// What has been reported about the display so far.
#[derive(Default)]
pub struct Health {
    pub has_started: bool,
    pub is_failing: bool,
}

impl Health {
    pub fn succeeded(&mut self) {
        if self.is_failing {
            self.is_failing = false;
            info!("the display is back");
            let _ = sd_notify::notify(&[NotifyState::Status("")]);
        }
        self.report_alive();
    }

    pub fn failed(&mut self, fault: &anyhow::Error) {
        if !self.is_failing {
            self.is_failing = true;
            error!("{}\nlcdctl keeps trying", describe(fault));
            let _ = sd_notify::notify(&[NotifyState::Status(&format!("{fault:#}").replace('\n', "; "))]);
        }
        self.report_alive();
    }

    /// Tells systemd that the service is ready, or still alive. It does so even without a display, which
    /// must not hold up the boot.
    fn report_alive(&mut self) {
        let state = if self.has_started { NotifyState::Watchdog } else { NotifyState::Ready };
        self.has_started = true;
        let _ = sd_notify::notify(&[state]);
    }
}
