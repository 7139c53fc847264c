//! The child that reads the wired buttons, or waits for its turn to. The kernel gives a line to one
//! process, and were that the command itself, stopping it would take the buttons from all the others.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout, Stdio};

use anyhow::{Context, Result};

use crate::cli::itself;
use crate::config::Config;
use crate::error;

/// The hidden command. It takes the configuration's name and text as a line of JSON on standard input.
pub const READER_COMMAND: &str = "read-buttons";
/// It prints this once presses will be heard, and after that only why it fails.
pub const READY: &str = "ready\n";

pub struct Reader {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Reader {
    pub fn start(config: &Config) -> Result<Self> {
        // This path runs the same binary even after an upgrade has replaced it.
        let mut command = itself::companion("/proc/self/exe");
        command.arg0("lcdctl").args(itself::loader_arguments()).arg(READER_COMMAND).stdout(Stdio::piped());
        let mut child = command.spawn().context("cannot start reading the buttons")?;
        let output = BufReader::new(child.stdout.take().context("the reader has no output")?);
        let mut reader = Self { child, output };
        let request = serde_json::to_string(&[config.file.as_str(), &config.text])? + "\n";
        reader.child.stdin.as_mut().context("the reader has no input")?.write_all(request.as_bytes())?;
        let mut answer = String::new();
        reader.output.read_line(&mut answer)?;
        match answer == READY {
            true => Ok(reader),
            false => Err(reader
                .failure(answer)
                .unwrap_or_else(|| anyhow::anyhow!("the buttons' reader was killed"))),
        }
    }

    /// Why it ended, after the `start` of that message; `None` if it was killed.
    pub fn failure(mut self, start: String) -> Option<anyhow::Error> {
        let mut message = start;
        let _ = self.output.read_to_string(&mut message);
        let (cause, cure) = message.rsplit_once("\nhelp: ").unwrap_or((&message, "run `lcdctl doctor`"));
        let is_usage = self.child.wait().is_ok_and(|status| status.code() == Some(error::Kind::Usage as i32));
        (!cause.is_empty())
            .then(|| if is_usage { error::usage(cause, cure) } else { error::device(cause, cure) })
    }
}

/// Readable when it has ended.
impl AsFd for Reader {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.output.get_ref().as_fd()
    }
}

impl Drop for Reader {
    /// It ends by itself when its input closes, but a stopped one would not.
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
