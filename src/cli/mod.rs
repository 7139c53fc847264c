//! Arguments to an edit or a loop. Each command, or family of them, has a file.

mod arguments;
mod backlight;
mod commands;
mod complaint;
mod config;
mod context;
mod cover;
mod define_char;
mod doctor;
mod follow;
mod graphics;
mod hold;
mod input;
mod manual;
mod marquee;
mod message;
mod modes;
mod output;
mod print;
mod repeat;
mod reset;
mod show;
mod status;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgAction;
use clap::builder::FalseyValueParser;

use self::context::Context;
use crate::error;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Global options")]
struct Options {
    /// Use this configuration file [env: LCDCTL_CONFIG]
    #[arg(short, long, global = true, value_name = "FILE", value_parser = arguments::path())]
    config: Option<PathBuf>,
    /// Drive a simulated module, and draw it [env: LCDCTL_SIM=1]
    #[arg(long, global = true, env = "LCDCTL_SIM", hide_env = true, value_parser = FalseyValueParser::new())]
    sim: bool,
    /// Say what is done; twice traces every instruction
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
    /// Print no warnings, and do not draw the simulated module
    #[arg(short, long, global = true)]
    quiet: bool,
}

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
    output::start_logging(&options);
    match commands::run(&options, &matches) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            tracing::error!("{}", error::describe(&failure));
            ExitCode::from(error::kind(&failure) as u8)
        }
    }
}
