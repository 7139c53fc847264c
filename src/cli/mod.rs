//! The command line: arguments, standard input and output, `setup` and `doctor`.
//!
//! [`commands`] has a file for each command or family. A command parses its arguments, and then either edits the screen
//! or hands a task to the event loop.

mod argument_errors;
mod arguments;
mod checks;
mod commands;
mod input;
mod live_input;
mod log;
mod options;
mod output;
mod placed_text;
mod test_picture;

use std::process::ExitCode;

use self::options::Options;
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
            ExitCode::from(error::kind(&failure).exit_status())
        }
    }
}
