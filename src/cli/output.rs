//! Standard output.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use super::arguments::TEXT_MARK;
use crate::error::{self, Kind};
use crate::os::stdout::colour_is_allowed;
pub use crate::os::stdout::write;

/// The error for a file or folder that the user named for output.
pub fn cannot_write(path: &std::path::Path, reason: &io::Error) -> anyhow::Error {
    error::usage(format!("cannot write {}: {reason}", path.display()), "name a place that you can write to")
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
