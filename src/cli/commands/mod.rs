//! The table of commands.

mod backlight;
mod buttons;
mod config;
mod cover;
mod define_char;
mod dialog;
mod doctor;
mod follow;
mod graphics;
mod hold;
mod manual;
mod marquee;
mod modes;
mod print;
mod read_buttons;
mod reset;
mod show;
mod status;

use std::ffi::OsString;

use anyhow::{Context as _, Result};
use clap::{ArgMatches, Args, FromArgMatches};

use super::repeat::READER_COMMAND;
use super::{Context, Options};

const ABOUT: &str =
    "Put text on an HD44780 character LCD. The screen is remembered between calls, and safe to share";
const AFTER_HELP: &str = "\
Rows and columns count from 1, glyph slots from 0.
Exit status: 0 done, 1 the device failed, 2 bad arguments or configuration, 3 locked, 4 nothing chosen.

Examples:
  lcdctl --sim print --row 1 Hello
  lcdctl config example
  lcdctl doctor";

struct Command {
    name: &'static str,
    describe: fn(clap::Command) -> clap::Command,
    run: fn(&ArgMatches, &Options) -> Result<()>,
}

/// A name, the type of its arguments, and how to run it if not with a loaded [`Context`].
macro_rules! command {
    ($name:expr, $arguments:ty) => {
        command!($name, $arguments, |arguments, options| arguments.run(Context::load(options)?))
    };
    ($name:expr, $arguments:ty, $run:expr) => {
        Command {
            name: $name,
            describe: <$arguments>::augment_args,
            run: |matches, options| {
                let run: fn($arguments, &Options) -> Result<()> = $run;
                run(<$arguments>::from_arg_matches(matches)?, options)
            },
        }
    };
}

static COMMANDS: &[Command] = &[
    command!("print", print::Print),
    command!("position", modes::Position),
    command!("define-char", define_char::DefineChar),
    command!("clear", reset::Clear),
    command!("backlight", backlight::Backlight),
    command!("bar", graphics::Bar),
    command!("big", graphics::Big),
    command!("show", show::Show),
    command!("marquee", marquee::Marquee),
    command!("follow", follow::Follow),
    command!("status", status::Status),
    command!("hold", hold::Hold),
    command!("menu", dialog::Menu),
    command!("confirm", dialog::Confirm),
    command!("buttons", buttons::Buttons),
    command!("press", buttons::Press),
    command!("home", modes::Home),
    command!("display", modes::Display),
    command!("cursor", modes::Cursor),
    command!("shift", modes::Shift),
    command!("entry", modes::Entry),
    command!("read", show::Read),
    command!("init", reset::Init),
    command!("refresh", reset::Refresh),
    command!("doctor", doctor::Doctor, |doctor, options| doctor.run(Context::load(options))),
    command!("config", config::ConfigCommand, |config, options| config.run(options)),
    command!("completions", manual::Completions, |completions, _| completions.run(command_line())),
    command!("man", manual::Man, |man, _| man.run(command_line())),
    command!(READER_COMMAND, read_buttons::ReadButtons, |reader, _| reader.run()),
];

fn command_line_with(included: impl Fn(&str) -> bool) -> clap::Command {
    let commands = COMMANDS.iter().filter(|command| included(command.name));
    Options::augment_args(clap::Command::new("lcdctl"))
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(AFTER_HELP)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(commands.map(|command| (command.describe)(clap::Command::new(command.name))))
}

pub fn command_line() -> clap::Command {
    command_line_with(|_| true)
}

/// Describing every command to clap would take a fifth of a short call, so only those that the
/// arguments mention are tried first. Help and complaints come from the whole command line.
pub fn parse(arguments: &[OsString]) -> clap::error::Result<(Options, ArgMatches)> {
    let matches = command_line_with(|name| arguments.iter().any(|argument| argument == name))
        .try_get_matches_from(arguments)
        .or_else(|_| command_line().try_get_matches_from(arguments))?;
    Ok((Options::from_arg_matches(&matches)?, matches))
}

pub fn run(options: &Options, matches: &ArgMatches) -> Result<()> {
    let chosen = matches
        .subcommand()
        .and_then(|(name, matches)| Some((COMMANDS.iter().find(|command| command.name == name)?, matches)));
    let (command, matches) = chosen.context("no command was given")?;
    (command.run)(matches, options)
}
