//! Helpers: children that run lcdctl itself, for work that must go on while their parent is stopped
//! or after it is killed. Each message is a line of JSON on the helper's standard input or output.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::Descendants;
use crate::config::{ConfigText, KeySource, PanelItem};
use crate::error::Problem;

/// The hidden command that a helper runs.
pub const COMMAND: &str = "helper";

/// A message to a helper. The first is its job, and the end of its input means that the parent has gone.
#[derive(Serialize, Deserialize)]
pub enum ToHelper {
    /// Read the keys of this source, once no other helper does, and send the presses to the listeners.
    ReadKeys(ConfigText, KeySource),
    /// Take the overlay with this ID off the glass when its time is up, or when the parent has gone.
    WatchOverlay(ConfigText, u32),
    /// The overlay now ends at this many milliseconds since boot.
    OverlayEndsAt(u64),
    /// Kill these processes when the parent has gone. Each such message replaces the last.
    KillOnExit(Descendants),
    /// Run this item's command to its end, even if the parent has gone by then.
    RunAction(ConfigText, PanelItem),
}

/// A message from a helper.
#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// Presses are now read, by this helper or by another; or they will be as soon as their device is plugged in.
    Ready,
    /// It may not open its input device, and waits until it may.
    Refused(Problem),
    Failed(Problem),
    ActionEnded(ActionEnd),
}

/// How a panel's action has ended.
#[derive(Serialize, Deserialize)]
pub enum ActionEnd {
    /// There is nothing to show.
    Quiet,
    /// It has succeeded, and this was its last line.
    Printed(String),
    /// It has failed, for this reason.
    Failed(String),
}

/// `message` as it goes through the pipe.
pub fn encode(message: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(message)? + "\n")
}

/// The command that runs a helper.
pub fn command() -> Command {
    // When the dynamic loader was run by hand, its own arguments come before lcdctl's.
    let whole = std::fs::read("/proc/self/cmdline").unwrap_or_default();
    let words: Vec<&OsStr> = whole.split(|&byte| byte == 0).map(OsStr::from_bytes).collect();
    let loader_arguments =
        words.iter().skip(1).take(words.len().saturating_sub(1 + std::env::args_os().count()));
    // This path runs the same binary even after an upgrade has replaced it.
    let mut command = Command::new("/proc/self/exe");
    command.arg0("lcdctl").args(loader_arguments).arg(COMMAND);
    command
}

/// A running helper. It is readable when it has a reply or has ended. Dropping it closes its input.
pub struct Helper {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Helper {
    /// Starts a helper on `job`, in a process group that the terminal's Ctrl-C and Ctrl-Z do not reach.
    pub fn start(job: &ToHelper) -> Result<Self> {
        let mut command = command();
        command.process_group(0).env_remove("NOTIFY_SOCKET");
        // An action's helper shares the log, since its parent may not be there to log the failure.
        let log = if matches!(job, ToHelper::RunAction(..)) { Stdio::inherit() } else { Stdio::null() };
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(log).spawn();
        let mut child = spawned.context("cannot start a helper process")?;
        let replies = BufReader::new(child.stdout.take().context("the helper has no output")?);
        let mut helper = Self { child, replies };
        helper.send(job);
        Ok(helper)
    }

    /// Sends a message. If the helper has ended, that shows as the end of its replies.
    pub fn send(&mut self, message: &ToHelper) {
        if let (Some(input), Ok(line)) = (&mut self.child.stdin, encode(message)) {
            let _ = input.write_all(line.as_bytes());
        }
    }

    /// Waits for the next reply. `None` means that the helper has ended.
    pub fn reply(&mut self) -> Option<Reply> {
        serde_json::from_str(&(&mut self.replies).lines().next()?.ok()?).ok()
    }

    /// Kills it and waits for its end. A stopped one would not notice that its input has closed.
    pub fn stop(mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl AsFd for Helper {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.replies.get_ref().as_fd()
    }
}
