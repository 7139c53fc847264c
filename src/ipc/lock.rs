//! The display's lock: `flock` with a time limit.

use std::os::fd::OwnedFd;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use rustix::fs::{FlockOperation, Mode, OFlags, flock, open};
use rustix::io::Errno;

use crate::error::{self, Kind};
use crate::hardware::bus::access;

use crate::os::{StopsDeferred, defer_stops};

/// How long a command waits for the lock, unless it must not hold up a boot or a shutdown.
pub const USUAL_LOCK_WAIT: Duration = Duration::from_secs(5);

/// Locks that last until they are dropped, or however the process ends. Ctrl-Z waits for that.
pub struct Locks {
    // The fields are dropped in this order, so that the locks are free before the process can stop.
    _files: Vec<OwnedFd>,
    _stops: StopsDeferred,
}

impl Locks {
    /// Locks the files or folders at `paths`. It waits with none of them locked, so that it holds up no other.
    pub fn take(paths: &[&Path], longest_wait: Duration) -> Result<Self> {
        let failed = |path: &Path, reason: Errno| access::cannot_open(path, &reason.into());
        let open = |path: &&Path| {
            open(*path, OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty())
                .map_err(|reason| failed(path, reason))
        };
        let files = paths.iter().map(open).collect::<Result<Vec<_>>>()?;
        let start = Instant::now();
        // It tries again and again, because a blocking flock cannot time out without a signal or a thread.
        let path = loop {
            let stops = defer_stops();
            let try_one = |(index, file): (usize, &OwnedFd)| {
                Some((index, flock(file, FlockOperation::NonBlockingLockExclusive).err()?))
            };
            let Some((index, reason)) = files.iter().enumerate().find_map(try_one) else {
                return Ok(Self { _files: files, _stops: stops });
            };
            for file in &files[..index] {
                let _ = flock(file, FlockOperation::Unlock);
            }
            drop(stops);
            match reason {
                Errno::WOULDBLOCK if start.elapsed() < longest_wait => {}
                Errno::WOULDBLOCK => break paths[index].display(),
                reason => return Err(failed(paths[index], reason)),
            }
            std::thread::sleep(start.elapsed().clamp(Duration::from_millis(1), Duration::from_millis(8)));
        };
        let cure =
            format!("try again; `sudo fuser -v {path}` shows who has it open, perhaps a stopped lcdctl");
        Err(error::problem(
            Kind::Locked,
            format!("{path} stayed locked for {} s", longest_wait.as_secs()),
            cure,
        ))
    }
}
