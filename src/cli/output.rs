//! Standard output.

use std::io::{self, IsTerminal, Write};
use std::os::fd::BorrowedFd;
use std::process::ExitCode;

use rustix::fs::{FileType, OFlags, fcntl_getfl, fstat};

use super::arguments::TEXT_MARK;
use crate::error::{self, Kind};
use crate::os::stdout::colour_is_allowed;
pub use crate::os::stdout::write;

/// The error for a file or folder that the user named for output.
pub fn cannot_write(path: &std::path::Path, reason: &io::Error) -> anyhow::Error {
    error::usage(format!("cannot write {}: {reason}", path.display()), "name a place that you can write to")
}

/// Standard output, if it is a pipe. It polls as readable once its reader has gone, as `head` does.
pub fn pipe() -> Option<BorrowedFd<'static>> {
    let stdout = rustix::stdio::stdout();
    let is_a_pipe =
        fstat(stdout).is_ok_and(|status| FileType::from_raw_mode(status.st_mode) == FileType::Fifo);
    (is_a_pipe && fcntl_getfl(stdout).is_ok_and(|flags| flags.contains(OFlags::WRONLY))).then_some(stdout)
}

pub fn wants_colour() -> bool {
    io::stdout().is_terminal() && colour_is_allowed()
}

/// Prints help, the version, or what was wrong with the arguments.
pub fn usage(parse_error: &clap::Error, explained: Option<anyhow::Error>) -> ExitCode {
    let is_a_mistake = parse_error.use_stderr() || explained.is_some();
    let message = explained
        .map_or_else(|| parse_error.to_string(), |mistake| format!("error: {}\n", error::describe(&mistake)));
    let message = error::printable(&message.replace(TEXT_MARK, ""));
    if is_a_mistake {
        let _ = io::stderr().write_all(message.as_bytes());
        return ExitCode::from(Kind::Usage as u8);
    }
    write(message).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
