//! Finding and killing all that some commands have started.
//!
//! Each command has a process group of its own. A program such as `timeout` or `setsid` leaves that group, so
//! each command is also given a variable, which all its descendants inherit.

use std::process::Command;

use anyhow::Result;
use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use serde::{Deserialize, Serialize};

use super::helper::HelperJob;

const VARIABLE: &str = "LCDCTL_STARTED_BY";

/// The processes that stem from one set of commands.
#[derive(Clone, Serialize, Deserialize)]
pub struct Descendants {
    /// The prefix of the variable's value. It is random, so that no unrelated process has it.
    mark: String,
    /// The process groups of the commands that are running.
    pub groups: Vec<u32>,
}

impl Descendants {
    pub fn new() -> Self {
        Self { mark: format!("{:016x}", fastrand::u64(..)), groups: Vec::new() }
    }

    /// Marks `command` and all that it starts as belonging to the job `id`.
    pub fn mark(&self, command: &mut Command, id: u64) {
        command.env(VARIABLE, format!("{}.{id}", self.mark));
    }

    /// Kills the processes of each job whose ID `is_unwanted`.
    pub fn kill_marked(&self, is_unwanted: impl Fn(u64) -> bool) {
        let start = format!("{VARIABLE}={}.", self.mark);
        let job_in = |entry: &[u8]| std::str::from_utf8(entry).ok()?.strip_prefix(&start)?.parse().ok();
        for process in std::fs::read_dir("/proc").into_iter().flatten().flatten() {
            let id = process.file_name().to_string_lossy().parse().ok();
            let Some(id) = id.and_then(Pid::from_raw) else { continue };
            let environment = std::fs::read(process.path().join("environ")).unwrap_or_default();
            if environment.split(|&byte| byte == 0).filter_map(job_in).any(&is_unwanted) {
                let _ = kill_process(id, Signal::KILL);
            }
        }
    }
}

/// The helper that waits until its parent has gone, and then kills all the descendants that it was last told of.
impl HelperJob for Descendants {
    const NAME: &str = "kill-on-exit";
    const IS_KILLED_ON_DROP: bool = true;
    type Update = Self;
    type Reply = ();

    fn run(self) -> Result<()> {
        let latest = std::iter::from_fn(Self::next_update).last().unwrap_or(self);
        for group in latest.groups.iter().filter_map(|&group| Pid::from_raw(group as i32)) {
            let _ = kill_process_group(group, Signal::KILL);
        }
        latest.kill_marked(|_| true);
        Ok(())
    }
}
