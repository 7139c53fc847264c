//! Sleeping until a deadline, a readable file or a call from another thread.

use std::io::{self, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

/// A file that is readable from a [`Waker`]'s call until it is cleared.
pub struct WakeReceiver {
    calls: UnixStream,
    waker: Waker,
    /// The number of the last stop signal; 0 until one has come.
    stop_signal: Arc<AtomicUsize>,
}

/// The means by which any thread makes a [`WakeReceiver`] readable.
#[derive(Clone)]
pub struct Waker(Arc<UnixStream>);

impl WakeReceiver {
    pub fn new() -> io::Result<Self> {
        let (calls, waker) = UnixStream::pair()?;
        calls.set_nonblocking(true)?;
        waker.set_nonblocking(true)?;
        Ok(Self { calls, waker: Waker(Arc::new(waker)), stop_signal: Arc::default() })
    }

    pub fn waker(&self) -> Waker {
        self.waker.clone()
    }

    pub fn wake_on(&self, signal: i32) -> io::Result<()> {
        signal_hook::low_level::pipe::register(signal, self.waker.0.try_clone()?).map(drop)
    }

    /// Makes these signals wake it instead of killing the process. [`Self::stop_signal`] gives the latest.
    pub fn stop_on(&self, signals: &[i32]) -> io::Result<()> {
        for &signal in signals {
            signal_hook::flag::register_usize(signal, Arc::clone(&self.stop_signal), signal as usize)?;
            self.wake_on(signal)?;
        }
        Ok(())
    }

    /// The last of the signals of [`Self::stop_on`] that has come.
    pub fn stop_signal(&self) -> Option<i32> {
        let signal = self.stop_signal.load(Ordering::SeqCst) as i32;
        if signal == 0 { None } else { Some(signal) }
    }

    /// Ends the process by the stop signal, if one has come. Only that makes a shell's loop stop on Ctrl-C.
    pub fn die_if_stopped(&self) -> io::Result<()> {
        self.stop_signal().map_or(Ok(()), signal_hook::low_level::emulate_default_handler)
    }

    /// Takes the wake-ups that have come, so that the next sleep waits.
    pub fn clear(&self) {
        while (&self.calls).read(&mut [0; 256]).is_ok_and(|length| length == 256) {}
    }
}

impl AsFd for WakeReceiver {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.calls.as_fd()
    }
}

impl Waker {
    /// Makes the [`WakeReceiver`] readable.
    pub fn wake(&self) {
        // A full socket means that a wake-up is pending already.
        let _ = (&*self.0).write(&[0]);
    }
}

/// Sleeps until one of `files` is readable, a signal comes, or it is `until`. Returns whether one is readable.
pub fn sleep<'a>(
    files: impl IntoIterator<Item = BorrowedFd<'a>>,
    until: Option<Instant>,
) -> io::Result<bool> {
    let mut files: Vec<PollFd> =
        files.into_iter().map(|file| PollFd::from_borrowed_fd(file, PollFlags::IN)).collect();
    let left =
        until.and_then(|until| Timespec::try_from(until.saturating_duration_since(Instant::now())).ok());
    match poll(&mut files, left.as_ref()) {
        Ok(readable) => Ok(readable > 0),
        Err(Errno::INTR) => Ok(false),
        Err(reason) => Err(reason.into()),
    }
}

/// Whether reading `file` would return at once, with data, its end or an error.
pub fn is_readable(file: BorrowedFd) -> bool {
    sleep([file], Some(Instant::now())).unwrap_or(false)
}
