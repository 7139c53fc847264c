//! One source that is fetched, as the supervisor has it.

use std::process::Command;
use std::time::{Duration, Instant};

use humantime::format_duration;

use super::command::Process;
use super::read::{BlockingRead, Contents, HEADER_LIMIT};
use super::schedule::FetchSchedule;
use super::stream::LineStream;
use super::workers::{Parsed, Workers};
use crate::config::status::UserSource;
use crate::error::excerpt;
use crate::status::data::document::Document;
use crate::status::data::{DocumentBudget, DocumentSize, Missing, Reading};
use crate::status::sources::built_in::{Probe, system};
use crate::status::sources::source::Source;
use crate::status::sources::{FileRead, Outcome, Repetition, Report, SourceId, output};

/// What a job is doing. It does one thing at a time, so a fetch that hangs is never joined by a second.
pub enum Stage {
    /// It was not wanted when it was due.
    SetAside,
    /// Its next fetch is not due yet.
    Waiting,
    /// It is due, and has no process yet.
    AwaitingProcess,
    /// A thread reads its file, which nothing can stop.
    Reading,
    /// A command is expected to print its output and end. That may be a helper that reads in a thread's place.
    Running {
        process: Box<Process>,
        began: Instant,
        is_read: bool,
    },
    Streaming(Box<LineStream>),
    /// Its long output is with the parser.
    Parsing,
    /// Its command has been killed. One can hang in the kernel, so the job waits until it is reaped.
    Dying(Box<Process>),
    /// It was to be fetched only once.
    Done,
}

pub enum Method {
    /// A read that may block, and so is done on a worker thread.
    Read(BlockingRead),
    Run(Command),
}

/// What the jobs share.
pub struct Shared {
    pub workers: Workers,
    pub budget: DocumentBudget,
    pub repetition: Repetition,
    /// The reports that have not been posted yet.
    pub reports: Vec<Report>,
}

/// Whether a job has said anything, where no end of a process will make it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Silence {
    /// It has not been asked since it was new or set aside.
    Unasked,
    /// A read, or a stream's first line, is late at this time.
    AllowedUntil(Instant),
    Broken,
}

pub struct Job {
    pub id: SourceId,
    pub source: Source,
    pub stage: Stage,
    pub is_wanted: bool,
    pub schedule: FetchSchedule,
    /// The size of its last good reading.
    pub held: DocumentSize,
    silence: Silence,
    /// Why a stream's last line did not count.
    stray_line: Option<Missing>,
    has_warned_of_a_repeat: bool,
}

impl Job {
    pub fn new(id: SourceId, source: Source, now: Instant) -> Self {
        Self {
            id,
            source,
            stage: Stage::SetAside,
            is_wanted: false,
            schedule: FetchSchedule::starting_at(now),
            held: DocumentSize::default(),
            silence: Silence::Unasked,
            stray_line: None,
            has_warned_of_a_repeat: false,
        }
    }

    /// Goes by the source's keys after a reload. With other times, its next fetch is due at once.
    pub fn reconfigure(&mut self, source: Source, now: Instant) {
        if source.timing() != self.source.timing() && matches!(self.stage, Stage::Waiting) {
            self.schedule.due = now;
        }
        self.source = source;
    }

    /// Sees to it that a report comes soon.
    pub fn hurry(&mut self, shared: &mut Shared, now: Instant) {
        match self.stage {
            Stage::SetAside | Stage::Waiting | Stage::Done => {
                self.schedule.due = now;
                self.stage = Stage::Waiting;
            }
            Stage::Parsing => {}
            // The read under way is late already, and may never end.
            _ if self.silence == Silence::Broken => {
                self.report(Outcome::Failed(self.lateness()), shared, now)
            }
            _ => {}
        }
    }

    /// Does what is due, short of starting a process.
    pub fn advance(&mut self, shared: &mut Shared, now: Instant) {
        self.look_at_process(shared, now);
        if self.late_at().is_some_and(|late_at| now >= late_at) {
            self.report(Outcome::Failed(self.lateness()), shared, now);
        }
        match self.stage {
            Stage::SetAside if self.is_wanted => {
                self.schedule = FetchSchedule::starting_at(now);
                self.begin(shared, now);
            }
            Stage::Waiting if now >= self.schedule.due && self.is_wanted => self.begin(shared, now),
            Stage::Waiting if now >= self.schedule.due => {
                self.report(Outcome::Skipped, shared, now);
                shared.budget.release(&mut self.held);
                self.silence = Silence::Unasked;
                self.stage = Stage::SetAside;
            }
            _ => {}
        }
    }

    /// When its silence is to be reported.
    pub fn late_at(&self) -> Option<Instant> {
        if let Silence::AllowedUntil(late_at) = self.silence { Some(late_at) } else { None }
    }

    /// How the source is fetched. Sampled and computed values have no method, and never get a job.
    pub fn method(&self) -> Option<Method> {
        let run = |words: &[&str], last_argument: &str| {
            let mut command = Command::new(words[0]);
            command.args(&words[1..]).arg(last_argument);
            Some(Method::Run(command))
        };
        let read = |read| Some(Method::Read(read));
        match &self.source {
            Source::BuiltIn { value, argument, .. } => match value.probe {
                Probe::UnitState => run(&system::ASK_UNIT_STATE, argument),
                Probe::Disk => read(BlockingRead::Disk(argument.into())),
                Probe::Text(_) | Probe::Address | Probe::Number(..) | Probe::Rate(..) => None,
            },
            Source::User(user) => match &user.recipe.source {
                UserSource::Command(script) | UserSource::Stream(script) => run(&["/bin/sh", "-c"], script),
                // Reading one byte past the limit shows whether the file is too long.
                UserSource::File(path) => read(BlockingRead::File(path.clone(), self.source.limit() + 1)),
                UserSource::Expression(_) => None,
            },
        }
    }

    fn begin(&mut self, shared: &mut Shared, now: Instant) {
        let allowed = Silence::AllowedUntil(now + self.source.timing().timeout);
        if let Some(Method::Read(read)) = self.method() {
            shared.workers.readers.submit((self.id, read));
            self.silence = allowed;
            self.stage = Stage::Reading;
            return;
        }
        // A stream that has once said something is never late again, also after it has been started anew.
        if self.source.is_stream() && self.silence == Silence::Unasked {
            self.silence = allowed;
        }
        self.stage = Stage::AwaitingProcess;
    }

    fn look_at_process(&mut self, shared: &mut Shared, now: Instant) {
        match &mut self.stage {
            Stage::Running { process, began, is_read } => {
                let (is_read, timeout) = (*is_read, self.source.timing().timeout);
                let limit = self.source.limit() + if is_read { HEADER_LIMIT } else { 0 };
                let printed = match process.result(limit) {
                    Some(printed) => printed,
                    None if now <= *began + timeout => return,
                    None if is_read => Err(self.lateness()),
                    None => Err(ran_too_long(timeout)),
                };
                let former = std::mem::replace(&mut self.stage, Stage::Waiting);
                let as_contents = if is_read { Contents::from_helper } else { Contents::from_command };
                self.take_output(printed.and_then(as_contents), shared, now);
                if let Stage::Running { mut process, .. } = former {
                    process.kill();
                    if !process.is_gone() {
                        self.stage = Stage::Dying(process);
                    }
                }
            }
            Stage::Streaming(stream) => {
                let (news, began) = (stream.look(&self.source, now), stream.began);
                self.stray_line = news.stray_line.or(self.stray_line.take());
                if let Some(line) = news.line {
                    let result = line.and_then(|document| self.admit(document, shared));
                    self.report(Outcome::Line(result), shared, now);
                }
                let Some(end) = news.end else { return };
                if let Err(reason) = end {
                    self.report(Outcome::Failed(reason), shared, now);
                }
                self.schedule.after_stream(now - began, now);
                self.rest(shared);
            }
            Stage::Dying(process) => {
                let is_reaped = process.is_gone();
                if is_reaped {
                    self.rest(shared);
                }
            }
            _ => {}
        }
    }

    /// Takes what a fetch has given, or why it has failed.
    pub fn take_output(&mut self, fetched: Result<Contents, Missing>, shared: &mut Shared, now: Instant) {
        let parsed = match fetched {
            Ok(contents) if contents.bytes.len() > output::LIMIT => {
                shared.workers.parser.submit((self.id, self.source.clone(), contents));
                self.silence = Silence::Broken;
                self.stage = Stage::Parsing;
                return;
            }
            Ok(contents) => Parsed::of(&contents, &self.source),
            Err(reason) => {
                let result = self.source.stand_in_for(&reason).map(Document::from).ok_or(reason);
                Parsed { result, modified: None, is_empty: false }
            }
        };
        self.end_fetch(parsed, shared, now);
    }

    /// Reports a fetch, and sets the time of the next.
    pub fn end_fetch(&mut self, parsed: Parsed, shared: &mut Shared, now: Instant) {
        let result = parsed.result.and_then(|document| self.admit(document, shared));
        self.schedule.after_fetch(self.source.timing().every, result.is_err(), now);
        let outcome = match parsed.modified {
            Some(modified) => {
                let age = modified.elapsed().unwrap_or_default();
                Outcome::File(FileRead { modified, age, is_empty: parsed.is_empty, result })
            }
            None => result.map_or_else(Outcome::Failed, Outcome::Fetched),
        };
        self.report(outcome, shared, now);
        self.rest(shared);
    }

    /// The reading of `document`, if there is room for it beside the others.
    fn admit(&mut self, document: Document, shared: &mut Shared) -> Result<Reading, Missing> {
        shared.budget.exchange(&mut self.held, &document)?;
        if let Some(key) = &document.repeated_key {
            if !self.has_warned_of_a_repeat {
                self.has_warned_of_a_repeat = true;
                let (name, key) = (self.source.name(), excerpt(key));
                tracing::warn!(
                    "{{{name}}} has the key `{key}` more than once, and the last one counts\n\
                     help: for another, pick its part out with `pattern`"
                );
            }
        }
        Ok(document.whole)
    }

    fn rest(&mut self, shared: &Shared) {
        self.stage = if shared.repetition == Repetition::Once { Stage::Done } else { Stage::Waiting };
    }

    fn report(&mut self, outcome: Outcome, shared: &mut Shared, now: Instant) {
        self.silence = Silence::Broken;
        shared.reports.push(Report { source: self.id, at: now, outcome });
    }

    fn lateness(&self) -> Missing {
        let timeout = format_duration(self.source.timing().timeout);
        Missing::because(match &self.stray_line {
            Some(reason) => format!("no line has counted within its `timeout` of {timeout}, since {reason}"),
            None if self.source.is_stream() => {
                format!("it has printed no line within its `timeout` of {timeout}")
            }
            None => format!("it does not answer within its `timeout` of {timeout}"),
        })
    }

    /// Its process, if it has one that has not been killed.
    pub fn process(&self) -> Option<&Process> {
        match &self.stage {
            Stage::Running { process, .. } => Some(process),
            Stage::Streaming(stream) => Some(&stream.process),
            _ => None,
        }
    }
}

fn ran_too_long(timeout: Duration) -> Missing {
    Missing::because(format!("it ran for longer than {}, which is its `timeout`", format_duration(timeout)))
}
