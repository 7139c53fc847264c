//! The messages between the service and the sources.

use std::collections::BTreeSet;
use std::time::{Duration, Instant, SystemTime};

use super::source::Source;
use crate::status::data::{Missing, Reading};

/// Identifies a source, also across reloads that leave its recipe unchanged. No ID is reused, so a late report from
/// before a reload is never taken for another source's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceId(pub u64);

/// How often a command is run, or a file is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repetition {
    Once,
    WheneverDue,
}

/// What the service asks of the sources.
pub enum Order {
    /// Replaces the set of sources. A source whose ID is still listed runs on undisturbed, and the others are stopped.
    Use { sources: Vec<(SourceId, Source)>, interval: Duration },
    /// Only these sources are read from now on. A stream that is already running continues regardless.
    Want(BTreeSet<SourceId>),
    /// Reads this file now, ahead of its schedule. A report follows, even if the read hangs.
    ReadNow(SourceId),
}

/// One result from a source, and when it came.
#[derive(Clone, Debug)]
pub struct Report {
    pub source: SourceId,
    pub at: Instant,
    pub outcome: FetchOutcome,
}

#[derive(Clone, Debug)]
pub enum FetchOutcome {
    /// A reading with no modification time, as from a command, a built-in value or a file in `/proc`.
    Fetched(Reading),
    /// A stream has printed a line that counts. The line may still be an error, such as words that cannot be scaled.
    Line(Result<Reading, Missing>),
    /// An ordinary file has been read.
    File(FileRead),
    /// A fetch has failed or timed out, or a stream has ended with an error.
    Failed(Missing),
    /// The source was not read, because nothing wants its value.
    Skipped,
}

/// One read of an ordinary file.
#[derive(Clone, Debug)]
pub struct FileRead {
    /// The file's modification time.
    pub modified: SystemTime,
    /// The time since `modified` by the wall clock, or zero if `modified` is in the future.
    pub age: Duration,
    /// The file had no bytes at all, not even a blank line.
    pub is_empty: bool,
    pub result: Result<Reading, Missing>,
}
