//! The one thread that starts every fetch when it is due, and watches them all.

use std::collections::{BTreeSet, VecDeque};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use rustix::io::Errno;

use super::command::Process;
use super::exchange::{Answer, Exchange};
use super::orphans::OrphanGuard;
use super::pool::{self, Pool};
use super::schedule::FetchSchedule;
use super::stream::LineStream;
use crate::os::{WakeReceiver, Waker, sleep};
use crate::status::source::ValueSource;
use crate::status::value::Reading;

/// The most commands that run at once. Each has two pipes, and a process may usually have 1,024 files open.
const MOST_PROCESSES: usize = 256;
/// How often to look whether a silent command has ended.
const POLL_PERIOD: Duration = Duration::from_millis(20);
/// How long past its time-out a read counts as failed. A file or a disk that hangs cannot be stopped.
const GRACE: Duration = Duration::from_millis(200);

/// How long a command must have run to be worth a helper that kills it if this process is killed.
const WORTH_A_GUARD: Duration = Duration::from_millis(200);

/// The schedule of all fetches, and those that are under way.
pub struct Supervisor {
    jobs: Arc<[ValueSource]>,
    interval: Duration,
    schedule: FetchSchedule,
    /// For each job, whether it has had its first turn.
    has_been_due: Vec<bool>,
    /// When each job's read is late.
    late_at: Vec<Instant>,
    pool: Pool,
    /// The jobs that the pool is reading, each after the time at which it is late.
    reading: BTreeSet<(Instant, usize)>,
    finished_reads: Receiver<(usize, Result<Reading>)>,
    /// The jobs whose commands are due, and have not been started.
    to_start: VecDeque<usize>,
    running: Vec<RunningCommand>,
    /// The running streams, each with its job.
    streams: Vec<(usize, LineStream)>,
    /// The commands that have been killed, and not yet reaped.
    dying: Vec<Process>,
    /// It comes after the processes, so that on drop they are killed before it stops.
    orphans: OrphanGuard,
    /// The answers of this turn, each with its job.
    answers: Vec<(usize, Answer)>,
}

/// A command that is expected to print its value and end.
struct RunningCommand {
    job: usize,
    began: Instant,
    process: Process,
}

impl Supervisor {
    /// A supervisor for which every job is due as soon as it is wanted.
    pub fn new(jobs: Arc<[ValueSource]>, interval: Duration, wakes: &WakeReceiver) -> Self {
        let now = Instant::now();
        let (sender, finished_reads) = mpsc::channel();
        let jobs_for_pool = Arc::clone(&jobs);
        let read = move |index: usize| {
            // Sending fails only once the supervisor has gone.
            let _ = sender.send((index, jobs_for_pool[index].read()));
        };
        let pool = Pool::new(read, wakes.waker());
        Self {
            schedule: FetchSchedule::new(jobs.len(), now),
            has_been_due: vec![false; jobs.len()],
            late_at: vec![now; jobs.len()],
            jobs,
            interval,
            pool,
            reading: BTreeSet::new(),
            finished_reads,
            to_start: VecDeque::new(),
            running: Vec::new(),
            streams: Vec::new(),
            dying: Vec::new(),
            orphans: OrphanGuard::new(),
            answers: Vec::new(),
        }
    }

    /// Does what is due, then sleeps until more may be. It wakes `notified` if there are answers.
    pub fn turn(&mut self, wakes: &WakeReceiver, exchange: &Exchange, notified: &Waker) {
        let now = Instant::now();
        if exchange.has_newly_wanted.swap(false, Ordering::SeqCst) {
            self.schedule.resume(|job| exchange.wants(job), now);
        }
        self.collect_reads(now);
        self.collect_processes(now);
        self.collect_streams(now);
        self.start_due(exchange, now);
        let slow = self
            .running
            .iter()
            .filter(|command| now >= command.began + WORTH_A_GUARD)
            .map(|command| &command.process);
        self.orphans.guard(
            slow.chain(self.streams.iter().map(|(_, stream)| &stream.process)).map(Process::group).collect(),
        );
        if !self.answers.is_empty() {
            for (job, answer) in self.answers.drain(..) {
                exchange.add_answer(job, answer);
            }
            notified.wake();
        }
        let streams = self
            .streams
            .iter()
            .filter(|(_, stream)| !stream.is_resting(now))
            .map(|(_, stream)| &stream.process);
        let processes = self.running.iter().map(|command| &command.process).chain(streams);
        let _ = sleep(processes.flat_map(Process::pipes).chain([wakes.as_fd()]), self.next_look(now));
        wakes.clear();
    }

    fn next_look(&self, now: Instant) -> Option<Instant> {
        let is_ending =
            |command: &RunningCommand| command.process.is_ending() && now < command.began + POLL_PERIOD;
        let poll_period =
            if self.running.iter().any(is_ending) { Duration::from_millis(1) } else { POLL_PERIOD };
        let has_processes = !self.running.is_empty() || !self.to_start.is_empty() || !self.dying.is_empty();
        let next_stream = self.streams.iter().map(|(_, stream)| stream.next_look(now)).min();
        let next_late = self.reading.first().map(|(late, _)| *late);
        // A read that has ended is not announced if the next one hangs.
        let pool_check = (self.pool.has_backlog() || self.reading.len() > 1).then(|| now + pool::STUCK_AFTER);
        [
            self.schedule.next_due(),
            next_stream,
            next_late,
            pool_check,
            has_processes.then(|| now + poll_period),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    fn finish(&mut self, index: usize, result: Result<Reading>, now: Instant) {
        if self.jobs[index].is_stream() {
            self.schedule.after_stream(index, Duration::ZERO, now);
        } else {
            self.schedule.after_fetch(index, self.jobs[index].period(self.interval), result.is_err(), now);
        }
        self.answers.push((index, Answer::of(result, now)));
    }

    fn collect_streams(&mut self, now: Instant) {
        self.streams.retain_mut(|(index, stream)| {
            let news = stream.look(now);
            if let Some(line) = news.line {
                let answer = match self.jobs[*index].interpret(Ok(line)) {
                    Ok(reading) => Answer::Good(reading, now),
                    Err(failure) => Answer::Unusable(failure),
                };
                self.answers.push((*index, answer));
            }
            if let Some(failure) = news.failure {
                self.answers.push((*index, Answer::Failed(failure)));
            }
            if news.has_ended {
                self.schedule.after_stream(*index, now - stream.began, now);
            }
            !news.has_ended
        });
    }

    fn collect_reads(&mut self, now: Instant) {
        while let Ok((index, result)) = self.finished_reads.try_recv() {
            self.reading.remove(&(self.late_at[index], index));
            self.finish(index, result, now);
        }
        for index in self.pool.handle_stuck_threads(|index| self.jobs[index].command().is_some()) {
            self.reading.remove(&(self.late_at[index], index));
            self.to_start.push_back(index);
        }
        while let Some(&(_, index)) = self.reading.first().filter(|(late, _)| *late <= now) {
            self.reading.pop_first();
            self.answers.push((index, Answer::Failed(anyhow!("it does not answer"))));
        }
    }

    fn collect_processes(&mut self, now: Instant) {
        self.dying.retain_mut(|process| !process.is_gone());
        for RunningCommand { job: index, began, mut process } in std::mem::take(&mut self.running) {
            let timeout = self.jobs[index].timeout();
            let printed = match process.result(self.jobs[index].limit()) {
                Some(printed) => printed,
                None if now > began + timeout => {
                    Err(anyhow!("it ran for longer than {}", humantime::format_duration(timeout)))
                }
                None => {
                    self.running.push(RunningCommand { job: index, began, process });
                    continue;
                }
            };
            process.kill();
            if !process.is_gone() {
                self.dying.push(process);
            }
            self.finish(index, self.jobs[index].interpret(printed), now);
        }
    }

    fn start_due(&mut self, exchange: &Exchange, now: Instant) {
        while let Some(index) = self.schedule.take_due(now) {
            if self.has_been_due[index] && exchange.is_one_round.load(Ordering::SeqCst) {
                continue;
            }
            self.has_been_due[index] = true;
            let late = now + self.jobs[index].timeout() + GRACE;
            self.late_at[index] = late;
            if !exchange.wants(index) {
                self.schedule.set_aside.push(index);
                self.answers.push((index, Answer::Skipped));
            } else if self.jobs[index].can_be_read() {
                self.reading.insert((late, index));
                self.pool.submit(index);
            } else {
                self.to_start.push_back(index);
            }
        }
        while self.running.len() < MOST_PROCESSES {
            let Some(index) = self.to_start.pop_front() else { break };
            let Some(mut command) = self.jobs[index].command() else { continue };
            self.orphans.mark(&mut command);
            match Process::start(command) {
                Ok(process) if self.jobs[index].is_stream() => {
                    self.streams.push((index, LineStream::new(process, self.jobs[index].limit(), now)));
                }
                Ok(process) => {
                    self.running.push(RunningCommand { job: index, began: Instant::now(), process })
                }
                // There are no more files or processes to be had, so this waits until a running command has
                // ended.
                Err(reason) if is_shortage(&reason) && !self.running.is_empty() => {
                    return self.to_start.push_front(index);
                }
                Err(reason) => {
                    let result = self.jobs[index].interpret(Err(reason).context("cannot start it"));
                    self.finish(index, result, now);
                }
            }
        }
    }
}

fn is_shortage(reason: &std::io::Error) -> bool {
    matches!(Errno::from_io_error(reason), Some(Errno::MFILE | Errno::NFILE | Errno::AGAIN | Errno::NOMEM))
}
