//! The display's lock: `flock` with a time limit.

use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;
use rustix::fs::{FlockOperation, Mode, OFlags, flock, open};
use rustix::io::Errno;

use crate::error::{self, Kind};
use crate::hardware::bus::access;
use crate::os::{StopsDeferred, defer_stops};

/// How long a command waits for the lock, unless it must not hold up a boot or a shutdown.
pub const USUAL_LOCK_WAIT: Duration = Duration::from_secs(5);
/// A waiting process tries the lock at least this often, so the lock must be free for longer if it is to get a turn.
pub const LOCK_POLL: Duration = Duration::from_millis(8);

/// A device node or a folder, which stays open so that it can be locked for one update after another.
pub struct LockFile {
    path: PathBuf,
    file: OwnedFd,
}

impl LockFile {
    pub fn open(path: &Path) -> Result<Rc<Self>> {
        let file = open(path, OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty())
            .map_err(|reason| access::cannot_open(path, &reason.into()))?;
        Ok(Rc::new(Self { path: path.to_owned(), file }))
    }
}

/// Locks that are held until they are dropped or the process ends. Ctrl-Z is deferred while they are held.
pub struct Locks {
    files: Vec<Rc<LockFile>>,
    // This is dropped after the files are unlocked, so that the locks are free before the process can stop.
    _stops: StopsDeferred,
}

impl Locks {
    /// Locks all of `files`. While it waits it holds none of them, so that it blocks no other process.
    pub fn take(files: &[Rc<LockFile>], longest_wait: Duration) -> Result<Self> {
        let start = Instant::now();
        // This polls, because a blocking flock cannot time out without a signal or a thread.
        let path = loop {
            match Self::try_to_take(files) {
                Ok(locks) => return Ok(locks),
                Err((_, Errno::WOULDBLOCK)) if start.elapsed() < longest_wait => {}
                Err((path, Errno::WOULDBLOCK)) => break path.display(),
                Err((path, reason)) => return Err(access::cannot_open(path, &reason.into())),
            }
            std::thread::sleep(start.elapsed().clamp(Duration::from_millis(1), LOCK_POLL));
        };
        let cure =
            format!("try again; `sudo fuser -v {path}` shows who has it open, perhaps a stopped lcdctl");
        Err(error::problem(
            Kind::Locked,
            format!("{path} stayed locked for {} s", longest_wait.as_secs()),
            cure,
        ))
    }

    /// Locks all of `files` or none. The error has the path of the first that could not be locked.
    fn try_to_take(files: &[Rc<LockFile>]) -> Result<Self, (&Path, Errno)> {
        let mut locks = Self { files: Vec::new(), _stops: defer_stops() };
        for wanted in files {
            flock(&wanted.file, FlockOperation::NonBlockingLockExclusive)
                .map_err(|reason| (wanted.path.as_path(), reason))?;
            locks.files.push(Rc::clone(wanted));
        }
        Ok(locks)
    }
}

impl Drop for Locks {
    fn drop(&mut self) {
        for locked in &self.files {
            let _ = flock(&locked.file, FlockOperation::Unlock);
        }
    }
}
