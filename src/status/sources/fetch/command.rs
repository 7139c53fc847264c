//! A value's running command. No method waits for it.

use std::os::fd::BorrowedFd;
use std::process::{Child, Command, ExitStatus};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use crate::error::excerpt;
use crate::os::{ChildPipe, spawn_with_pipes};
use crate::status::data::Missing;
use crate::status::sources::output::{first_line, too_long};

/// The most bytes that are read from a pipe at one time, so that a flood does not keep the other commands waiting.
pub const PORTION: usize = 256 * 1024;
/// How many bytes of standard error are kept for the log: this many from its start, and as many from its end.
const ERRORS_LIMIT: usize = 1024;
/// A command that prints more than this to standard error is stopped, since reading it keeps the processor busy.
const ERRORS_FLOOD: u64 = 4 << 20;

/// A command that runs in a process group of its own. It is killed on drop.
pub struct Process {
    child: Child,
    output_pipe: ChildPipe,
    errors_pipe: ChildPipe,
    /// The standard output that has been read and not taken yet.
    output: Vec<u8>,
    /// The start and the end of standard error.
    errors: Vec<u8>,
    errors_read: u64,
    is_reaped: bool,
}

impl Process {
    /// Starts `command` with no input.
    pub fn start(mut command: Command) -> std::io::Result<Self> {
        let (child, output_pipe, errors_pipe) = spawn_with_pipes(&mut command)?;
        let (output, errors) = Default::default();
        Ok(Self { child, output_pipe, errors_pipe, output, errors, errors_read: 0, is_reaped: false })
    }

    /// The pipes that are readable when the command has printed something.
    pub fn pipes(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.output_pipe.file().into_iter().chain(self.errors_pipe.file())
    }

    /// Whether the command has closed its output, which it usually does a moment before it exits.
    pub fn has_closed_output(&self) -> bool {
        self.output_pipe.file().is_none()
    }

    /// How many bytes have been read from standard error, kept or not.
    pub fn errors_read(&self) -> u64 {
        self.errors_read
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

    /// Enlarges the output pipe to a whole [`PORTION`], so that it need not be read often.
    pub fn widen_pipe(&self) {
        if let Some(pipe) = self.output_pipe.file() {
            let _ = rustix::pipe::fcntl_setpipe_size(pipe, PORTION);
        }
    }

    /// Reads and takes away the next portion of its output.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.read();
        std::mem::take(&mut self.output)
    }

    fn read(&mut self) {
        self.output_pipe.drain(PORTION, |bytes| self.output.extend_from_slice(bytes));
        self.errors_pipe.drain(PORTION, |bytes| {
            self.errors.extend_from_slice(bytes);
            self.errors_read += bytes.len() as u64;
        });
        let length = self.errors.len();
        if length > 2 * ERRORS_LIMIT {
            self.errors.splice(ERRORS_LIMIT..length - ERRORS_LIMIT, *b"\n");
        }
    }

    /// Reads what has come, and returns the output once the command has ended or has printed more than `limit`.
    pub fn poll_output(&mut self, limit: usize) -> Option<Result<Vec<u8>, Missing>> {
        let has_ended = self.has_ended();
        self.read();
        if self.output.len() > limit {
            return Some(Err(too_long(limit)));
        }
        if self.errors_read > ERRORS_FLOOD {
            let reason = format!("it printed more than {} MiB of errors", ERRORS_FLOOD >> 20);
            return Some(Err(Missing::because(reason)));
        }
        has_ended.then(|| self.reap(false))
    }

    /// Reaps a command that has ended, and returns the output that has not been taken. `has_printed` says
    /// whether [`Self::take_output`] has already returned some.
    pub fn reap(&mut self, has_printed: bool) -> Result<Vec<u8>, Missing> {
        let status = self.kill_and_wait().map_err(|reason| Missing::because(reason.to_string()))?;
        let errors = self.first_and_last_error();
        // A pipeline's status is its last command's, so an error may be the only sign that an earlier one failed.
        let has_only_errors = !has_printed && self.output.trim_ascii().is_empty() && !errors.is_empty();
        if status.success() && has_only_errors {
            return Err(Missing::because(format!("it printed only an error: {errors}")));
        }
        if status.success() {
            return Ok(std::mem::take(&mut self.output));
        }
        let printed = excerpt(&first_line(&self.output));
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
            self.errors.split(|&byte| byte == b'\n').map(first_line).filter(|line| !line.is_empty());
        let ends: Vec<String> =
            lines.next().into_iter().chain(lines.next_back()).map(|line| excerpt(&line)).collect();
        ends.join(" ... ")
    }

    /// Kills what the command left in its process group, and reaps it.
    fn kill_and_wait(&mut self) -> std::io::Result<ExitStatus> {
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

    /// Reaps the command if it has exited, and returns whether it has. This never waits, since a killed command can hang in the kernel.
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
