//! Decides whether a fetched value is pending, present or failed.
//!
//! A [`History`] summarises a source's reports. [`History::state`] alone derives the value's state, from nothing but
//! that history, the value's timing settings and the time.
//!
//! With `max_age`, the last good reading stays present while fetches fail, until it expires:
//!
//! | Source | The reading expires `max_age` after |
//! |---|---|
//! | A command that is run repeatedly | The first failure since the reading. While fetches succeed, it never expires. |
//! | A stream | The line arrived. |
//! | An ordinary file | The file's last change, but only once a later read has found no newer change. Emptying a file that has had content is no change. |

use std::time::{Duration, Instant, SystemTime};

use humantime::format_duration;

use crate::config::status::FetchTiming;
use crate::status::data::{Missing, Reading};
use crate::status::sources::{FetchOutcome, FileRead};

/// The shortest backoff before a stale file is read again.
const FIRST_RECHECK: Duration = Duration::from_secs(4);

/// The state of a fetched value at one moment.
#[derive(Clone, Debug, PartialEq)]
pub enum FetchState {
    /// The first fetch is under way.
    Pending,
    /// The last good reading, which may outlast a failed fetch.
    Present(Reading),
    Failed(Missing),
}

#[derive(Default)]
pub struct History {
    /// The last good reading.
    good: Option<(Reading, ReadingOrigin)>,
    /// Why the last fetch failed, and the time of the first failure since the good reading.
    failure: Option<(Missing, Instant)>,
    file: Option<LastFileRead>,
    reported_at: Option<Instant>,
}

/// Where a reading came from, which decides when it expires.
#[derive(Clone, Copy)]
enum ReadingOrigin {
    Fetch,
    Line(Instant),
    File(FileChange),
}

/// The time of a file's change, as its `age` at `seen_at`. Further ageing is measured on the monotonic clock, because
/// the wall clock may be set.
#[derive(Clone, Copy)]
struct FileChange {
    seen_at: Instant,
    age: Duration,
}

impl FileChange {
    /// The instant at which the change is `age` old, or `seen_at` if it was already older then.
    fn reaches(self, age: Duration) -> Instant {
        self.seen_at + age.saturating_sub(self.age)
    }
}

#[derive(Clone, Copy)]
struct LastFileRead {
    read_at: Instant,
    modified: SystemTime,
    change: FileChange,
    /// The last change that left content in the file.
    filled: Option<FileChange>,
}

impl History {
    pub fn state(&self, timing: FetchTiming, now: Instant) -> FetchState {
        let Some((reading, origin)) = &self.good else {
            return self
                .failure
                .as_ref()
                .map_or(FetchState::Pending, |(reason, _)| FetchState::Failed(reason.clone()));
        };
        let has_expired = self.expires_at(timing).is_some_and(|end| match origin {
            ReadingOrigin::File(_) => self.has_report_since(end),
            ReadingOrigin::Fetch | ReadingOrigin::Line(_) => now >= end,
        });
        match (&self.failure, timing.max_age) {
            (Some((reason, _)), max_age) if has_expired || max_age.is_none() => {
                FetchState::Failed(reason.clone())
            }
            (None, Some(max_age)) if has_expired => FetchState::Failed(too_old(max_age)),
            _ => FetchState::Present(reading.clone()),
        }
    }

    /// When the good reading expires. `None` without `max_age`, or while a command's fetches succeed.
    fn expires_at(&self, timing: FetchTiming) -> Option<Instant> {
        let max_age = timing.max_age?;
        match self.good.as_ref()?.1 {
            ReadingOrigin::Fetch => self.failure.as_ref().map(|(_, first_at)| *first_at + max_age),
            ReadingOrigin::Line(came_at) => Some(came_at + max_age),
            ReadingOrigin::File(change) => Some(change.reaches(max_age)),
        }
    }

    fn has_report_since(&self, time: Instant) -> bool {
        self.reported_at.is_some_and(|reported_at| reported_at >= time)
    }

    /// When the state may next change without a report, if that is after `now`.
    pub fn changes_at(&self, timing: FetchTiming, now: Instant) -> Option<Instant> {
        self.expires_at(timing).filter(|&end| end > now)
    }

    /// When the file must be read ahead of its `every`, to find out whether it is stale.
    pub fn must_be_read_at(&self, timing: FetchTiming) -> Option<Instant> {
        let Some((_, ReadingOrigin::File(_))) = self.good else { return None };
        let (end, reported_at) = (self.expires_at(timing)?, self.reported_at?);
        if reported_at < end {
            Some(end)
        } else if self.failure.is_none() {
            // A stale file is retried with exponential backoff, as a failed fetch is.
            Some(reported_at + FIRST_RECHECK.max(reported_at - end))
        } else {
            None
        }
    }

    pub fn record(&mut self, outcome: FetchOutcome, at: Instant) {
        match outcome {
            FetchOutcome::Fetched(reading) => self.record_result(Ok(reading), ReadingOrigin::Fetch, at),
            FetchOutcome::Line(result) => {
                // Even an unusable line supersedes the previous reading, so `max_age` must not keep that reading.
                if result.is_err() {
                    self.good = None;
                }
                self.record_result(result, ReadingOrigin::Line(at), at);
            }
            FetchOutcome::File(read) => self.record_read(read, at),
            FetchOutcome::Failed(reason) => self.record_result(Err(reason), ReadingOrigin::Fetch, at),
            FetchOutcome::Skipped => *self = Self::default(),
        }
        self.reported_at = Some(at);
    }

    fn record_read(&mut self, read: FileRead, at: Instant) {
        let change = match self.file {
            Some(last) if last.modified == read.modified => last.change,
            // The file has changed since the last read, yet seems older than that read. That is clock skew, so use 0.
            Some(last) if last.modified < read.modified && read.age > at - last.read_at => {
                FileChange { seen_at: at, age: Duration::ZERO }
            }
            _ => FileChange { seen_at: at, age: read.age },
        };
        // A dead sensor in `sensor >file` goes on emptying the file, and that is no sign of life.
        let filled = if read.is_empty { self.file.and_then(|last| last.filled) } else { Some(change) };
        self.file = Some(LastFileRead { read_at: at, modified: read.modified, change, filled });
        self.record_result(read.result, ReadingOrigin::File(filled.unwrap_or(change)), at);
    }

    fn record_result(&mut self, result: Result<Reading, Missing>, origin: ReadingOrigin, at: Instant) {
        match result {
            Ok(reading) => {
                // If the reading is unchanged, keep the old copy, which the store shares, so that a long document is
                // held only once.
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
