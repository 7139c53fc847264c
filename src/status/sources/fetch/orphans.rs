//! Seeing to it that nothing which a command has started outlives `status`, even if `status` is killed.

use std::process::Command;

use crate::ipc::Descendants;
use crate::ipc::helper::{Helper, ToHelper};

/// The guard that kills what is left of the commands when it is dropped. While slow ones run, a helper stands
/// by to do that instead.
pub struct OrphanGuard {
    helper: Option<Helper>,
    descendants: Descendants,
    has_marked_any: bool,
}

impl OrphanGuard {
    pub fn new() -> Self {
        Self { helper: None, descendants: Descendants::new(), has_marked_any: false }
    }

    /// Takes note of a command that is about to be started for the job `id`.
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

    /// Sets the process groups that are worth a helper. With none, the helper is stopped.
    pub fn guard(&mut self, groups: Vec<u32>) {
        if groups == self.descendants.groups {
            return;
        }
        self.descendants.groups = groups;
        let message = ToHelper::KillOnExit(self.descendants.clone());
        if self.descendants.groups.is_empty() {
            if let Some(helper) = self.helper.take() {
                helper.stop();
            }
        } else if let Some(helper) = &mut self.helper {
            helper.send(&message);
        } else {
            self.helper = Helper::start(&message).ok();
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
