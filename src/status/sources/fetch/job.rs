//! The state machine that fetches one source, and reports each result.

use std::process::Command;
use std::time::{Duration, Instant};

use humantime::format_duration;

use super::command::Process;
use super::read::{BlockingRead, FetchedBytes, HEADER_LIMIT};
use super::schedule::FetchSchedule;
use super::stream::LineStream;
use super::workers::{ParsedOutput, Workers};
use super::writer::{READ_AGAIN_AFTER, WriterWait};
use crate::config::status::UserSource;
use crate::error::excerpt;
use crate::status::data::document::Document;
use crate::status::data::{DocumentBudget, DocumentSize, Missing, Reading};
use crate::status::sources::built_in::{ReadMethod, system};
use crate::status::sources::source::Source;
use crate::status::sources::{FetchOutcome, FileRead, Repetition, Report, SourceId, output};

/// What a job is doing. A job runs one fetch at a time, so fetches that hang cannot pile up.
pub enum JobState {
    /// The job is new, or no page wanted the value when a fetch was due. It starts as soon as one does.
    Unwanted,
    /// The next fetch is not due yet.
    Waiting,
    /// A fetch is due, and the supervisor has yet to start its process.
    AwaitingProcess,
    /// A blocking read is queued or running on a worker thread, and cannot be cancelled.
    Reading,
    /// A command that prints its output and exits. If `is_helper`, it does a read for which no thread was free.
    Running {
        process: Box<Process>,
        began: Instant,
        is_helper: bool,
    },
    Streaming(Box<LineStream>),
    /// The output was long, so the parser thread has it.
    Parsing,
    /// The command has been killed. It may hang in the kernel, so no new fetch starts until it is reaped.
    Dying(Box<Process>),
    /// The single fetch of [`Repetition::Once`] is over.
    Done,
}

pub enum FetchMethod {
    /// A read that may block, and so is done on a worker thread.
    Read(BlockingRead),
    Run(Command),
}

/// The resources that all jobs share.
pub struct JobContext {
    pub workers: Workers,
    pub budget: DocumentBudget,
    pub repetition: Repetition,
    /// The reports that the supervisor has yet to put in the mailbox.
    pub reports: Vec<Report>,
}

/// The timeout for a threaded read or a stream's first line. Neither is stopped when late; the job only reports it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ReportDeadline {
    /// No deadline has been set since the job was last [`JobState::Unwanted`].
    NotSet,
    At(Instant),
    /// The job has reported, if only a timeout, or has received output that is still being parsed.
    Cleared,
}

pub struct Job {
    pub id: SourceId,
    pub source: Source,
    pub state: JobState,
    pub is_wanted: bool,
    pub schedule: FetchSchedule,
    /// The share of the budget that the last good reading takes.
    pub document_size: DocumentSize,
    deadline: ReportDeadline,
    /// Why a recent line of the stream did not match or parse. The timeout's message includes this.
    stray_line: Option<Missing>,
    writer: WriterWait,
    has_warned_of_a_repeat: bool,
    has_warned_of_silence: bool,
}

impl Job {
    pub fn new(id: SourceId, source: Source, now: Instant) -> Self {
        Self {
            id,
            source,
            state: JobState::Unwanted,
            is_wanted: false,
            schedule: FetchSchedule::starting_at(now),
            document_size: DocumentSize::default(),
            deadline: ReportDeadline::NotSet,
            stray_line: None,
            writer: WriterWait::default(),
            has_warned_of_a_repeat: false,
            has_warned_of_silence: false,
        }
    }

    /// Adopts the source's settings after a reload. If its timing has changed, a waiting job is due at once.
    pub fn reconfigure(&mut self, source: Source, now: Instant) {
        if source.timing() != self.source.timing() && matches!(self.state, JobState::Waiting) {
            self.schedule.due = now;
        }
        self.source = source;
    }

    /// Makes sure that a report comes soon, by starting a fetch unless one is under way.
    pub fn request_report(&mut self, context: &mut JobContext, now: Instant) {
        self.writer.hurry(now);
        match self.state {
            JobState::Unwanted | JobState::Waiting | JobState::Done => {
                self.schedule.due = now;
                self.state = JobState::Waiting;
            }
            JobState::Parsing => {}
            // The current read has already timed out and may never return, so report the timeout again.
            _ if self.deadline == ReportDeadline::Cleared => {
                self.report(FetchOutcome::Failed(self.timeout_reason()), context, now)
            }
            _ => {}
        }
    }

    /// Does whatever is due, except to start a process: the supervisor does that, to limit their number.
    pub fn advance(&mut self, context: &mut JobContext, now: Instant) {
        self.poll_process(context, now);
        if self.deadline().is_some_and(|deadline| now >= deadline) {
            self.report(FetchOutcome::Failed(self.timeout_reason()), context, now);
        }
        match self.state {
            JobState::Unwanted if self.is_wanted => {
                self.schedule = FetchSchedule::starting_at(now);
                self.begin(context, now);
            }
            JobState::Waiting if now >= self.schedule.due && self.is_wanted => self.begin(context, now),
            JobState::Waiting if now >= self.schedule.due => {
                self.report(FetchOutcome::Skipped, context, now);
                context.budget.release(&mut self.document_size);
                self.deadline = ReportDeadline::NotSet;
                self.writer = WriterWait::default();
                self.state = JobState::Unwanted;
            }
            _ => {}
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        if let ReportDeadline::At(deadline) = self.deadline { Some(deadline) } else { None }
    }

    /// How the source is fetched. Sampled and computed values have no method, and never get a job.
    pub fn method(&self) -> Option<FetchMethod> {
        let run = |words: &[&str], last_argument: &str| {
            let mut command = Command::new(words[0]);
            command.args(&words[1..]).arg(last_argument);
            Some(FetchMethod::Run(command))
        };
        let read = |read| Some(FetchMethod::Read(read));
        match &self.source {
            Source::BuiltIn { value, argument, .. } => match value.method {
                ReadMethod::UnitState => run(&system::ASK_UNIT_STATE, argument),
                ReadMethod::Disk => read(BlockingRead::Disk(argument.into())),
                _ => None,
            },
            Source::User(user) => match &user.recipe.source {
                UserSource::Command(script) | UserSource::Stream(script) => run(&["/bin/sh", "-c"], script),
                // Reading one byte past the limit shows whether the file is too long.
                UserSource::File(path) => read(BlockingRead::File(path.clone(), self.source.limit() + 1)),
                UserSource::Expression(_) => None,
            },
        }
    }

    fn begin(&mut self, context: &mut JobContext, now: Instant) {
        let deadline = ReportDeadline::At(now + self.source.timing().timeout);
        if let Some(FetchMethod::Read(read)) = self.method() {
            context.workers.readers.submit((self.id, read));
            self.deadline = deadline;
            self.state = JobState::Reading;
            return;
        }
        // Only a stream's first line has a timeout. A restart does not set a new one.
        if self.source.is_stream() && self.deadline == ReportDeadline::NotSet {
            self.deadline = deadline;
        }
        self.state = JobState::AwaitingProcess;
    }

    fn poll_process(&mut self, context: &mut JobContext, now: Instant) {
        match &mut self.state {
            JobState::Running { process, began, is_helper } => {
                let (is_helper, timeout) = (*is_helper, self.source.timing().timeout);
                let limit = self.source.limit() + if is_helper { HEADER_LIMIT } else { 0 };
                let printed = match process.poll_output(limit) {
                    Some(printed) => printed,
                    None if now <= *began + timeout => return,
                    None if is_helper => Err(self.timeout_reason()),
                    None => Err(ran_too_long(timeout)),
                };
                let former = std::mem::replace(&mut self.state, JobState::Waiting);
                let fetched = if is_helper {
                    printed.and_then(FetchedBytes::from_helper)
                } else {
                    printed.map(|bytes| FetchedBytes { bytes, modified: None })
                };
                self.receive(fetched, context, now);
                if let JobState::Running { mut process, .. } = former {
                    process.kill();
                    if !process.is_gone() {
                        self.state = JobState::Dying(process);
                    }
                }
            }
            JobState::Streaming(stream) => {
                let (update, began) = (stream.poll(&self.source, now), stream.began);
                if !stream.has_printed && update.end.is_none() && now >= began + self.source.timing().timeout
                {
                    self.warn_of_silence();
                }
                self.stray_line = update.stray_line.or(self.stray_line.take());
                if let Some(line) = update.line {
                    let result = line.and_then(|document| self.admit(document, context));
                    self.schedule.after_line(now);
                    self.report(FetchOutcome::Line(result), context, now);
                }
                let Some(end) = update.end else { return };
                if let Err(reason) = end {
                    self.report(FetchOutcome::Failed(reason), context, now);
                }
                self.schedule.after_stream(now - began, self.source.timing().max_age, now);
                self.become_idle(context);
            }
            JobState::Dying(process) => {
                let is_reaped = process.is_gone();
                if is_reaped {
                    self.become_idle(context);
                }
            }
            _ => {}
        }
    }

    /// Handles a fetch's output or failure. Long output goes to the parser thread, so that other jobs do not wait.
    pub fn receive(
        &mut self,
        fetched: Result<FetchedBytes, Missing>,
        context: &mut JobContext,
        now: Instant,
    ) {
        let parsed = match fetched {
            Ok(contents) if contents.bytes.len() > output::LIMIT => {
                context.workers.parser.submit((self.id, self.source.clone(), contents));
                self.deadline = ReportDeadline::Cleared;
                self.state = JobState::Parsing;
                return;
            }
            Ok(contents) => ParsedOutput::of(&contents, &self.source),
            Err(reason) => {
                let result = self.source.fallback_for(&reason).map(Document::from).ok_or(reason);
                ParsedOutput { result, modified: None, is_empty: false }
            }
        };
        self.end_fetch(parsed, context, now);
    }

    /// Reports a finished fetch, and schedules the next.
    pub fn end_fetch(&mut self, parsed: ParsedOutput, context: &mut JobContext, now: Instant) {
        let timing = self.source.timing();
        if parsed
            .modified
            .is_some_and(|time| self.writer.must_wait(time, parsed.is_empty, timing.timeout, now))
        {
            self.schedule.due = now + READ_AGAIN_AFTER;
            (self.state, self.deadline) = (JobState::Waiting, ReportDeadline::Cleared);
            return;
        }
        let result = parsed.result.and_then(|document| self.admit(document, context));
        self.schedule.after_fetch(timing, result.is_err(), now);
        let outcome = match parsed.modified {
            Some(modified) => {
                let age = modified.elapsed().unwrap_or_default();
                FetchOutcome::File(FileRead { modified, age, is_empty: parsed.is_empty, result })
            }
            None => result.map_or_else(FetchOutcome::Failed, FetchOutcome::Fetched),
        };
        self.report(outcome, context, now);
        self.become_idle(context);
    }

    /// Returns the document's reading if the budget has room for it. Warns, once per job, of a repeated key.
    fn admit(&mut self, document: Document, context: &mut JobContext) -> Result<Reading, Missing> {
        context.budget.replace(&mut self.document_size, &document)?;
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

    /// Warns, once per job, of a stream that is silent after a restart. That is no failure, since some commands, such as
    /// `mosquitto_sub -C 1`, print one line and end. The silence of the first run has a report of its own.
    fn warn_of_silence(&mut self) {
        if self.schedule.has_restarted() && !std::mem::replace(&mut self.has_warned_of_silence, true) {
            tracing::warn!(
                "{{{}}} was started again, and {}\nhelp: its last reading, if it has one, stays unless the value has a `max_age`",
                self.source.name(),
                self.timeout_reason()
            );
        }
    }

    fn become_idle(&mut self, context: &JobContext) {
        self.state = if context.repetition == Repetition::Once { JobState::Done } else { JobState::Waiting };
    }

    fn report(&mut self, outcome: FetchOutcome, context: &mut JobContext, now: Instant) {
        self.deadline = ReportDeadline::Cleared;
        context.reports.push(Report { source: self.id, at: now, outcome });
    }

    fn timeout_reason(&self) -> Missing {
        let timeout = format_duration(self.source.timing().timeout);
        Missing::because(match &self.stray_line {
            Some(reason) => format!("no line has counted within its `timeout` of {timeout}, since {reason}"),
            None if self.source.is_stream() => {
                format!("it has printed no line within its `timeout` of {timeout}")
            }
            None => format!("it does not answer within its `timeout` of {timeout}"),
        })
    }

    /// The job's process, unless that has been killed.
    pub fn process(&self) -> Option<&Process> {
        match &self.state {
            JobState::Running { process, .. } => Some(process),
            JobState::Streaming(stream) => Some(&stream.process),
            _ => None,
        }
    }
}

fn ran_too_long(timeout: Duration) -> Missing {
    Missing::because(format!("it ran for longer than {}, which is its `timeout`", format_duration(timeout)))
}
