//! What the service and the sources say to each other.

use std::collections::BTreeSet;
use std::time::{Duration, Instant, SystemTime};

use super::source::Source;
use crate::status::data::{Missing, Reading};

/// Names a source for as long as the same thing is read, also across reloads. No ID is given out twice, so a late
/// report from before a reload is never taken for another source's.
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
    /// These are all the sources from now on. One that keeps its ID goes on undisturbed, and any other is stopped.
    Use { sources: Vec<(SourceId, Source)>, interval: Duration },
    /// Only these are read from now on. A stream that is running goes on in any case.
    Want(BTreeSet<SourceId>),
    /// This file is to be read before it is due. A report follows, even if the read hangs.
    ReadNow(SourceId),
}

/// What has come of a source, and when.
#[derive(Clone, Debug)]
pub struct Report {
    pub source: SourceId,
    pub at: Instant,
    pub outcome: Outcome,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    /// A command has printed this, or the kernel has given it.
    Fetched(Reading),
    /// A stream has printed a line that counts. It may be of no use, such as words that cannot be scaled.
    Line(Result<Reading, Missing>),
    /// An ordinary file has been read.
    File(FileRead),
    /// A fetch has failed or is past its `timeout`, or a stream has ended badly.
    Failed(Missing),
    /// It was due, and was left alone because nothing wanted it.
    Skipped,
}

/// One read of an ordinary file.
#[derive(Clone, Debug)]
pub struct FileRead {
    /// The time of its last change, on the wall clock.
    pub modified: SystemTime,
    /// How long ago the wall clock says that was. It is zero for a time in the future.
    pub age: Duration,
    /// It had no bytes at all.
    pub is_empty: bool,
    pub result: Result<Reading, Missing>,
}
