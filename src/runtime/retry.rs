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
pub trait RetryPolicy {
    /// Returns how long to wait before the next try, or else `fault`, which ends the command.
    fn failed(&mut self, fault: Error, health: &mut Health, config: &Config) -> Result<Duration>;

    fn succeeded(&mut self) {}
}

pub fn for_steps(profile: &TaskProfile) -> Box<dyn RetryPolicy> {
    if profile.is_service { Box::new(ServiceRetry) } else { Box::new(BriefRetry { failures: 0 }) }
}

pub fn for_keys(profile: &TaskProfile) -> Box<dyn RetryPolicy> {
    if profile.is_service || profile.presses == Presses::Unused {
        Box::new(OptionalKeysRetry { has_warned: false })
    } else {
        Box::new(BriefRetry { failures: 0 })
    }
}

/// A command that has once worked retries a few times in quick succession, and then gives up. That gets it over a
/// transient fault, as when its folder is removed in the middle of an update.
struct BriefRetry {
    /// How many tries in a row have failed.
    failures: u32,
}

impl RetryPolicy for BriefRetry {
    fn failed(&mut self, fault: Error, health: &mut Health, _: &Config) -> Result<Duration> {
        self.failures += 1;
        if *health == Health::Starting || kind(&fault) != Kind::Device || self.failures > MOST_QUICK_RETRIES {
            return Err(fault);
        }
        debug!("trying again: {fault:#}");
        Ok(QUICK_RETRY)
    }

    fn succeeded(&mut self) {
        self.failures = 0;
    }
}

/// A service retries its display for ever. Only a mistake in the configuration ends it, and only as it starts.
struct ServiceRetry;

impl RetryPolicy for ServiceRetry {
    fn failed(&mut self, fault: Error, health: &mut Health, config: &Config) -> Result<Duration> {
        if *health == Health::Starting && kind(&fault) == Kind::Usage {
            return Err(fault);
        }
        health.failed(&fault);
        Ok(config.refresh.filter(|period| !period.is_zero()).unwrap_or(SLOW_RETRY).min(SLOW_RETRY))
    }
}

/// A command that is of use without its keys warns once, and retries them for ever.
struct OptionalKeysRetry {
    has_warned: bool,
}

impl RetryPolicy for OptionalKeysRetry {
    fn failed(&mut self, fault: Error, health: &mut Health, _: &Config) -> Result<Duration> {
        // The warning waits until the display works, since a failure of the display is the better message.
        if *health == Health::Working && !self.has_warned {
            warn!("the buttons do nothing: {}", describe(&fault));
            self.has_warned = true;
        }
        Ok(if self.has_warned { KEYS_RETRY } else { SLOW_RETRY })
    }

    fn succeeded(&mut self) {
        self.has_warned = false;
    }
}
