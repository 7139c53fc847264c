//! The first line of a command's output or of a file, within a time and a size.

use std::io::Read;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use crate::text::{self, decode::decode};

const OUTPUT_LIMIT: usize = 64 * 1024;
/// Bytes kept of the line.
const LINE_LIMIT: usize = 1024;
/// How often to look whether a silent command has ended.
const GLANCE: Duration = Duration::from_millis(20);

#[derive(Default)]
enum Group {
    #[default]
    None,
    Running(Pid),
    Stopped,
}

/// The process group of a value's command, where another thread can end it.
#[derive(Clone, Default)]
pub struct Running(Arc<Mutex<Group>>);

impl Running {
    fn group(&self) -> MutexGuard<'_, Group> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn end_group(&self, then: Group) {
        let mut group = self.group();
        if let Group::Running(leader) = *group {
            let _ = kill_process_group(leader, Signal::KILL);
        }
        if !matches!(*group, Group::Stopped) {
            *group = then;
        }
    }

    /// Ends the command, and keeps another from starting.
    pub fn stop(&self) {
        self.end_group(Group::Stopped);
    }
}

/// Whatever happens, nothing that the command started in its process group outlives it.
pub fn first_line(mut command: Command, timeout: Duration, running: &Running) -> Result<String> {
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .process_group(0)
        .env_remove("NOTIFY_SOCKET");
    let mut child = {
        let mut group = running.group();
        ensure!(!matches!(*group, Group::Stopped), "it was stopped");
        let child = command.spawn().context("cannot start it")?;
        *group = Group::Running(Pid::from_child(&child));
        child
    };
    let output = collect(child.stdout.take(), Pid::from_child(&child), timeout);
    // Before the leader is reaped, while its ID cannot belong to anyone else.
    running.end_group(Group::None);
    let status = child.wait()?;
    let output = output?;
    ensure!(status.success(), "it ended with {status}");
    Ok(line_of(&output))
}

/// Reads until the leader has ended, which a child that keeps the pipe open cannot put off.
fn collect(mut pipe: Option<ChildStdout>, leader: Pid, timeout: Duration) -> Result<Vec<u8>> {
    let start = Instant::now();
    let mut output = Vec::new();
    loop {
        let has_ended = waitid(
            WaitId::Pid(leader),
            WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT,
        )?
        .is_some();
        let patience = Timespec::try_from(if has_ended { Duration::ZERO } else { GLANCE })?;
        let mut watched: Vec<PollFd> = pipe.iter().map(|pipe| PollFd::new(pipe, PollFlags::IN)).collect();
        match (poll(&mut watched, Some(&patience)), &mut pipe) {
            (Ok(0), _) if has_ended => return Ok(output),
            (Ok(1), Some(readable)) => {
                let mut chunk = [0; 4096];
                match readable.read(&mut chunk)? {
                    0 => pipe = None,
                    length => output.extend_from_slice(&chunk[..length]),
                }
            }
            _ => {}
        }
        ensure!(output.len() <= OUTPUT_LIMIT, "it printed more than 64 KiB");
        if !has_ended && start.elapsed() > timeout {
            bail!("it ran for longer than {}", humantime::format_duration(timeout));
        }
    }
}

pub fn first_line_of_file(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    (std::fs::File::open(path).and_then(|file| file.take(OUTPUT_LIMIT as u64).read_to_end(&mut bytes)))
        .with_context(|| format!("cannot read {}", path.display()))?;
    Ok(line_of(&bytes))
}

/// The first line with anything to see on it.
fn line_of(bytes: &[u8]) -> String {
    let whole = decode(bytes);
    let line = text::lines(&whole).map(text::clean).find(|line| !line.trim().is_empty()).unwrap_or_default();
    line.trim().chars().take(LINE_LIMIT).collect()
}
