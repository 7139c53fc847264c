//! The display's lock: `flock` with a time limit.

use std::os::fd::OwnedFd;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use rustix::fs::{FlockOperation, Mode, OFlags, flock, open};
use rustix::io::Errno;

use crate::bus::access;
use crate::error::{self, Kind};

use crate::os::{StopsDeferred, defer_stops};

/// How long a process waits for the lock.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// A lock that lasts until it is dropped, or however the process ends. Ctrl-Z waits for that.
pub struct Lock {
    // The fields are dropped in this order, so that the lock is free before the process can stop.
    _file: OwnedFd,
    _stops: StopsDeferred,
}

impl Lock {
    /// Locks the file or folder at `path`.
    pub fn take(path: &Path) -> Result<Self> {
        let failed = |reason: Errno| access::cannot_open(path, &reason.into());
        let file = open(path, OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty()).map_err(failed)?;
        let start = Instant::now();
        // It tries again and again, because a blocking flock cannot time out without a signal or a thread.
        loop {
            let stops = defer_stops();
            match flock(&file, FlockOperation::NonBlockingLockExclusive) {
                Ok(()) => return Ok(Self { _file: file, _stops: stops }),
                Err(Errno::WOULDBLOCK) if start.elapsed() < LONGEST_WAIT => {}
                Err(Errno::WOULDBLOCK) => break,
                Err(reason) => return Err(failed(reason)),
            }
            std::thread::sleep(start.elapsed().clamp(Duration::from_millis(1), Duration::from_millis(8)));
        }
        let path = path.display();
        let cure =
            format!("try again; `sudo fuser -v {path}` shows who has it open, perhaps a stopped lcdctl");
        Err(error::problem(Kind::Locked, format!("{path} stayed locked for 5 s"), cure))
    }
}
