//! A running command, looked after without ever waiting for it.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};

use rustix::fs::{OFlags, fcntl_setfl};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use crate::error::excerpt;
use crate::status::data::Missing;
use crate::status::sources::output::{first_line, too_long};

/// The most bytes that are read from a pipe at one time, so that a flood does not keep the other commands waiting.
pub const PORTION: usize = 256 * 1024;
/// The bytes that are kept for the log from the start of standard error, and from its end.
const ERRORS_LIMIT: usize = 1024;

/// The bytes of standard error after which a command is stopped, since reading them keeps the processor busy.
const ERRORS_FLOOD: u64 = 4 << 20;

/// A command that runs in a process group of its own. It is killed on drop.
pub struct Process {
    child: Child,
    output: Capture,
    errors: Capture,
    is_reaped: bool,
}

struct Capture {
    /// The pipe, until it has ended.
    pipe: Option<File>,
    bytes: Vec<u8>,
    /// How many bytes have been read, whether they were kept or not.
    total: u64,
}

impl Capture {
    fn new(pipe: Option<impl Into<OwnedFd>>) -> Self {
        let pipe = pipe.map(|pipe| File::from(pipe.into()));
        Self {
            pipe: pipe.filter(|pipe| fcntl_setfl(pipe, OFlags::NONBLOCK).is_ok()),
            bytes: Vec::new(),
            total: 0,
        }
    }

    /// Reads what has come, up to a [`PORTION`].
    fn drain(&mut self) {
        let mut chunk = [0; 16 * 1024];
        for _ in 0..PORTION / chunk.len() {
            let Some(pipe) = &mut self.pipe else { return };
            match pipe.read(&mut chunk) {
                Ok(length @ 1..) => {
                    self.bytes.extend_from_slice(&chunk[..length]);
                    self.total += length as u64;
                }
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
        let output = Capture::new(child.stdout.take());
        let errors = Capture::new(child.stderr.take());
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

    /// How many bytes have been read from its standard error.
    pub fn errors_read(&self) -> u64 {
        self.errors.total
    }

    /// The ID of its process group.
    pub fn group(&self) -> u32 {
        self.child.id()
    }

    /// Whether the command itself has ended. A child that keeps the pipe open does not delay that.
    pub fn has_ended(&self) -> bool {
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(waitid(WaitId::Pid(Pid::from_child(&self.child)), peek), Ok(None))
    }

    /// Lets its pipe hold a whole [`PORTION`], so that it can be read seldom.
    pub fn widen_pipe(&self) {
        if let Some(pipe) = &self.output.pipe {
            let _ = rustix::pipe::fcntl_setpipe_size(pipe, PORTION);
        }
    }

    /// Reads and takes away the next portion of its output.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.read();
        std::mem::take(&mut self.output.bytes)
    }

    fn read(&mut self) {
        self.output.drain();
        self.errors.drain();
        let length = self.errors.bytes.len();
        if length > 2 * ERRORS_LIMIT {
            self.errors.bytes.splice(ERRORS_LIMIT..length - ERRORS_LIMIT, *b"\n");
        }
    }

    /// Reads what has come, and returns the output once the command has ended or has printed more than `limit`.
    pub fn result(&mut self, limit: usize) -> Option<Result<Vec<u8>, Missing>> {
        let has_ended = self.has_ended();
        self.read();
        if self.output.bytes.len() > limit {
            return Some(Err(too_long(limit)));
        }
        if self.errors.total > ERRORS_FLOOD {
            return Some(Err(Missing::because(format!(
                "it printed more than {} MiB of errors",
                ERRORS_FLOOD >> 20
            ))));
        }
        has_ended.then(|| self.outcome(false))
    }

    /// Reaps a command that has ended, and returns the output that has not been taken. `has_printed` says
    /// whether any was.
    pub fn outcome(&mut self, has_printed: bool) -> Result<Vec<u8>, Missing> {
        let status = self.end().map_err(|reason| Missing::because(reason.to_string()))?;
        let errors = self.first_and_last_error();
        // A pipeline's status is its last command's, so an error may be the only sign that an earlier one failed.
        let has_only_errors = !has_printed && self.output.bytes.trim_ascii().is_empty() && !errors.is_empty();
        if status.success() && has_only_errors {
            return Err(Missing::because(format!("it printed only an error: {errors}")));
        }
        if status.success() {
            return Ok(std::mem::take(&mut self.output.bytes));
        }
        let printed = excerpt(&first_line(&self.output.bytes));
        Err(Missing::because(if !errors.is_empty() {
            format!("it ended with {status}: {errors}")
        } else if printed.is_empty() {
            format!("it ended with {status}")
        } else {
            format!(
                "it printed `{printed}`, but ended with {status}\nhelp: if that is no failure, end the command with `|| true`"
            )
        }))
    }

    /// The first line of standard error, and the last if that is another. Programs put the cause in either.
    fn first_and_last_error(&self) -> String {
        let mut lines =
            self.errors.bytes.split(|&byte| byte == b'\n').map(first_line).filter(|line| !line.is_empty());
        let ends: Vec<String> =
            lines.next().into_iter().chain(lines.next_back()).map(|line| excerpt(&line)).collect();
        ends.join(" ... ")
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
