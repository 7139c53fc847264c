//! `flock` with a time limit.

use std::os::fd::OwnedFd;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use rustix::fs::{FlockOperation, Mode, OFlags, flock, open};
use rustix::io::Errno;

use crate::bus::access;
use crate::error::{self, Kind};

const PATIENCE: Duration = Duration::from_secs(5);

/// The lock lasts until the descriptor is closed, however the process ends.
pub fn lock(path: &Path) -> Result<OwnedFd> {
    let failed = |reason: Errno| access::cannot_open(path, &reason.into());
    let file = open(path, OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty()).map_err(failed)?;
    let start = Instant::now();
    loop {
        match flock(&file, FlockOperation::NonBlockingLockExclusive) {
            Ok(()) => return Ok(file),
            // A blocking flock cannot time out without a signal or a thread to strand.
            Err(Errno::WOULDBLOCK) if start.elapsed() < PATIENCE => {
                std::thread::sleep(start.elapsed().clamp(Duration::from_millis(1), Duration::from_millis(8)));
            }
            Err(Errno::WOULDBLOCK) => {
                let path = path.display();
                let cure = format!(
                    "try again; `sudo fuser -v {path}` shows who has it open, perhaps a stopped lcdctl"
                );
                return Err(error::problem(Kind::Locked, format!("{path} stayed locked for 5 s"), cure));
            }
            Err(reason) => return Err(failed(reason)),
        }
    }
}
