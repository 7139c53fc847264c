//! The states that the open menu shows beside its labels.
//!
//! A helper runs the items' `state` commands. So one that hangs or floods costs the menu nothing, and none outlives a
//! panel that is killed.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use signal_hook::consts::{SIGCHLD, SIGTERM};
use tracing::warn;

use super::action_helper::shell_command;
use crate::config::{Config, ConfigText, PanelItem};
use crate::error::excerpt;
use crate::ipc::helper::{Helper, HelperJob};
use crate::os::{self, WakeReceiver};
use crate::status::{OrphanGuard, PLACEHOLDER, Process, first_line};

const TIME_LIMIT: Duration = Duration::from_secs(5);
/// A command is stopped once it has printed more bytes than this.
const OUTPUT_LIMIT: usize = 64 * 1024;

/// The states of the items in one menu.
#[derive(Default)]
pub struct States {
    /// The items whose commands were last started, each with its state once that has come.
    items: Vec<(PanelItem, Option<String>)>,
    helper: Option<Helper<ReadStates>>,
    /// The helpers that have been told to stop, and are yet to be reaped.
    stopping: Vec<Helper<ReadStates>>,
}

impl States {
    /// Whether they are those of `items`.
    pub fn are_of(&self, items: &[PanelItem]) -> bool {
        self.items.iter().map(|(item, _)| item).eq(items)
    }

    /// Forgets the present states, and stops their commands.
    pub fn forget(&mut self) {
        self.items.clear();
        if let Some(mut helper) = self.helper.take() {
            helper.send(&());
            self.stopping.push(helper);
        }
    }

    /// Starts the commands of `items`, in the place of the present ones.
    pub fn read(&mut self, items: Vec<PanelItem>, config: &Config) {
        self.forget();
        self.items = items.iter().map(|item| (item.clone(), None)).collect();
        if !items.is_empty() {
            let job = ReadStates { config: ConfigText::clone(&config.as_written), items };
            self.helper = Helper::start(&job).inspect_err(|fault| warn!("{fault:#}")).ok();
        }
    }

    /// Takes the states that have come, without waiting.
    pub fn collect(&mut self) {
        self.helper.take_if(|helper| has_ended(helper, |(index, state)| self.items[index].1 = Some(state)));
        self.stopping.retain_mut(|helper| !has_ended(helper, drop));
    }

    /// The state of `item`, unless it has none or that is still to come.
    pub fn of(&self, item: &PanelItem) -> Option<&str> {
        let (_, state) = self.items.iter().find(|(own, _)| own == item)?;
        state.as_deref().or(self.helper.is_none().then_some(PLACEHOLDER))
    }

    /// The files that are readable when [`Self::collect`] has something to do.
    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.helper.iter().chain(&self.stopping).map(AsFd::as_fd)
    }
}

/// Passes the waiting replies to `take`. Returns whether the helper has exited, and reaps it if so.
fn has_ended(helper: &mut Helper<ReadStates>, mut take: impl FnMut((usize, String))) -> bool {
    while os::is_readable(helper.as_fd()) {
        let Some(reply) = helper.next_reply() else {
            helper.kill();
            return true;
        };
        take(reply);
    }
    false
}

/// The job of running the `state` of each item at once, until the time is up or the parent has spoken or gone.
#[derive(Serialize, Deserialize)]
pub struct ReadStates {
    config: ConfigText,
    items: Vec<PanelItem>,
}

impl HelperJob for ReadStates {
    const NAME: &str = "read-states";
    const IS_KILLED_ON_DROP: bool = false;
    const SHARES_THE_LOG: bool = true;
    type Update = ();
    /// An item's index, and its state.
    type Reply = (usize, String);

    fn run(self) -> Result<()> {
        let wakes = WakeReceiver::new()?;
        wakes.wake_on(SIGCHLD)?;
        wakes.stop_on(&[SIGTERM])?;
        os::spawn(|| {
            Self::next_update();
            signal_hook::low_level::raise(SIGTERM)
        })?;
        // As they are dropped, each command kills its process group, and then the guard kills what has left that.
        let mut guard = OrphanGuard::default();
        let mut running = Vec::new();
        for (index, item) in self.items.iter().enumerate() {
            let mut command = shell_command(item.state.as_deref().unwrap_or_default(), item, &self.config);
            guard.mark(&mut command, 0);
            match Process::start(command) {
                Ok(process) => {
                    running.push(StateCommand { index, process, output: Vec::new(), has_answered: false })
                }
                Err(reason) => warn!("the state of `{}` cannot be read: {reason}", excerpt(&item.name)),
            }
        }
        let deadline = Instant::now() + TIME_LIMIT;
        while wakes.stop_signal().is_none() {
            running.retain_mut(|command| command.goes_on(&self.items[command.index], deadline));
            if running.is_empty() {
                break;
            }
            os::sleep(
                running.iter().flat_map(|command| command.process.pipes()).chain([wakes.as_fd()]),
                Some(deadline),
            )?;
            wakes.clear();
        }
        Ok(())
    }
}

struct StateCommand {
    index: usize,
    process: Process,
    output: Vec<u8>,
    has_answered: bool,
}

impl StateCommand {
    /// Reads what has come, and replies as soon as the first line is whole. Returns whether the command may run on.
    fn goes_on(&mut self, item: &PanelItem, deadline: Instant) -> bool {
        let has_ended = self.process.has_ended();
        self.output.extend(self.process.take_output());
        let floods = self.output.len() + self.process.errors_read() as usize > OUTPUT_LIMIT;
        let goes_on = !has_ended && !floods && Instant::now() < deadline;
        if self.has_answered {
            return goes_on;
        }
        // A line that is unfinished may be only the start of a number.
        let whole_lines = self.output.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
        let line = first_line(&self.output[..if has_ended { self.output.len() } else { whole_lines }]);
        if line.is_empty() && goes_on {
            return true;
        }
        if line.is_empty() && !has_ended {
            warn!("`{}` has no state: its command printed no whole line in time", excerpt(&item.name));
        } else if line.is_empty() {
            let _ = self
                .process
                .reap(false)
                .inspect_err(|reason| warn!("`{}` has no state: {reason}", excerpt(&item.name)));
        }
        self.has_answered = true;
        // The panel may have been stopped meanwhile.
        let _ = ReadStates::reply((self.index, if line.is_empty() { PLACEHOLDER.to_owned() } else { line }));
        goes_on
    }
}
