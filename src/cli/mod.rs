//! From the arguments to an edit of the screen, or to a loop of edits.
//!
//! [`commands`] has a file for each command or family, and [`repeat`] is the loop of the long-running ones. All that
//! reads standard input or writes to the terminal belongs here.

mod argument_errors;
pub mod arguments;
pub mod commands;
pub mod input;
mod live_input;
pub mod log;
mod options;
pub mod output;
mod placed_text;
mod test_picture;

use std::process::ExitCode;

pub use self::options::Options;
use crate::error;

/// Parses the arguments, runs the command, and reports its error.
pub fn main() -> ExitCode {
    let arguments: Vec<_> = arguments::mark_text_with_hyphens(std::env::args_os()).collect();
    let (options, matches) = match commands::parse(&arguments) {
        Ok(parsed) => parsed,
        Err(parse_error) => {
            let explained = argument_errors::explain(&parse_error, &commands::command_line(), &arguments);
            return output::usage(&parse_error, explained);
        }
    };
    log::start(&options);
    arguments::warn_of_months(&matches);
    match commands::run(&options, matches) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            if error::kind(&failure) != error::Kind::NoChoice {
                tracing::error!("{}", error::describe(&failure));
            }
            ExitCode::from(error::kind(&failure) as u8)
        }
    }
}
