//! A listener's helpers that read the keys, one for each source.
//!
//! A source that fails gets a warning, and is tried again while the others go on. Only the failure of all is an error.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use crate::config::{Config, KeySource};
use crate::error::{Problem, describe};
use crate::ipc::helper::{Helper, Reply, ToHelper};
use crate::os::is_readable;

/// How soon failing keys are tried again. It is long, because each try costs a process.
pub const KEYS_RETRY: Duration = Duration::from_secs(5);

/// The helpers. They are killed on drop.
pub struct KeyHelpers(Vec<KeyHelper>);

struct KeyHelper {
    source: KeySource,
    state: KeyHelperState,
    /// The last warning that was logged about it, so that none is repeated.
    warning: Option<String>,
}

enum KeyHelperState {
    /// It has no helper, and is due one. A helper ends when its device is unplugged or its folder is emptied.
    Due,
    /// Its helper has not replied yet.
    Starting(Helper),
    /// Its helper reads the keys, or waits for its turn or for its device.
    Running(Helper),
    Failed {
        fault: anyhow::Error,
        retry_at: Instant,
    },
}

impl KeyHelpers {
    /// Starts a helper for each source, and waits until each has replied, so that no press is missed from then on.
    pub fn start(config: &Config) -> Result<Self> {
        let reader = |source| KeyHelper { source, state: KeyHelperState::Due, warning: None };
        let mut readers = Self(config.keys.sources().into_iter().map(reader).collect());
        readers.start_due(config);
        readers.take_replies(|_| true)
    }

    /// Starts the helpers that have ended, and those that have failed long enough ago.
    pub fn start_due(&mut self, config: &Config) {
        for reader in &mut self.0 {
            if reader.next_start().is_some_and(|due| due <= Instant::now()) {
                let started = Helper::start(&ToHelper::ReadKeys(config.as_text(), reader.source));
                reader.state = started.map_or_else(KeyHelperState::failed, KeyHelperState::Starting);
            }
        }
    }

    /// When [`Self::start_due`] next has something to do.
    pub fn next_start(&self) -> Option<Instant> {
        self.0.iter().filter_map(KeyHelper::next_start).min()
    }

    /// The files that are readable when a helper has replied or ended.
    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.0.iter().filter_map(KeyHelper::helper).map(AsFd::as_fd)
    }

    /// Takes the replies that have come, without waiting. It fails if every source has.
    pub fn follow(self) -> Result<Self> {
        self.take_replies(|helper| is_readable(helper.as_fd()))
    }

    /// Takes the next reply of each helper that `is_awaited`.
    fn take_replies(mut self, is_awaited: impl Fn(&Helper) -> bool) -> Result<Self> {
        for reader in &mut self.0 {
            if reader.helper().is_some_and(&is_awaited) {
                reader.take_reply();
            }
        }
        if self.0.iter().all(|reader| reader.fault().is_some()) {
            if let Some(fault) = self.0.first().and_then(KeyHelper::fault) {
                return Err(Problem::of(fault).into());
            }
        }
        for reader in &mut self.0 {
            if let Some(warning) = reader.fault().map(describe) {
                reader.warn(warning);
            }
        }
        Ok(self)
    }
}

impl KeyHelperState {
    fn failed(fault: anyhow::Error) -> Self {
        Self::Failed { fault, retry_at: Instant::now() + KEYS_RETRY }
    }
}

impl KeyHelper {
    fn helper(&self) -> Option<&Helper> {
        match &self.state {
            KeyHelperState::Starting(helper) | KeyHelperState::Running(helper) => Some(helper),
            KeyHelperState::Due | KeyHelperState::Failed { .. } => None,
        }
    }

    fn fault(&self) -> Option<&anyhow::Error> {
        if let KeyHelperState::Failed { fault, .. } = &self.state { Some(fault) } else { None }
    }

    fn next_start(&self) -> Option<Instant> {
        match self.state {
            KeyHelperState::Due => Some(Instant::now()),
            KeyHelperState::Failed { retry_at, .. } => Some(retry_at),
            KeyHelperState::Starting(_) | KeyHelperState::Running(_) => None,
        }
    }

    /// Waits for its helper's next reply, or for its end.
    fn take_reply(&mut self) {
        let has_replied = matches!(self.state, KeyHelperState::Running(_));
        let Some(mut helper) = self.take_helper() else { return };
        self.state = match helper.reply() {
            Some(Reply::Ready) => KeyHelperState::Running(helper),
            Some(Reply::Refused(problem)) => {
                self.warn(describe(&problem.into()));
                KeyHelperState::Running(helper)
            }
            Some(Reply::Failed(problem)) => {
                helper.stop();
                KeyHelperState::failed(problem.into())
            }
            Some(Reply::ActionEnded(_)) | None => {
                helper.stop();
                let killed = || anyhow!("the process that reads the keys was killed");
                if has_replied { KeyHelperState::Due } else { KeyHelperState::failed(killed()) }
            }
        };
    }

    fn take_helper(&mut self) -> Option<Helper> {
        match std::mem::replace(&mut self.state, KeyHelperState::Due) {
            KeyHelperState::Starting(helper) | KeyHelperState::Running(helper) => Some(helper),
            KeyHelperState::Due | KeyHelperState::Failed { .. } => None,
        }
    }

    fn warn(&mut self, warning: String) {
        if self.warning.as_ref() != Some(&warning) {
            tracing::warn!("some keys do nothing: {warning}");
            self.warning = Some(warning);
        }
    }
}

impl Drop for KeyHelper {
    fn drop(&mut self) {
        if let Some(helper) = self.take_helper() {
            helper.stop();
        }
    }
}
