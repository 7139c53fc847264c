//! The helper that runs one of the panel's actions.
//!
//! A command dies of SIGPIPE when nobody reads what it prints. If the panel itself read that, restarting the panel
//! would kill an `apt upgrade` half way. So this helper reads it, and runs on whatever becomes of its parent.

use std::io;
use std::os::fd::AsFd;
use std::process::{Command, ExitStatus, Stdio};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use signal_hook::consts::SIGCHLD;

use super::leases;
use crate::config::{Config, ConfigText, PanelItem};
use crate::content::text::stream::Tail;
use crate::display::Display;
use crate::error::{Kind, excerpt};
use crate::ipc::helper::HelperJob;
use crate::os::{self, ChildPipe, WakeReceiver};

/// The variable in which an action finds the name of its item.
pub const ACTION_VARIABLE: &str = "LCDCTL_ACTION";
/// The most that a pipe can hold. Reading this much takes all that an ended command has left in it.
const PIPE_SIZE: usize = 1 << 20;
/// How many lines at the end of the output are searched for the last that is not blank.
const LINES_KEPT: usize = 16;

/// The job of running an item's command to its end, even if the panel has gone by then.
#[derive(Serialize, Deserialize)]
pub struct RunAction {
    pub(super) config: ConfigText,
    pub(super) item: PanelItem,
}

/// How an action has ended.
#[derive(Serialize, Deserialize)]
pub enum ActionEnd {
    /// There is nothing to show.
    Quiet,
    /// It has succeeded, and this was its last line.
    Printed(String),
    /// It has failed, for this reason.
    Failed(String),
}

impl HelperJob for RunAction {
    const NAME: &str = "run-action";
    const IS_KILLED_ON_DROP: bool = false;
    // The helper logs a failure itself, since the panel may not be there to do so.
    const SHARES_THE_LOG: bool = true;
    type Update = ();
    type Reply = ActionEnd;

    fn run(self) -> Result<()> {
        let Self { config, item } = self;
        // The command runs even if there is no display to hold the lease.
        let lease = Config::from_text(&config)
            .and_then(|config| leases::note_running_action(&Display::new(config), &item));
        let end = match run_command(&config, &item) {
            Ok(ended) => ended.judge(&item),
            Err(reason) => {
                tracing::error!("`{}` cannot be run: {reason}", excerpt(&item.name));
                ActionEnd::Failed(reason.to_string())
            }
        };
        drop(lease);
        // The panel may have been stopped meanwhile.
        let _ = Self::reply(end);
        Ok(())
    }
}

/// A command that has ended, with the last line of its output and of its errors.
struct EndedCommand {
    status: ExitStatus,
    output: Option<String>,
    error: Option<String>,
}

impl EndedCommand {
    /// Says what the end means, and logs it if it is a failure.
    fn judge(self, item: &PanelItem) -> ActionEnd {
        if self.status.success() {
            return self.output.map_or(ActionEnd::Quiet, ActionEnd::Printed);
        }
        // That is how one of lcdctl's own dialogs ends when it is left.
        if self.status.code() == Some(Kind::NoChoice.exit_status().into()) && self.error.is_none() {
            return ActionEnd::Quiet;
        }
        let reason = self.error.or(self.output);
        let detail = reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"));
        tracing::error!("`{}` failed with {}{detail}", excerpt(&item.name), self.status);
        ActionEnd::Failed(reason.unwrap_or(self.status.to_string()))
    }
}

/// The command that runs one of `item`'s scripts. Its own calls of lcdctl reach the panel's display.
pub fn shell_command(script: &str, item: &PanelItem, config: &ConfigText) -> Command {
    let mut command = Command::new("/bin/sh");
    command
        .args(["-c", "--", script])
        .env("LCDCTL_CONFIG", &config.file)
        .env("LCDCTL_SIM", if config.is_simulated { "1" } else { "0" })
        .env(ACTION_VARIABLE, excerpt(&item.name));
    command
}

fn run_command(config: &ConfigText, item: &PanelItem) -> io::Result<EndedCommand> {
    let wakes = WakeReceiver::new()?;
    wakes.wake_on(SIGCHLD)?;
    let (mut child, output, errors) = os::spawn_with_pipes(&mut shell_command(&item.command, item, config))?;
    let mut streams = [output, errors].map(|pipe| (pipe, Tail::new(LINES_KEPT)));
    loop {
        wakes.clear();
        let status = child.try_wait()?;
        for (pipe, tail) in &mut streams {
            pipe.drain(PIPE_SIZE, |bytes| tail.push(bytes));
        }
        if let Some(status) = status {
            let [output, error] = streams.map(|(pipe, tail)| {
                keep_draining(pipe);
                let last = tail.lines().into_iter().rfind(|line| !line.trim().is_empty());
                last.map(|line| line.trim().to_owned())
            });
            return Ok(EndedCommand { status, output, error });
        }
        os::sleep(streams.iter().filter_map(|(pipe, _)| pipe.file()).chain([wakes.as_fd()]), None)?;
    }
}

/// Hands a pipe that is still open after the command's end to `cat`. A child that the command has left behind is
/// writing to it, and that may be a player which is meant to run on.
fn keep_draining(pipe: ChildPipe) {
    if let Some(pipe) = pipe.into_blocking() {
        let _ = Command::new("cat").stdin(pipe).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    }
}
