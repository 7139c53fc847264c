//! Tells the log and systemd how the display is doing, once for each change.

use sd_notify::NotifyState;
use tracing::{error, info};

use crate::error::describe;

/// What has last been reported about the display.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Health {
    Starting,
    Working,
    Failing,
}

impl Health {
    pub fn succeeded(&mut self) {
        if *self == Self::Failing {
            info!("the display is back");
            let _ = sd_notify::notify(&[NotifyState::Status("")]);
        }
        self.change_to(Self::Working);
    }

    pub fn failed(&mut self, fault: &anyhow::Error) {
        if *self != Self::Failing {
            error!("{}\nlcdctl keeps trying", describe(fault));
            let _ = sd_notify::notify(&[NotifyState::Status(&format!("{fault:#}").replace('\n', "; "))]);
        }
        self.change_to(Self::Failing);
    }

    /// Also tells systemd that the service is ready, or still alive. A failing service is ready too, since a missing
    /// display must not hold up the boot.
    fn change_to(&mut self, health: Self) {
        let state = if *self == Self::Starting { NotifyState::Ready } else { NotifyState::Watchdog };
        let _ = sd_notify::notify(&[state]);
        *self = health;
    }
}
