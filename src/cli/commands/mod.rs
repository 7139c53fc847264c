//! The table of commands.

mod announce;
mod backlight;
mod bar;
mod big;
mod buttons;
mod config;
mod define_char;
mod dialog;
mod doctor;
mod follow;
mod helper;
mod hold;
mod manual;
mod marquee;
mod modes;
mod panel;
mod pipe;
mod post;
mod press;
mod print;
mod reset;
mod setup;
mod show;
mod status;

use std::ffi::OsString;

use anyhow::{Context as _, Result};
use clap::{ArgMatches, Args, FromArgMatches};

use super::Options;
use crate::config::ConfigPart;
use crate::error;
use crate::runtime::Context;

const ABOUT: &str =
    "Put text on an HD44780 character LCD. The screen is remembered between calls, and safe to share";
const AFTER_HELP: &str = "\
Rows and columns count from 1, glyph slots from 0. Each command has a --help of its own.
Exit status: 0 done, 1 the device failed, 2 bad arguments or configuration, 3 locked, 4 nothing chosen.

Examples:
  lcdctl print --row 1 Hello && lcdctl print --row 2 World
  lcdctl --sim print --row 1 'No display needed'
  lcdctl setup
  lcdctl doctor";

struct Command {
    name: &'static str,
    describe: fn(clap::Command) -> clap::Command,
    run: HowToRun,
}

/// How to run a command, given its own arguments.
#[derive(Clone, Copy)]
enum HowToRun {
    /// It works on the configured display, and needs these parts of the configuration besides.
    OnDisplay(&'static [ConfigPart], fn(&mut ArgMatches, &mut Context) -> Result<()>),
    /// It loads a configuration in its own way, or needs none.
    WithOptions(fn(&mut ArgMatches, &Options) -> Result<()>),
}

/// Makes a table entry from a name and the type of its arguments. A third argument is either the parts of the
/// configuration that the command uses, or a closure that runs a command which loads its own.
macro_rules! command {
    ($name:expr, $arguments:ty) => {
        command!($name, $arguments, [])
    };
    ($name:expr, $arguments:ty, [$($part:expr),*]) => {
        Command {
            name: $name,
            describe: <$arguments>::augment_args,
            run: HowToRun::OnDisplay(&[$($part),*], |matches, context| {
                <$arguments>::from_arg_matches_mut(matches)?.run(context)
            }),
        }
    };
    ($name:expr, $arguments:ty, $run:expr) => {
        Command {
            name: $name,
            describe: <$arguments>::augment_args,
            run: HowToRun::WithOptions(|matches, options| {
                let run: fn($arguments, &Options) -> Result<()> = $run;
                run(<$arguments>::from_arg_matches_mut(matches)?, options)
            }),
        }
    };
}

/// The commands whose status 0 means that a person has chosen.
const DIALOGS: &[Command] = &[
    command!("menu", dialog::Menu, [ConfigPart::Keys]),
    command!("confirm", dialog::Confirm, [ConfigPart::Keys]),
    command!("number", dialog::NumberCommand, [ConfigPart::Keys]),
    command!("input", dialog::Input, [ConfigPart::Keys]),
];

/// The commands, grouped by job as the help lists them.
static GROUPS: &[(&str, &[Command])] = &[
    (
        "Basics",
        &[
            command!("print", print::Print),
            command!("position", modes::PositionCommand),
            command!("define-char", define_char::DefineChar),
            command!("clear", reset::Clear),
            command!("backlight", backlight::BacklightCommand),
        ],
    ),
    (
        "Setting up",
        &[
            command!("setup", setup::Setup, |setup, options| setup.run(options)),
            command!("doctor", doctor::Doctor, |doctor, options| doctor.run(options.load(ConfigPart::ALL))),
            command!("config", config::ConfigCommand, |config, options| config.run(options)),
            command!("completions", manual::Completions, |completions, _| completions.run(command_line())),
            command!("man", manual::Man, |man, _| man.run(command_line())),
        ],
    ),
    ("Graphics", &[command!("bar", bar::Bar), command!("big", big::Big)]),
    (
        "Running on",
        &[
            command!("status", status::Status, |status, options| status.run(options)),
            command!("post", post::PostCommand),
            command!("follow", follow::Follow),
            command!("pipe", pipe::Pipe, |pipe, options| pipe.run(options)),
            command!("marquee", marquee::Marquee),
            command!("hold", hold::Hold, [ConfigPart::Keys]),
            command!("announce", announce::Announce, [ConfigPart::Announce]),
        ],
    ),
    ("Dialogs", DIALOGS),
    (
        "Keys",
        &[
            command!("buttons", buttons::Buttons, [ConfigPart::Keys]),
            command!("press", press::Press, [ConfigPart::Keys]),
            command!("panel", panel::Panel, |panel, options| panel.run(options)),
        ],
    ),
    (
        "The controller's modes",
        &[
            command!("home", modes::HomeCommand),
            command!("display", modes::DisplayCommand),
            command!("cursor", modes::Cursor),
            command!("shift", modes::Shift),
            command!("entry", modes::EntryCommand),
        ],
    ),
    (
        "Looking and mending",
        &[
            command!("show", show::Show),
            command!("read", show::Read),
            command!("refresh", reset::Refresh),
            command!("init", reset::Init),
        ],
    ),
];

/// The commands that `pipe` takes: those that edit or show the screen, and return at once.
const PIPED: [&str; 18] = [
    "print",
    "position",
    "define-char",
    "clear",
    "backlight",
    "bar",
    "big",
    "post",
    "announce",
    "home",
    "display",
    "cursor",
    "shift",
    "entry",
    "show",
    "read",
    "refresh",
    "init",
];

/// The hidden command that lcdctl runs for itself.
static HELPER: Command =
    command!(crate::ipc::helper::COMMAND, helper::HelperCommand, |helper, _| helper.run());

pub fn is_dialog(name: &str) -> bool {
    DIALOGS.iter().any(|command| command.name == name)
}

fn listed() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, commands)| *commands)
}

fn command_line_of(commands: &mut dyn Iterator<Item = &Command>) -> clap::Command {
    Options::augment_args(clap::Command::new("lcdctl"))
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(AFTER_HELP)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(commands.map(|command| (command.describe)(clap::Command::new(command.name))))
}

/// The whole command line, with its commands grouped in the help.
pub fn command_line() -> clap::Command {
    let root = command_line_of(&mut listed());
    let mut template = "{about}\n\n{usage-heading} {usage}\n".to_owned();
    for (job, commands) in GROUPS {
        template += &format!("\n{job}:\n");
        for command in commands.iter().filter_map(|command| root.find_subcommand(command.name)) {
            template += &format!("  {:<13}{}\n", command.get_name(), command.get_about().unwrap_or_default());
        }
    }
    root.help_template(template + "\nOptions:\n{options}{after-help}")
}

/// Parses the arguments. Describing every command to clap would take a fifth of a short call, so at first
/// only those that the arguments mention are described. Help and errors come from the whole command line.
pub fn parse(arguments: &[OsString]) -> clap::error::Result<(Options, ArgMatches)> {
    let is_mentioned = |command: &&Command| arguments.iter().any(|argument| argument == command.name);
    let mut matches = command_line_of(&mut listed().chain([&HELPER]).filter(is_mentioned))
        .try_get_matches_from(arguments)
        .or_else(|_| command_line().try_get_matches_from(arguments))?;
    Ok((Options::from_arg_matches_mut(&mut matches)?, matches))
}

/// The command that was parsed, and its own arguments.
fn chosen(mut matches: ArgMatches) -> Result<(&'static Command, ArgMatches)> {
    let (name, matches) = matches.remove_subcommand().context("no command was given")?;
    let command =
        listed().chain([&HELPER]).find(|command| command.name == name).context("no such command")?;
    Ok((command, matches))
}

/// Runs the command that was parsed.
pub fn run(options: &Options, matches: ArgMatches) -> Result<()> {
    let (command, mut matches) = chosen(matches)?;
    match command.run {
        HowToRun::OnDisplay(needed, run) => run(&mut matches, &mut options.load(needed)?),
        HowToRun::WithOptions(run) => run(&mut matches, options),
    }
}

/// Runs the command that was parsed from a line of `pipe`, on the pipe's display.
fn run_in_pipe(matches: ArgMatches, context: &mut Context) -> Result<()> {
    let (command, mut matches) = chosen(matches)?;
    match command.run {
        HowToRun::OnDisplay(_, run) if PIPED.contains(&command.name) => run(&mut matches, context),
        _ => Err(error::usage(
            format!("`pipe` cannot run `{}`", command.name),
            format!("run it as a process of its own; `pipe` takes {}", PIPED.join(", ")),
        )),
    }
}
