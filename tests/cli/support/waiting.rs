//! Waiting, always with a limit. The limit only ends a test that has failed; nothing is asserted about speed.

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

pub const WAIT_LIMIT: Duration = Duration::from_secs(60);

/// Leaves the processor to the calls under test, between two looks at the state that is awaited.
pub fn pause_between_looks() {
    std::thread::sleep(Duration::from_millis(10));
}

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < WAIT_LIMIT, "it never came true that {what}");
        pause_between_looks();
    }
}

/// Does `work`, which could block for ever, on a thread that is left behind if it does.
#[track_caller]
pub fn within_the_limit<T: Send + 'static>(what: &str, work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, result) = mpsc::channel();
    std::thread::spawn(move || sender.send(work()));
    match result.recv_timeout(WAIT_LIMIT) {
        Ok(result) => result,
        Err(reason) => panic!("{what} did not end: {reason}"),
    }
}

/// Writes all of `bytes` to a pipe, whose reader may never come or may stop reading.
#[track_caller]
pub fn write_to_pipe(pipe: impl std::os::fd::AsFd, bytes: &[u8]) {
    let mut pipe = std::fs::File::from(pipe.as_fd().try_clone_to_owned().unwrap());
    let bytes = bytes.to_vec();
    within_the_limit("a write to a pipe", move || pipe.write_all(&bytes)).unwrap();
}

/// Gives `child` its `input`, if it has a pipe for that, and collects what it prints until it ends.
#[track_caller]
pub fn output_of(what: &str, mut child: Child, input: &[u8]) -> Output {
    let input = input.to_vec();
    within_the_limit(what, move || {
        // It may rightly stop reading.
        let _ = child.stdin.take().map(|mut pipe| pipe.write_all(&input));
        child.wait_with_output().unwrap()
    })
}

/// What tests use in the place of `Command::output` and `Command::status`, which wait with no limit.
pub trait RunToEnd {
    /// Runs it, and collects both of its outputs.
    fn collected(&mut self) -> Output;

    /// Runs it with the outputs that it has been given, and returns its exit status.
    fn exit_code(&mut self) -> Option<i32>;
}

impl RunToEnd for Command {
    #[track_caller]
    fn collected(&mut self) -> Output {
        let child = self.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        output_of(&format!("{self:?}"), child, b"")
    }

    #[track_caller]
    fn exit_code(&mut self) -> Option<i32> {
        let child = self.spawn().unwrap();
        output_of(&format!("{self:?}"), child, b"").status.code()
    }
}
