//! Holding off Ctrl-Z, so that a process is never stopped while it has the display's lock.

use std::io;
use std::thread::JoinHandle;

use nix::sys::signal::{SigSet, SigmaskHow, Signal};

/// While this lives, the terminal cannot stop this thread. A Ctrl-Z takes effect when it is dropped.
pub struct StopsDeferred {
    former_mask: Option<SigSet>,
}

/// Holds off Ctrl-Z, and the stop for writing to a terminal from the background.
pub fn defer_stops() -> StopsDeferred {
    let stops: SigSet = [Signal::SIGTSTP, Signal::SIGTTOU].into_iter().collect();
    StopsDeferred { former_mask: stops.thread_swap_mask(SigmaskHow::SIG_BLOCK).ok() }
}

impl Drop for StopsDeferred {
    fn drop(&mut self) {
        if let Some(mask) = self.former_mask {
            let _ = mask.thread_set_mask();
        }
    }
}

/// Starts a thread that never takes those signals. Any thread that took one would stop the whole process.
pub fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> io::Result<JoinHandle<T>> {
    let _inherited = defer_stops();
    std::thread::Builder::new().spawn(work)
}
