//! Running one line of `pipe`, and its answer. The answer's keys are a promise: add, but never rename or remove.

use std::ffi::OsString;

use anyhow::{Result, ensure};
use serde::Serialize;

use crate::cli::arguments::{self, TEXT_MARK};
use crate::cli::{Options, argument_errors, commands, log, output};
use crate::error::{self, excerpt, printable};
use crate::ipc::USUAL_LOCK_WAIT;
use crate::runtime::Context;

const LINE_CURE: &str = r#"give one command's arguments on each line, all in quotes, as in ["print", "--row", "1", "--", "Hello"]"#;

/// What a call of its own would have given: its exit status, its output, and its error's cause and cure.
#[derive(Default, Serialize)]
pub struct PipeAnswer {
    status: u8,
    #[serde(skip_serializing_if = "String::is_empty")]
    output: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<String>,
}

impl PipeAnswer {
    pub fn success(output: String) -> Self {
        Self { output, ..Self::default() }
    }

    pub fn failure(fault: &anyhow::Error) -> Self {
        Self {
            status: error::kind(fault).exit_status(),
            output: String::new(),
            error: Some(printable(&format!("{fault:#}"))),
            help: error::cure(fault).map(printable),
        }
    }

    pub fn write(&self) -> Result<()> {
        output::write(serde_json::to_string(self)? + "\n")
    }
}

/// Runs the command in `line`, and returns its output. `own` are the options that `pipe` itself was given.
pub fn run_line(line: &str, own: &Options, context: &mut Context) -> Result<String> {
    let arguments = arguments_in(line)?;
    let (options, matches) = match commands::parse(&arguments) {
        Ok(parsed) => parsed,
        Err(parse_error) => return help_or_mistake(&parse_error, &arguments),
    };
    if options.config.is_some() && options.config != own.config || options.sim && !own.sim {
        let cure = "give `--config` and `--sim` to `pipe` itself, and start one `pipe` for each display";
        return Err(error::usage("a line of `pipe` cannot name another configuration", cure));
    }
    log::leave_out_warnings(options.quiet);
    arguments::warn_of_months(&matches);
    context.piped_output = Some(String::new());
    let result = commands::run_in_pipe(matches, context);
    let output = context.piped_output.take().unwrap_or_default();
    log::leave_out_warnings(false);
    // `announce` shortens this for itself.
    context.display.lock_wait = USUAL_LOCK_WAIT;
    result.map(|()| output)
}

/// The whole command line that `line` stands for.
fn arguments_in(line: &str) -> Result<Vec<OsString>> {
    let words: Vec<String> = serde_json::from_str(line).map_err(|_| {
        error::usage(format!("the line is no JSON array of texts: `{}`", excerpt(line.trim())), LINE_CURE)
    })?;
    ensure!(!words.is_empty(), error::usage("the line names no command", LINE_CURE));
    // A real argument cannot hold a NUL, which is why that can be the mark.
    let words = words.iter().map(|word| word.replace(TEXT_MARK, "").into());
    Ok(arguments::mark_text_with_hyphens(std::iter::once("lcdctl".into()).chain(words)).collect())
}

/// The help that the `arguments` have asked for, or else what is wrong with them.
fn help_or_mistake(parse_error: &clap::Error, arguments: &[OsString]) -> Result<String> {
    if let Some(mistake) = argument_errors::explain(parse_error, &commands::command_line(), arguments) {
        return Err(mistake);
    }
    let message = parse_error.to_string().replace(TEXT_MARK, "");
    if !parse_error.use_stderr() {
        return Ok(message);
    }
    let (cause, cure) = message.split_once("\n\n").unwrap_or((&message, LINE_CURE));
    Err(error::usage(cause.trim_start_matches("error: "), cure.trim()))
}
