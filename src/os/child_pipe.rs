//! Reading what a child process prints, without ever waiting for it.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use rustix::fs::{OFlags, fcntl_setfl};

/// The non-blocking read end of a child's standard output or standard error. It is closed at end of file.
pub struct ChildPipe(Option<File>);

/// Starts a user's `command` with no input. Returns the child, its standard output and its standard error.
///
/// The child leads a process group of its own, so that its `kill 0` does not reach lcdctl.
pub fn spawn_with_pipes(command: &mut Command) -> io::Result<(Child, ChildPipe, ChildPipe)> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.process_group(0).env_remove("NOTIFY_SOCKET").spawn()?;
    let (output, errors) = (ChildPipe::new(child.stdout.take()), ChildPipe::new(child.stderr.take()));
    Ok((child, output, errors))
}

impl ChildPipe {
    fn new(pipe: Option<impl Into<OwnedFd>>) -> Self {
        let pipe = pipe.map(|pipe| File::from(pipe.into()));
        Self(pipe.filter(|pipe| fcntl_setfl(pipe, OFlags::NONBLOCK).is_ok()))
    }

    /// The file to poll, or `None` after end of file.
    pub fn file(&self) -> Option<BorrowedFd<'_>> {
        self.0.as_ref().map(File::as_fd)
    }

    /// Passes the bytes that are waiting to `take`. It reads `limit` bytes at most, so that a flood cannot hold it up.
    pub fn drain(&mut self, limit: usize, mut take: impl FnMut(&[u8])) {
        let mut chunk = [0; 16 * 1024];
        for _ in 0..limit / chunk.len() {
            let Some(pipe) = &mut self.0 else { return };
            match pipe.read(&mut chunk) {
                Ok(length @ 1..) => take(&chunk[..length]),
                Err(reason) if matches!(reason.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                    return;
                }
                _ => self.0 = None,
            }
        }
    }

    /// The pipe in blocking mode, for another program to read, or `None` after end of file.
    pub fn into_blocking(self) -> Option<File> {
        self.0.filter(|pipe| fcntl_setfl(pipe, OFlags::empty()).is_ok())
    }
}
