//! What a fetched value is at any moment.
//!
//! A [`History`] holds what matters of a source's reports, and [`History::life`] is the one function that says what
//! the value is. It goes by nothing but that history, the value's keys and the time.
//!
//! With `max_age`, the last good reading stands in while fetches fail, until it runs out. When that is depends on
//! where it came from:
//!
//! | From | Runs out `max_age` after |
//! |---|---|
//! | A command that is run again and again | The first failure since it came. While all goes well, never. |
//! | A stream | It came. |
//! | An ordinary file | The file's last change, and only once a later read has seen no newer one. |

use std::time::{Duration, Instant, SystemTime};

use humantime::format_duration;

use crate::config::status::FetchTiming;
use crate::status::data::{Missing, Reading};
use crate::status::sources::{FileRead, Outcome};

/// The shortest wait before a file that is too old is read again.
const FIRST_RECHECK: Duration = Duration::from_secs(4);

/// What a fetched value is at one moment.
#[derive(Clone, Debug, PartialEq)]
pub enum Life {
    /// Its first fetch is under way.
    Pending,
    Present(Reading),
    Failed(Missing),
}

/// What has come of one source.
#[derive(Default)]
pub struct History {
    /// The last good reading.
    good: Option<(Reading, Origin)>,
    /// Why the last fetch has failed, and when the first did since the good reading.
    failure: Option<(Missing, Instant)>,
    /// What the last read of an ordinary file saw.
    file: Option<FileSighting>,
    /// The reading from before the file was emptied, and when it was. `command >file` empties it as it starts.
    before_emptying: Option<(Reading, FileChange)>,
    /// When the last report came.
    heard_at: Option<Instant>,
}

/// Where a reading came from, which decides how it grows old.
#[derive(Clone, Copy)]
enum Origin {
    Fetch,
    Line(Instant),
    File(FileChange),
}

/// When a file changed: it was so old at that instant. From there its age is counted on the steady clock, since the
/// wall clock may be set.
#[derive(Clone, Copy)]
struct FileChange {
    seen_at: Instant,
    age: Duration,
}

impl FileChange {
    /// When it is `age` old, or else when it was first seen to be older.
    fn reaches(self, age: Duration) -> Instant {
        self.seen_at + age.saturating_sub(self.age)
    }
}

#[derive(Clone, Copy)]
struct FileSighting {
    read_at: Instant,
    modified: SystemTime,
    change: FileChange,
    is_empty: bool,
}

impl History {
    /// What the value is at `now`.
    pub fn life(&self, timing: FetchTiming, now: Instant) -> Life {
        if let Some((reading, _)) = self.while_being_written(timing) {
            return Life::Present(reading.clone());
        }
        let Some((reading, origin)) = &self.good else {
            return self.failure.as_ref().map_or(Life::Pending, |(reason, _)| Life::Failed(reason.clone()));
        };
        let has_run_out = self.runs_out_at(timing).is_some_and(|end| match origin {
            Origin::File(_) => self.has_heard_since(end),
            Origin::Fetch | Origin::Line(_) => now >= end,
        });
        match (&self.failure, timing.max_age) {
            (Some((reason, _)), max_age) if has_run_out || max_age.is_none() => Life::Failed(reason.clone()),
            (None, Some(max_age)) if has_run_out => Life::Failed(too_old(max_age)),
            _ => Life::Present(reading.clone()),
        }
    }

    /// When the good reading is past its `max_age`, if that is in sight.
    fn runs_out_at(&self, timing: FetchTiming) -> Option<Instant> {
        let max_age = timing.max_age?;
        match self.good.as_ref()?.1 {
            Origin::Fetch => self.failure.as_ref().map(|(_, first_at)| *first_at + max_age),
            Origin::Line(came_at) => Some(came_at + max_age),
            Origin::File(change) => Some(change.reaches(max_age)),
        }
    }

    /// The reading from before the file was emptied, and the end of its writer's time, until a read after that end.
    fn while_being_written(&self, timing: FetchTiming) -> Option<(&Reading, Instant)> {
        let (reading, emptying) = self.before_emptying.as_ref()?;
        let end = emptying.reaches(timing.timeout);
        if self.has_heard_since(end) { None } else { Some((reading, end)) }
    }

    fn has_heard_since(&self, time: Instant) -> bool {
        self.heard_at.is_some_and(|heard_at| heard_at >= time)
    }

    /// When time alone changes its life, if that is after `now`.
    pub fn changes_at(&self, timing: FetchTiming, now: Instant) -> Option<Instant> {
        self.runs_out_at(timing).filter(|&end| end > now)
    }

    /// When its file must be read, whatever its `every`.
    pub fn must_be_read_at(&self, timing: FetchTiming) -> Option<Instant> {
        if let Some((_, end)) = self.while_being_written(timing) {
            return Some(end);
        }
        let (Some((_, Origin::File(_))), Some(heard_at)) = (&self.good, self.heard_at) else { return None };
        let end = self.runs_out_at(timing)?;
        if heard_at < end {
            Some(end)
        } else if self.failure.is_none() {
            // A file that is too old is tried again with doubling waits, as a fetch that fails is.
            Some(heard_at + FIRST_RECHECK.max(heard_at - end))
        } else {
            None
        }
    }

    /// Takes in a report that came at `at`.
    pub fn record(&mut self, outcome: Outcome, at: Instant, timing: FetchTiming) {
        match outcome {
            Outcome::Fetched(reading) => {
                self.before_emptying = None;
                self.take(Ok(reading), Origin::Fetch, at);
            }
            Outcome::Line(result) => {
                // The stream has said something newer, so the reading before it is over even if this is of no use.
                if result.is_err() {
                    self.good = None;
                }
                self.take(result, Origin::Line(at), at);
            }
            Outcome::File(read) => self.record_read(read, at, timing),
            Outcome::Failed(reason) => self.take(Err(reason), Origin::Fetch, at),
            Outcome::Skipped => *self = Self::default(),
        }
        self.heard_at = Some(at);
    }

    fn record_read(&mut self, read: FileRead, at: Instant, timing: FetchTiming) {
        let change = match self.file {
            Some(last) if last.modified == read.modified => last.change,
            // It has changed since the last read, so a greater age than that is the fault of some clock.
            Some(last) if last.modified < read.modified && read.age > at - last.read_at => {
                FileChange { seen_at: at, age: Duration::ZERO }
            }
            _ => FileChange { seen_at: at, age: read.age },
        };
        if !read.is_empty {
            self.before_emptying = None;
        } else if self.file.is_some_and(|last| !last.is_empty) {
            if let Life::Present(reading) = self.life(timing, at) {
                self.before_emptying = Some((reading, change));
            }
        }
        self.file =
            Some(FileSighting { read_at: at, modified: read.modified, change, is_empty: read.is_empty });
        self.take(read.result, Origin::File(change), at);
    }

    fn take(&mut self, result: Result<Reading, Missing>, origin: Origin, at: Instant) {
        match result {
            Ok(reading) => {
                // An equal reading is dropped for the one that is held, so that no long document is held twice.
                let held = self.good.take().map(|(held, _)| held).filter(|held| *held == reading);
                self.good = Some((held.unwrap_or(reading), origin));
                self.failure = None;
            }
            Err(reason) => {
                let first_at = self.failure.as_ref().map_or(at, |(_, first_at)| *first_at);
                self.failure = Some((reason, first_at));
            }
        }
    }
}

fn too_old(max_age: Duration) -> Missing {
    Missing::because(format!("nothing new has come for {}, which is its `max_age`", format_duration(max_age)))
}
