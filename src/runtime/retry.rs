//! What the loop does after a failure. It has one policy for the task's steps, and one for the keys.

use std::time::Duration;

use anyhow::{Error, Result};
use tracing::{debug, warn};

use super::health::Health;
use super::key_helpers::KEYS_RETRY;
use super::{Presses, TaskProfile};
use crate::config::Config;
use crate::error::{Kind, describe, kind};

const SLOW_RETRY: Duration = Duration::from_secs(1);
const QUICK_RETRY: Duration = Duration::from_millis(20);
const MOST_QUICK_RETRIES: u32 = 5;

/// Whether and when to try again.
pub enum RetryPolicy {
    /// A command that has once worked retries a few times in quick succession, and then gives up. That gets it over a
    /// transient fault, as when its folder is removed in the middle of an update.
    Brief { failures_in_a_row: u32 },
    /// A service retries its display for ever. Only a mistake in the configuration ends it, and only as it starts.
    Service,
    /// A command that is of use without its keys warns once, and retries them for ever.
    OptionalKeys { has_warned: bool },
}

impl RetryPolicy {
    pub fn for_steps(profile: &TaskProfile) -> Self {
        if profile.is_service { Self::Service } else { Self::Brief { failures_in_a_row: 0 } }
    }

    pub fn for_keys(profile: &TaskProfile) -> Self {
        let are_optional = profile.is_service || profile.presses == Presses::Unused;
        if are_optional {
            Self::OptionalKeys { has_warned: false }
        } else {
            Self::Brief { failures_in_a_row: 0 }
        }
    }

    /// Returns how long to wait before the next try, or else `fault`, which ends the command.
    pub fn failed(&mut self, fault: Error, health: &mut Health, config: &Config) -> Result<Duration> {
        let is_starting = *health == Health::Starting;
        match self {
            Self::Brief { failures_in_a_row } => {
                *failures_in_a_row += 1;
                if is_starting
                    || !matches!(kind(&fault), Kind::Device | Kind::Storage)
                    || *failures_in_a_row > MOST_QUICK_RETRIES
                {
                    return Err(fault);
                }
                debug!("trying again: {fault:#}");
                Ok(QUICK_RETRY)
            }
            Self::Service if is_starting && kind(&fault) == Kind::Usage => Err(fault),
            Self::Service => {
                health.failed(&fault);
                Ok(config.refresh.filter(|period| !period.is_zero()).unwrap_or(SLOW_RETRY).min(SLOW_RETRY))
            }
            Self::OptionalKeys { has_warned } => {
                // The warning waits until the display works, since a failure of the display is the better message.
                if *health == Health::Working && !*has_warned {
                    warn!("the buttons do nothing: {}", describe(&fault));
                    *has_warned = true;
                }
                Ok(if *has_warned { KEYS_RETRY } else { SLOW_RETRY })
            }
        }
    }

    pub fn succeeded(&mut self) {
        match self {
            Self::Brief { failures_in_a_row } => *failures_in_a_row = 0,
            Self::OptionalKeys { has_warned } => *has_warned = false,
            Self::Service => {}
        }
    }
}
