//! Cures for the command line's commonest mistakes, where clap's own would mislead.

use std::ffi::OsString;

use clap::error::{ContextKind, ErrorKind};

use super::arguments::TEXT_MARK;
use super::commands::is_dialog;
use crate::error::{self, excerpt};

/// Commands and options that lose what is on the screen. They are suggested only for a plain typing mistake.
const DESTRUCTIVE: [&str; 3] = ["clear", "init", "remove"];

/// The error for a dialog that was asked for help beside other arguments. `confirm Run shutdown -h now` must
/// not pass for a Yes.
fn help_in_a_dialog(name: &str, arguments: &[OsString]) -> Option<anyhow::Error> {
    let own = &arguments[arguments.iter().position(|argument| argument == name)? + 1..];
    if !is_dialog(name)
        || own.iter().all(|argument| argument == "-h" || argument == "--help") && own.len() <= 1
    {
        return None;
    }
    let cure = format!(
        "if it is text, put `--` before the text and after every option; for help, run `lcdctl {name} --help` alone"
    );
    Some(error::usage(
        format!("`{name}` was given `-h` or `--help` beside other arguments, and asked nothing"),
        cure,
    ))
}

/// The error to report for a command line that did not parse. `None` means that clap's own words will do.
pub fn explain(
    parse_error: &clap::Error,
    root: &clap::Command,
    arguments: &[OsString],
) -> Option<anyhow::Error> {
    let mut words = arguments.iter().skip(1);
    let mut command = root;
    while let Some(inner) = words.find_map(|word| command.find_subcommand(word)) {
        command = inner;
    }
    let help = match command.get_name() {
        name if name == root.get_name() => "`lcdctl --help`".to_owned(),
        _ if root.find_subcommand(command.get_name()).is_none() => {
            format!("`lcdctl config {} --help`", command.get_name())
        }
        name => format!("`lcdctl {name} --help`"),
    };
    match parse_error.kind() {
        ErrorKind::DisplayHelp => help_in_a_dialog(command.get_name(), arguments),
        ErrorKind::InvalidSubcommand => {
            let word = parse_error.get(ContextKind::InvalidSubcommand)?.to_string().replace(TEXT_MARK, "");
            let known: Vec<&str> = command
                .get_subcommands()
                .filter(|each| !each.is_hide_set())
                .map(clap::Command::get_name)
                .collect();
            let cure = harmless_nearest(&word, &known)
                .map_or(format!("{help} lists the commands"), |name| format!("did you mean `{name}`?"));
            Some(error::usage(format!("there is no command `{}`", excerpt(&word)), cure))
        }
        ErrorKind::UnknownArgument => {
            let word = parse_error.get(ContextKind::InvalidArg)?.to_string();
            let name = word.strip_prefix('-')?.trim_start_matches('-');
            let known: Vec<&str> =
                command.get_arguments().chain(root.get_arguments()).filter_map(clap::Arg::get_long).collect();
            let takes_text = command.get_positionals().any(|argument| argument.get_id() == "text");
            let cure = match harmless_nearest(name, &known) {
                Some(option) => format!("a similar argument exists: '--{option}'"),
                None if takes_text => format!(
                    "{help} lists the options; if it is text, put `--` before the text and after every option"
                ),
                None => format!("{help} lists the options"),
            };
            Some(error::usage(format!("there is no option `{}`", excerpt(&word)), cure))
        }
        _ => None,
    }
}

fn harmless_nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let is_surely_meant = |found: &str| word.len() > 3 && strsim::damerau_levenshtein(word, found) == 1;
    error::nearest(word, known).filter(|found| !DESTRUCTIVE.contains(found) || is_surely_meant(found))
}
