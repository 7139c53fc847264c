//! Arguments to an edit or a loop. Each command, or family of them, has a file.

mod arguments;
mod backlight;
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
mod modes;
mod output;
mod print;
mod repeat;
mod reset;
mod show;
mod status;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::FalseyValueParser;
use clap::{ArgAction, Parser, Subcommand};

use self::context::Context;
use crate::error;

/// Put text on an HD44780 character LCD. The screen is remembered between calls, and safe to share.
#[derive(Parser)]
#[command(
    name = "lcdctl",
    version,
    after_help = "\
Rows and columns count from 1, glyph slots from 0.
Exit status: 0 done, 1 the device failed, 2 bad arguments or configuration, 3 locked.

Examples:
  lcdctl --sim print --row 1 Hello
  lcdctl config example
  lcdctl doctor"
)]
struct Cli {
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: Command,
}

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

#[derive(Subcommand)]
enum Command {
    Print(print::Print),
    Position(modes::Position),
    DefineChar(define_char::DefineChar),
    Clear(reset::Clear),
    Backlight(backlight::Backlight),
    Bar(graphics::Bar),
    Big(graphics::Big),
    Show(show::Show),
    Marquee(marquee::Marquee),
    Follow(follow::Follow),
    Status(status::Status),
    Hold(hold::Hold),
    Home(modes::Home),
    Display(modes::Display),
    Cursor(modes::Cursor),
    Shift(modes::Shift),
    Entry(modes::Entry),
    Read(show::Read),
    Init(reset::Init),
    Refresh(reset::Refresh),
    Doctor(doctor::Doctor),
    Config(config::ConfigCommand),
    Completions(manual::Completions),
    Man(manual::Man),
}

pub fn main() -> ExitCode {
    let cli = match Cli::try_parse_from(arguments::protect_hyphens(std::env::args_os())) {
        Ok(cli) => cli,
        Err(complaint) => return output::usage(&complaint),
    };
    output::start_logging(&cli.options);
    match run(cli) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            tracing::error!("{}", error::describe(&failure));
            ExitCode::from(error::kind(&failure) as u8)
        }
    }
}

fn run(Cli { options, command }: Cli) -> Result<()> {
    let context = || Context::load(&options);
    match command {
        Command::Print(command) => command.run(context()?),
        Command::Position(command) => command.run(context()?),
        Command::DefineChar(command) => command.run(context()?),
        Command::Clear(command) => command.run(context()?),
        Command::Backlight(command) => command.run(context()?),
        Command::Bar(command) => command.run(context()?),
        Command::Big(command) => command.run(context()?),
        Command::Show(command) => command.run(context()?),
        Command::Marquee(command) => command.run(context()?),
        Command::Follow(command) => command.run(context()?),
        Command::Status(command) => command.run(context()?),
        Command::Hold(command) => command.run(context()?),
        Command::Home(command) => command.run(context()?),
        Command::Display(command) => command.run(context()?),
        Command::Cursor(command) => command.run(context()?),
        Command::Shift(command) => command.run(context()?),
        Command::Entry(command) => command.run(context()?),
        Command::Read(command) => command.run(context()?),
        Command::Init(command) => command.run(context()?),
        Command::Refresh(command) => command.run(context()?),
        Command::Doctor(command) => command.run(context()),
        Command::Config(command) => command.run(&options),
        Command::Completions(command) => command.run(),
        Command::Man(command) => command.run(),
    }
}
