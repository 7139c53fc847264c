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

pub struct Process {
    child: Child,
    output: Stream,
    errors: Stream,
    is_reaped: bool,
}

struct Stream {
    /// `None` once it has ended.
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
    pub fn start(mut command: Command) -> std::io::Result<Self> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.process_group(0).env_remove("NOTIFY_SOCKET").spawn()?;
        let (output, errors) = (Stream::new(child.stdout.take()), Stream::new(child.stderr.take()));
        Ok(Self { child, output, errors, is_reaped: false })
    }

    pub fn pipes(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.output.pipe.iter().chain(&self.errors.pipe).map(File::as_fd)
    }

    /// It has closed its output, which it usually does a moment before it ends.
    pub fn is_ending(&self) -> bool {
        self.output.pipe.is_none()
    }

    /// Its output once the command itself has ended, which a child that keeps the pipe open cannot put off.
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

    /// Nothing that the command started in its process group outlives it.
    fn end(&mut self) -> std::io::Result<ExitStatus> {
        self.kill();
        self.is_reaped = true;
        self.child.wait()
    }

    pub fn kill(&self) {
        // Only until the leader is reaped can its ID belong to nobody else.
        if !self.is_reaped {
            let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        }
    }

    /// A killed command can hang in the kernel, so it is not waited for.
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
