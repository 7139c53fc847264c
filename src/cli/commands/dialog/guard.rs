//! Gives the screen back after a dialog that is killed outright, even with nothing else running.

use std::process::Child;

use crate::cli::{Context, itself};
use crate::config::usual_file;

/// A shell that waits for its input to close, and then has the display refreshed.
pub struct Guard(Child);

impl Guard {
    /// Without one, the screen comes back at the next update.
    pub fn start(context: &Context) -> Option<Self> {
        let mut shell = itself::companion("/bin/sh");
        shell
            .args(["-c", "read -r _; exec \"$@\"", "lcdctl-guard"])
            .arg(std::env::current_exe().ok()?)
            .args(itself::loader_arguments());
        if let Some(file) = context.options.config.clone().or_else(usual_file) {
            shell.arg("--config").arg(file);
        }
        shell.args(context.display.simulated.then_some("--sim")).args(["--quiet", "refresh"]);
        shell.spawn().ok().map(Self)
    }

    pub fn dismiss(mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
