//! Arguments to an edit or a loop. The commands are in `commands`, and what they share is here.

mod arguments;
mod commands;
mod complaint;
mod context;
mod easel;
mod input;
mod itself;
mod log;
mod message;
mod options;
mod output;
mod repeat;
mod test_pattern;

use std::process::ExitCode;

use self::context::Context;
use self::options::Options;
use crate::error;

pub fn main() -> ExitCode {
    let arguments: Vec<_> = arguments::protect_hyphens(std::env::args_os()).collect();
    let (options, matches) = match commands::parse(&arguments) {
        Ok(parsed) => parsed,
        Err(complaint) => {
            return output::usage(
                &complaint,
                complaint::explain(&complaint, &commands::command_line(), &arguments),
            );
        }
    };
    log::start(&options);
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
