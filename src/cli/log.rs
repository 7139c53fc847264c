//! The log on standard error.

use std::fmt;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use tracing::field::{Field, Visit};
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::prelude::*;

use super::Options;
use crate::error;

static LEAVES_OUT_TRACES: AtomicBool = AtomicBool::new(false);
static LEAVES_OUT_WARNINGS: AtomicBool = AtomicBool::new(false);

/// Sends the log to standard error, at the level that the options ask for.
pub fn start(options: &Options) {
    let level = match options.verbose {
        0 if options.quiet => LevelFilter::ERROR,
        0 => LevelFilter::INFO,
        1 => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    Plain.with(level).init();
}

/// From now on, logs nothing of what goes to the module, whatever the options ask for.
pub fn leave_out_traces() {
    LEAVES_OUT_TRACES.store(true, Ordering::Relaxed);
}

/// Turns warnings off or on again, for a line of `pipe` that has a `--quiet` of its own.
pub fn leave_out_warnings(is_quiet: bool) {
    LEAVES_OUT_WARNINGS.store(is_quiet, Ordering::Relaxed);
}

/// A subscriber that writes `error: ...` with no time, since the journal adds its own. It keeps no spans:
/// lcdctl has none, and a subscriber that could keep them is slow to start.
struct Plain;

impl Subscriber for Plain {
    fn event(&self, event: &Event<'_>) {
        let prefix = match *event.metadata().level() {
            Level::ERROR => "error: ",
            Level::WARN if LEAVES_OUT_WARNINGS.load(Ordering::Relaxed) => return,
            Level::WARN => "warning: ",
            Level::INFO => "",
            Level::DEBUG => "debug: ",
            Level::TRACE if LEAVES_OUT_TRACES.load(Ordering::Relaxed) => return,
            Level::TRACE => "trace: ",
        };
        let mut message = EventText(String::new());
        event.record(&mut message);
        let _ = io::stderr().write_all(format!("{prefix}{}\n", error::printable(&message.0)).as_bytes());
    }

    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_event()
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

struct EventText(String);

impl Visit for EventText {
    fn record_debug(&mut self, _: &Field, value: &dyn fmt::Debug) {
        self.0 += &format!("{value:?}");
    }
}
