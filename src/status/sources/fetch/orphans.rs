//! Killing the processes that commands leave behind, when `status` ends or is killed during a slow command.
//!
//! Each command has a process group of its own. A program such as `timeout` or `setsid` leaves that group, so
//! each command is also given a variable, which all its descendants inherit.

use std::process::Command;

use anyhow::Result;
use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use serde::{Deserialize, Serialize};

use crate::ipc::helper::{Helper, HelperJob};

const VARIABLE: &str = "LCDCTL_STARTED_BY";

/// Kills the commands' remaining processes on drop. A `status` that is killed drops nothing, so while slow commands
/// run, a helper stands by to kill them.
#[derive(Default)]
pub struct OrphanGuard {
    helper: Option<Helper<KillOnExit>>,
    /// The random prefix of the variable's value. It is `None` until a command has been marked.
    mark: Option<u64>,
    /// The process groups of the slow commands.
    groups: Vec<u32>,
}

impl OrphanGuard {
    /// Marks `command` and all that it starts as belonging to the job `id`.
    pub fn mark(&mut self, command: &mut Command, id: u64) {
        let mark = self.mark.get_or_insert_with(|| fastrand::u64(..));
        command.env(VARIABLE, format!("{mark:016x}.{id}"));
    }

    /// Kills what is left of the commands of every job but those that `are_kept`.
    pub fn kill_all_but(&self, are_kept: impl Fn(u64) -> bool) {
        if let Some(mark) = self.mark {
            kill_marked(mark, |id| !are_kept(id));
        }
    }

    /// Tells the helper the process groups of the slow commands. The helper runs only while there are any.
    pub fn guard(&mut self, groups: Vec<u32>) {
        if groups == self.groups {
            return;
        }
        self.groups = groups.clone();
        match (&mut self.helper, self.mark) {
            (Some(helper), _) if !groups.is_empty() => helper.send(&groups),
            (None, Some(mark)) if !groups.is_empty() => {
                self.helper = Helper::start(&KillOnExit { mark, groups }).ok()
            }
            _ => self.helper = None,
        }
    }
}

impl Drop for OrphanGuard {
    fn drop(&mut self) {
        // Each command has killed its own group by now.
        self.helper = None;
        self.kill_all_but(|_| false);
    }
}

/// Kills the processes that have `mark`, and belong to a job whose ID `is_unwanted`.
fn kill_marked(mark: u64, is_unwanted: impl Fn(u64) -> bool) {
    let start = format!("{VARIABLE}={mark:016x}.");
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

/// The job of waiting until the parent has gone, and then killing its process groups and all that has its mark.
#[derive(Serialize, Deserialize)]
pub struct KillOnExit {
    mark: u64,
    groups: Vec<u32>,
}

impl HelperJob for KillOnExit {
    const NAME: &str = "kill-on-exit";
    const IS_KILLED_ON_DROP: bool = true;
    /// The new list of process groups.
    type Update = Vec<u32>;
    type Reply = ();

    fn run(self) -> Result<()> {
        let groups = std::iter::from_fn(Self::next_update).last().unwrap_or(self.groups);
        for group in groups.into_iter().filter_map(|group| Pid::from_raw(group as i32)) {
            let _ = kill_process_group(group, Signal::KILL);
        }
        kill_marked(self.mark, |_| true);
        Ok(())
    }
}
