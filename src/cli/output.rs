//! Standard output.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};

use super::arguments::TEXT_MARK;
use crate::error::{self, Kind};

/// Writes to standard output at once. It is no failure if the reader has gone, as `head` does.
pub fn write(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(reason) if reason.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// The error for a file or folder that the user named for output.
pub fn cannot_write(path: &std::path::Path, reason: &io::Error) -> anyhow::Error {
    error::usage(format!("cannot write {}: {reason}", path.display()), "name a place that you can write to")
}

/// Whether the terminal, if there is one, can move its cursor.
pub fn terminal_takes_escapes() -> bool {
    std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Whether the user has left `NO_COLOR` unset.
pub fn colour_is_allowed() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn wants_colour() -> bool {
    io::stdout().is_terminal() && terminal_takes_escapes() && colour_is_allowed()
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
