//! The helper that kills the commands if `status` is itself killed.

use crate::ipc::helper::{Helper, ToHelper};

/// A helper that knows the running commands. There is one only while there are any.
#[derive(Default)]
pub struct OrphanGuard {
    helper: Option<Helper>,
    groups: Vec<u32>,
}

impl OrphanGuard {
    /// Sets the process groups that must not outlive this process.
    pub fn guard(&mut self, groups: Vec<u32>) {
        if groups == self.groups {
            return;
        }
        let message = ToHelper::KillOnExit(groups.clone());
        match self.helper.take() {
            Some(helper) if groups.is_empty() => helper.stop(),
            Some(helper) => self.helper.insert(helper).send(&message),
            None if groups.is_empty() => {}
            None => self.helper = Helper::start(&message).ok(),
        }
        self.groups = groups;
    }
}

impl Drop for OrphanGuard {
    fn drop(&mut self) {
        self.guard(Vec::new());
    }
}
