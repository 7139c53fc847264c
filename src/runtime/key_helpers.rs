//! A long-running command's helpers that read the keys, one for each source.
//!
//! A source that fails gets a warning, and is retried while the others go on. Only the failure of all is an error.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use super::key_reader::{ReadKeys, ReaderReply};
use crate::config::{Config, ConfigText, KeySource};
use crate::error::{Problem, describe};
use crate::ipc::helper::Helper;
use crate::os::is_readable;

/// The wait before failing keys are retried. It is long, because each try costs a process.
pub const KEYS_RETRY: Duration = Duration::from_secs(5);
/// The first pause of the backoff for a helper that keeps exiting. It doubles up to [`KEYS_RETRY`].
const SHORTEST_PAUSE: Duration = Duration::from_millis(20);

/// The helpers. They are killed on drop.
pub struct KeyHelpers {
    helpers: Vec<KeyHelper>,
    /// The [`ConfigText::hardware`] with which they were started.
    hardware: String,
}

struct KeyHelper {
    source: KeySource,
    state: KeyHelperState,
    started_at: Instant,
    /// The least time from its last start to its next.
    pause: Duration,
    /// The last warning that was logged about this source, so that it is not repeated.
    last_warning: Option<String>,
}

enum KeyHelperState {
    /// A helper is to be started once the pause is over. A helper exits when its device is unplugged or its folder is emptied.
    Due,
    Running {
        helper: Helper<ReadKeys>,
        has_replied: bool,
    },
    Failed {
        fault: anyhow::Error,
        retry_at: Instant,
    },
}

impl KeyHelpers {
    /// Starts a helper for each source, and waits until each has replied, so that no press is missed from then on.
    pub fn start(config: &Config) -> Result<Self> {
        let (started_at, pause) = (Instant::now(), Duration::ZERO);
        let new =
            |source| KeyHelper { source, state: KeyHelperState::Due, started_at, pause, last_warning: None };
        let helpers = config.keys.sources().into_iter().map(new).collect();
        let mut started = Self { helpers, hardware: config.as_written.hardware() };
        started.start_due(config);
        started.helpers.iter_mut().for_each(KeyHelper::await_reply);
        started.report_failures()
    }

    /// Whether they do what helpers that were started with `config` would.
    pub fn are_for(&self, config: &Config) -> bool {
        self.hardware == config.as_written.hardware()
    }

    /// Restarts the helpers that have exited, and those that have failed long enough ago.
    pub fn start_due(&mut self, config: &Config) {
        for each in &mut self.helpers {
            if each.next_start().is_some_and(|due| due <= Instant::now()) {
                let was_brief = each.started_at.elapsed() < each.pause + KEYS_RETRY;
                each.pause =
                    if was_brief { each.pause * 2 } else { Duration::ZERO }.clamp(SHORTEST_PAUSE, KEYS_RETRY);
                each.started_at = Instant::now();
                let job = ReadKeys { config: ConfigText::clone(&config.as_written), source: each.source };
                each.state = match Helper::start(&job) {
                    Ok(helper) => KeyHelperState::Running { helper, has_replied: false },
                    Err(fault) => KeyHelperState::failed(fault),
                };
            }
        }
    }

    /// When [`Self::start_due`] next has something to do.
    pub fn next_start(&self) -> Option<Instant> {
        self.helpers.iter().filter_map(KeyHelper::next_start).min()
    }

    /// The files that are readable when a helper has replied or exited.
    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.helpers.iter().filter_map(KeyHelper::file)
    }

    /// Takes the replies that have come, without waiting. It fails if every source has failed.
    pub fn take_replies(mut self) -> Result<Self> {
        for each in &mut self.helpers {
            if each.file().is_some_and(is_readable) {
                each.await_reply();
            }
        }
        self.report_failures()
    }

    /// Returns the first source's failure if all have failed, and otherwise warns of each that has.
    fn report_failures(mut self) -> Result<Self> {
        if self.helpers.iter().all(|each| each.fault().is_some()) {
            if let Some(fault) = self.helpers.first().and_then(KeyHelper::fault) {
                return Err(Problem::of(fault).into());
            }
        }
        for each in &mut self.helpers {
            if let Some(warning) = each.fault().map(describe) {
                each.warn(warning);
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
    fn file(&self) -> Option<BorrowedFd<'_>> {
        if let KeyHelperState::Running { helper, .. } = &self.state { Some(helper.as_fd()) } else { None }
    }

    fn fault(&self) -> Option<&anyhow::Error> {
        if let KeyHelperState::Failed { fault, .. } = &self.state { Some(fault) } else { None }
    }

    fn next_start(&self) -> Option<Instant> {
        match self.state {
            KeyHelperState::Due => Some(self.started_at + self.pause),
            KeyHelperState::Failed { retry_at, .. } => Some(retry_at),
            KeyHelperState::Running { .. } => None,
        }
    }

    /// Waits until the helper, if there is one, replies or exits.
    fn await_reply(&mut self) {
        let KeyHelperState::Running { helper, has_replied } = &mut self.state else { return };
        match helper.next_reply() {
            Some(ReaderReply::Ready) => *has_replied = true,
            Some(ReaderReply::Refused(problem)) => {
                *has_replied = true;
                self.warn(describe(&problem.into()));
            }
            Some(ReaderReply::Failed(problem)) => self.state = KeyHelperState::failed(problem.into()),
            None if *has_replied => self.state = KeyHelperState::Due,
            None => {
                self.state = KeyHelperState::failed(anyhow!("the process that reads the keys was killed"))
            }
        }
    }

    fn warn(&mut self, warning: String) {
        if self.last_warning.as_ref() != Some(&warning) {
            tracing::warn!("some keys do nothing: {warning}");
            self.last_warning = Some(warning);
        }
    }
}
