//! The processes that a test starts, and seeing to it that none outlives the test.

use std::io::Write;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::{Child, ExitStatus};
use std::sync::{Arc, Once};

use rustix::process::{Pid, Signal, kill_process};

use super::{eventually, write_to_pipe};

/// A long-running call, killed when the test ends.
pub struct Running(pub Child);

impl Running {
    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    pub fn stop(&mut self, signal: Signal) -> ExitStatus {
        self.signal(signal);
        self.ending()
    }

    fn ending(&mut self) -> ExitStatus {
        eventually("a call has ended", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }

    pub fn is_stopped(&self) -> bool {
        std::fs::read_to_string(format!("/proc/{}/stat", self.0.id())).unwrap().contains(") T ")
    }

    pub fn code(&mut self) -> Option<i32> {
        self.ending().code()
    }

    pub fn feed(&mut self, bytes: impl AsRef<[u8]>) {
        write_to_pipe(self.0.stdin.as_ref().unwrap(), bytes.as_ref());
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The two ends of a socket that is full. A process that writes to the second is held up until the first is read.
pub fn full_socket() -> (UnixStream, OwnedFd) {
    let (ours, mut its) = UnixStream::pair().unwrap();
    its.set_nonblocking(true).unwrap();
    while its.write(&[0; 64]).is_ok() {}
    its.set_nonblocking(false).unwrap();
    (ours, its.into())
}

/// Makes children take signals as usual, even if this process was started with some ignored, as by `nohup` or a
/// script's `&`. A child inherits that a signal is ignored, but not a handler that does nothing.
pub fn let_children_take_signals() {
    static DONE: Once = Once::new();
    DONE.call_once(|| {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
        let ignored = u64::from_str_radix(ignored.trim(), 16).unwrap();
        for signal in [Signal::HUP, Signal::INT, Signal::QUIT, Signal::TERM, Signal::TSTP].map(Signal::as_raw)
        {
            if ignored >> (signal - 1) & 1 == 1 {
                signal_hook::flag::register(signal, Arc::default()).unwrap();
            }
        }
    });
}

/// Kills every process that has `home` as its home, such as the command of a `status` that was itself killed.
pub fn kill_all_at_home_in(home: &Path) {
    let variable = [b"HOME=", home.as_os_str().as_bytes()].concat();
    for process in std::fs::read_dir("/proc").unwrap().flatten() {
        let Some(id) = process.file_name().to_string_lossy().parse().ok().and_then(Pid::from_raw) else {
            continue;
        };
        let environment = std::fs::read(process.path().join("environ")).unwrap_or_default();
        if environment.split(|&byte| byte == 0).any(|entry| entry == variable) {
            // A command leads a group, and this reaches the child that it may be starting just now.
            let _ = rustix::process::kill_process_group(id, Signal::KILL);
            let _ = kill_process(id, Signal::KILL);
        }
    }
}
