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
    /// A guard that has no command to look after yet.
    pub fn new() -> Self {
        Self { helper: None, descendants: Descendants::new(), has_marked_any: false }
    }

    /// Takes note of a command that is about to be started.
    pub fn mark(&mut self, command: &mut Command) {
        self.descendants.mark(command);
        self.has_marked_any = true;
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
        if self.has_marked_any {
            self.descendants.kill();
        }
    }
}
