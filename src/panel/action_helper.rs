//! The helper that runs one of the panel's actions.
//!
//! A command dies of SIGPIPE when nobody reads what it prints. If the panel itself read that, restarting the panel
//! would kill an `apt upgrade` half way. So this helper reads it, and runs on whatever becomes of its parent.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus, Stdio};

use anyhow::Result;
use signal_hook::consts::SIGCHLD;

use crate::cli::commands::helper::{open, reply};
use crate::config::{ConfigText, PanelItem};
use crate::content::text::stream::Tail;
use crate::error::{Kind, excerpt};
use crate::ipc::helper::{ActionEnd, Reply};
use crate::os::{self, WakeReceiver};
use crate::runtime::ACTION_VARIABLE;

/// The most that a pipe can hold. One read of this much takes all that an ended command has left in it.
const PIPE_SIZE: usize = 1 << 20;
/// Among how many lines at the end the last that is not blank is looked for.
const LINES_KEPT: usize = 16;

/// Runs the command of `item` to its end, logs a failure, and replies.
pub fn run(config: &ConfigText, item: &PanelItem) -> Result<()> {
    // The command runs even if there is no display to hold the lease.
    let lease = open(config).and_then(|display| display.note_running_action(item));
    let end = match run_command(config, item) {
        Ok(finished) => finished.judge(item),
        Err(reason) => {
            tracing::error!("`{}` cannot be run: {reason}", excerpt(&item.name));
            ActionEnd::Failed(reason.to_string())
        }
    };
    drop(lease);
    // The panel may have been stopped meanwhile.
    let _ = reply(&Reply::ActionEnded(end));
    Ok(())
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
        if self.status.code() == Some(Kind::NoChoice as i32) && self.error.is_none() {
            return ActionEnd::Quiet;
        }
        let reason = self.error.or(self.output);
        let detail = reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"));
        tracing::error!("`{}` failed with {}{detail}", excerpt(&item.name), self.status);
        ActionEnd::Failed(reason.unwrap_or(self.status.to_string()))
    }
}

fn run_command(config: &ConfigText, item: &PanelItem) -> io::Result<EndedCommand> {
    let wakes = WakeReceiver::new()?;
    wakes.wake_on(SIGCHLD)?;
    // It has a process group of its own, so that its `kill 0` does not reach this helper.
    let mut child = Command::new("/bin/sh")
        .args(["-c", "--", &item.command])
        .env("LCDCTL_CONFIG", &config.file)
        .env("LCDCTL_SIM", if config.is_simulated { "1" } else { "0" })
        .env(ACTION_VARIABLE, excerpt(&item.name))
        .process_group(0)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let mut streams = [Stream::of(child.stdout.take()), Stream::of(child.stderr.take())];
    let mut buffer = vec![0; PIPE_SIZE];
    loop {
        wakes.clear();
        let status = child.try_wait()?;
        for stream in &mut streams {
            stream.read(&mut buffer);
        }
        if let Some(status) = status {
            let [output, error] = streams.map(Stream::finish);
            return Ok(EndedCommand { status, output, error });
        }
        let pipes = streams.iter().filter_map(|stream| stream.pipe.as_ref()).map(File::as_fd);
        os::sleep(pipes.chain([wakes.as_fd()]), None)?;
    }
}

/// Standard output or standard error of the command.
struct Stream {
    /// The pipe, until it has ended.
    pipe: Option<File>,
    tail: Tail,
}

impl Stream {
    fn of(pipe: Option<impl Into<OwnedFd>>) -> Self {
        Self { pipe: pipe.map(|pipe| File::from(pipe.into())), tail: Tail::new(LINES_KEPT) }
    }

    /// Reads once, if that does not have to wait.
    fn read(&mut self, buffer: &mut [u8]) {
        let Some(pipe) = self.pipe.as_mut().filter(|pipe| os::is_readable(pipe.as_fd())) else { return };
        match pipe.read(buffer) {
            Ok(length @ 1..) => self.tail.push(&buffer[..length]),
            _ => self.pipe = None,
        }
    }

    /// Returns the last line that is not blank. Call it once the command has ended.
    fn finish(mut self) -> Option<String> {
        let last = self.tail.lines().into_iter().rfind(|line| !line.trim().is_empty());
        // If the pipe has not ended even now, a child that the command has left behind still has it. That may be a
        // player which is meant to run on, so `cat` reads for it from here.
        self.read(&mut [0]);
        if let Some(pipe) = self.pipe {
            let _ = Command::new("cat").stdin(pipe).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        }
        last.map(|line| line.trim().to_owned())
    }
}
