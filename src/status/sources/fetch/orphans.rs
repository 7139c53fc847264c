//! Killing the processes that commands leave behind, so that none outlives `status`, even if `status` is killed.

use std::process::Command;

use crate::ipc::Descendants;
use crate::ipc::helper::Helper;

/// Kills the commands' remaining processes on drop. A `status` that is killed drops nothing, so while slow commands
/// run, a helper stands by to kill them.
pub struct OrphanGuard {
    helper: Option<Helper<Descendants>>,
    descendants: Descendants,
    has_marked_any: bool,
}

impl OrphanGuard {
    pub fn new() -> Self {
        Self { helper: None, descendants: Descendants::new(), has_marked_any: false }
    }

    /// Marks a command that is about to be started for the job `id`.
    pub fn mark(&mut self, command: &mut Command, id: u64) {
        self.descendants.mark(command, id);
        self.has_marked_any = true;
    }

    /// Kills what is left of the commands of every job but those that `are_kept`.
    pub fn kill_all_but(&self, are_kept: impl Fn(u64) -> bool) {
        if self.has_marked_any {
            self.descendants.kill_marked(|id| !are_kept(id));
        }
    }

    /// Tells the helper the process groups of the slow commands. The helper runs only while there are any.
    pub fn guard(&mut self, groups: Vec<u32>) {
        if groups == self.descendants.groups {
            return;
        }
        self.descendants.groups = groups;
        if self.descendants.groups.is_empty() {
            self.helper = None;
        } else if let Some(helper) = &mut self.helper {
            helper.send(&self.descendants);
        } else {
            self.helper = Helper::start(&self.descendants).ok();
        }
    }
}

impl Drop for OrphanGuard {
    fn drop(&mut self) {
        // Each command has killed its own group by now.
        self.guard(Vec::new());
        self.kill_all_but(|_| false);
    }
}
