//! A running command, looked after without ever waiting for it.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};

use anyhow::{Result, anyhow, bail};
use rustix::fs::{OFlags, fcntl_setfl};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use crate::error::excerpt;
use crate::status::output::{LIMIT, first_line};

/// A command that runs in a process group of its own. It is killed on drop.
pub struct Process {
    child: Child,
    output: Stream,
    errors: Stream,
    is_reaped: bool,
}

struct Stream {
    /// The pipe, until it has ended.
    pipe: Option<File>,
    bytes: Vec<u8>,
}

impl Stream {
    fn new(pipe: Option<impl Into<OwnedFd>>) -> Self {
        let pipe = pipe.map(|pipe| File::from(pipe.into()));
        Self { pipe: pipe.filter(|pipe| fcntl_setfl(pipe, OFlags::NONBLOCK).is_ok()), bytes: Vec::new() }
    }

    /// Reads what has come, and keeps up to `limit` bytes of it all.
    fn drain(&mut self, limit: usize) {
        let mut chunk = [0; 4096];
        // A flood must not keep the other commands waiting.
        for _ in 0..=LIMIT / chunk.len() {
            let Some(pipe) = &mut self.pipe else { return };
            match pipe.read(&mut chunk) {
                Ok(length @ 1..) => self.bytes.extend(chunk[..length].iter().take(limit - self.bytes.len())),
                Err(reason) if matches!(reason.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                    return;
                }
                _ => self.pipe = None,
            }
        }
    }
}

impl Process {
    /// Starts `command` with no input.
    pub fn start(mut command: Command) -> std::io::Result<Self> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.process_group(0).env_remove("NOTIFY_SOCKET").spawn()?;
        let (output, errors) = (Stream::new(child.stdout.take()), Stream::new(child.stderr.take()));
        Ok(Self { child, output, errors, is_reaped: false })
    }

    /// The pipes that are readable when it has printed something.
    pub fn pipes(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.output.pipe.iter().chain(&self.errors.pipe).map(File::as_fd)
    }

    /// Whether it has closed its output, which it usually does a moment before it ends.
    pub fn is_ending(&self) -> bool {
        self.output.pipe.is_none()
    }

    /// Reads what has come, and returns the output once the command itself has ended. A child that keeps the
    /// pipe open does not delay that.
    pub fn result(&mut self) -> Option<Result<Vec<u8>>> {
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let has_ended = !matches!(waitid(WaitId::Pid(Pid::from_child(&self.child)), peek), Ok(None));
        self.output.drain(LIMIT + 1);
        self.errors.drain(1024);
        if self.output.bytes.len() > LIMIT {
            return Some(Err(anyhow!("it printed more than 64 KiB")));
        }
        has_ended.then(|| self.outcome())
    }

    fn outcome(&mut self) -> Result<Vec<u8>> {
        let status = self.end()?;
        if status.success() {
            return Ok(std::mem::take(&mut self.output.bytes));
        }
        match (first_line(&self.errors.bytes), first_line(&self.output.bytes)) {
            (error_line, _) if !error_line.is_empty() => {
                bail!("it ended with {status}: {}", excerpt(&error_line))
            }
            (_, printed) if !printed.is_empty() => bail!(
                "it printed `{}`, but ended with {status}\nhelp: if that is no failure, end the command with `|| true`",
                excerpt(&printed)
            ),
            _ => bail!("it ended with {status}"),
        }
    }

    /// Kills what the command left in its process group, and reaps it.
    fn end(&mut self) -> std::io::Result<ExitStatus> {
        self.kill();
        self.is_reaped = true;
        self.child.wait()
    }

    /// Kills its whole process group.
    pub fn kill(&self) {
        // Once the leader is reaped, its ID may belong to another process.
        if !self.is_reaped {
            let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        }
    }

    /// Whether it has been reaped. It is never waited for, since a killed command can hang in the kernel.
    pub fn is_gone(&mut self) -> bool {
        self.is_reaped |= !matches!(self.child.try_wait(), Ok(None));
        self.is_reaped
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}
