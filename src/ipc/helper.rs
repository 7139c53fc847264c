//! Helpers: children that run lcdctl itself, for work that must go on while their parent is stopped or after it is
//! killed.
//!
//! The parent starts `lcdctl helper NAME`, and the two exchange lines of JSON over the helper's standard input and
//! output. The first line in is the [`HelperJob`]. End of file tells either side that the other has gone.
//! The exception is `helper --read`, which `status` runs as it runs a value's command, with no input.

use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Write};
use std::marker::PhantomData;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::os::stdout;

/// The hidden command that a helper runs.
pub const COMMAND: &str = "helper";

/// The work of one kind of helper, with all that the helper needs to know for it.
pub trait HelperJob: Serialize + DeserializeOwned {
    /// The argument of the hidden command that selects this kind.
    const NAME: &str;
    /// Whether dropping the [`Helper`] kills the process. Otherwise the process only gets end of file.
    const IS_KILLED_ON_DROP: bool;
    /// Whether the helper writes to its parent's standard error.
    const SHARES_THE_LOG: bool = false;
    /// What the parent may send after the job.
    type Update: Serialize + DeserializeOwned;
    type Reply: Serialize + DeserializeOwned;

    /// Does the work, in the helper.
    fn run(self) -> Result<()>;

    /// Reads the job from the parent and runs it. This is the helper's `main`.
    fn serve() -> Result<()> {
        read_line::<Self>(io::stdin().lock()).context("this command is only for lcdctl's own use")?.run()
    }

    /// Waits in the helper for the next update. `None` means that the parent has gone.
    fn next_update() -> Option<Self::Update> {
        read_line(io::stdin().lock())
    }

    /// Sends a reply from the helper to the parent.
    fn reply(reply: Self::Reply) -> Result<()> {
        stdout::write(json_line(&reply)?)
    }
}

fn read_line<T: DeserializeOwned>(pipe: impl BufRead) -> Option<T> {
    serde_json::from_str(&pipe.lines().next()?.ok()?).ok()
}

/// `message` as a line of JSON.
pub fn json_line(message: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(message)? + "\n")
}

/// The command that runs a helper, without the arguments that say which.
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

/// The parent's handle of a running helper. It is readable when the helper has replied or exited.
pub struct Helper<J: HelperJob> {
    child: Child,
    replies: BufReader<ChildStdout>,
    job: PhantomData<J>,
}

impl<J: HelperJob> Helper<J> {
    /// Starts a helper on `job`, in a process group that the terminal's Ctrl-C and Ctrl-Z do not reach.
    pub fn start(job: &J) -> Result<Self> {
        let mut command = command();
        command.arg(J::NAME).process_group(0).env_remove("NOTIFY_SOCKET");
        let log = if J::SHARES_THE_LOG { Stdio::inherit() } else { Stdio::null() };
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(log).spawn();
        let mut child = spawned.context("cannot start a helper process")?;
        // A reply that had been read ahead into a buffer would not make the pipe readable.
        let replies = BufReader::with_capacity(1, child.stdout.take().context("the helper has no output")?);
        let mut helper = Self { child, replies, job: PhantomData };
        helper.write_line(job);
        Ok(helper)
    }

    /// Sends an update. A helper that has exited is no error here; [`Self::next_reply`] reports that.
    pub fn send(&mut self, update: &J::Update) {
        self.write_line(update);
    }

    fn write_line(&mut self, message: &impl Serialize) {
        if let (Some(input), Ok(line)) = (&mut self.child.stdin, json_line(message)) {
            let _ = input.write_all(line.as_bytes());
        }
    }

    /// Waits for the next reply. `None` means that the helper has exited.
    pub fn next_reply(&mut self) -> Option<J::Reply> {
        read_line(&mut self.replies)
    }

    /// Kills the helper and reaps it. Closing its input would not do, since it may be stopped.
    pub fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl<J: HelperJob> AsFd for Helper<J> {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.replies.get_ref().as_fd()
    }
}

impl<J: HelperJob> Drop for Helper<J> {
    fn drop(&mut self) {
        if J::IS_KILLED_ON_DROP {
            self.kill();
        }
    }
}
