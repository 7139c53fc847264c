//! Standard output, and the log on standard error.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::field::Visit;
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;
use unicode_width::UnicodeWidthStr;

use super::Options;
use super::arguments::PROTECTOR;
use crate::error::{self, Kind};

/// A reader that has gone, as `head` does, is no failure.
pub fn write(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(reason) if reason.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// A table whose columns are as wide as their widest cell.
pub fn columns<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|n| rows.iter().map(|row| row[n].width()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let padded: String = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| cell.clone() + &" ".repeat(width + 2 - cell.width()))
            .collect();
        format!("{}\n", padded.trim_end())
    };
    rows.iter().map(line).collect()
}

pub fn terminal_takes_escapes() -> bool {
    std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn colour_is_allowed() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn wants_colour() -> bool {
    io::stdout().is_terminal() && terminal_takes_escapes() && colour_is_allowed()
}

/// Prints help, the version, or what was wrong with the arguments.
pub fn usage(complaint: &clap::Error, explained: Option<anyhow::Error>) -> ExitCode {
    let message = explained
        .map_or_else(|| complaint.to_string(), |mistake| format!("error: {}\n", error::describe(&mistake)));
    let message = error::printable(&message.replace(PROTECTOR, ""));
    if complaint.use_stderr() {
        let _ = io::stderr().write_all(message.as_bytes());
        return ExitCode::from(Kind::Usage as u8);
    }
    write(message).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

pub fn start_logging(options: &Options) {
    let level = match options.verbose {
        0 if options.quiet => LevelFilter::ERROR,
        0 => LevelFilter::INFO,
        1 => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(io::stderr)
        .log_internal_errors(false)
        .event_format(Plain)
        .init();
}

/// `error: ...`, as command-line tools write it. The journal adds its own time.
struct Plain;

impl<S: Subscriber + for<'a> LookupSpan<'a>, N: for<'a> FormatFields<'a> + 'static> FormatEvent<S, N>
    for Plain
{
    fn format_event(
        &self,
        _: &FmtContext<'_, S, N>,
        mut writer: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        let prefix = match *event.metadata().level() {
            Level::ERROR => "error: ",
            Level::WARN => "warning: ",
            Level::INFO => "",
            Level::DEBUG => "debug: ",
            Level::TRACE => "trace: ",
        };
        let mut message = Message(String::new());
        event.record(&mut message);
        writeln!(writer, "{prefix}{}", error::printable(&message.0))
    }
}

struct Message(String);

impl Visit for Message {
    fn record_debug(&mut self, _: &tracing::field::Field, value: &dyn fmt::Debug) {
        self.0 += &format!("{value:?}");
    }
}
