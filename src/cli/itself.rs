//! Running lcdctl from lcdctl.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

/// What comes between the program and lcdctl's own arguments. It is empty unless the program is the
/// dynamic loader, started by hand.
pub fn loader_arguments() -> Vec<OsString> {
    let whole = std::fs::read("/proc/self/cmdline").unwrap_or_default();
    let words: Vec<&[u8]> = whole.strip_suffix(&[0]).unwrap_or_default().split(|&byte| byte == 0).collect();
    let count = words.len().saturating_sub(std::env::args_os().count());
    words.iter().skip(1).take(count).map(|word| OsStr::from_bytes(word).to_owned()).collect()
}

/// A child that a terminal's Ctrl-C and Ctrl-Z do not reach. Its standard input closes when this
/// process ends, however that happens.
pub fn companion(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command
        .process_group(0)
        .env_remove("NOTIFY_SOCKET")
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command
}
