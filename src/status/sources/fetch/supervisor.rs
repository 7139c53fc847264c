//! The one thread that starts every fetch when it is due, and watches them all.

use std::collections::BTreeMap;
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant};

use rustix::io::Errno;

use super::command::Process;
use super::job::{FetchMethod, Job, JobContext, JobState};
use super::mailbox::Mailbox;
use super::orphans::OrphanGuard;
use super::pool;
use super::stream::LineStream;
use super::workers::{WorkerResult, Workers};
use crate::os::{WakeReceiver, sleep};
use crate::status::data::{DocumentBudget, Missing};
use crate::status::sources::source::Source;
use crate::status::sources::{Order, Repetition, SourceId};

/// The most commands that run at once, not counting streams. Each has two pipes, and the usual limit on open files is 1,024.
const MOST_PROCESSES: usize = 256;
/// How often to check whether a command has exited, which its pipes may not show.
const POLL_PERIOD: Duration = Duration::from_millis(20);
/// The shorter period for a command that has just started and already closed its output, and so is about to exit.
const ENDING_POLL_PERIOD: Duration = Duration::from_millis(1);
/// How long a command runs before a helper is started to kill it, should lcdctl itself be killed.
const GUARD_AFTER: Duration = Duration::from_millis(200);

pub struct Supervisor {
    wakes: WakeReceiver,
    mailbox: Arc<Mailbox>,
    context: JobContext,
    jobs: BTreeMap<SourceId, Job>,
    /// The killed commands of jobs that a reload has dropped. Each stays here until it is reaped.
    unreaped: Vec<Process>,
    /// Declared last, so that on drop the processes above are killed before their guard stops.
    orphans: OrphanGuard,
}

impl Supervisor {
    pub fn new(wakes: WakeReceiver, mailbox: Arc<Mailbox>, repetition: Repetition) -> Self {
        let workers = Workers::new(&wakes.waker());
        let context =
            JobContext { workers, budget: DocumentBudget::default(), repetition, reports: Vec::new() };
        let orphans = OrphanGuard::default();
        Self { wakes, mailbox, context, jobs: BTreeMap::new(), unreaped: Vec::new(), orphans }
    }

    /// Runs until the sender of `orders` is dropped.
    pub fn run(mut self, orders: &Receiver<Order>) {
        loop {
            match orders.try_recv() {
                Ok(order) => self.obey(order, Instant::now()),
                Err(TryRecvError::Disconnected) => return,
                Err(TryRecvError::Empty) => self.step(Instant::now()),
            }
        }
    }

    fn obey(&mut self, order: Order, now: Instant) {
        match order {
            Order::Use { sources, .. } => self.use_only(sources, now),
            Order::Want(wanted) => {
                for job in self.jobs.values_mut() {
                    job.is_wanted = wanted.contains(&job.id);
                }
            }
            Order::ReadNow(id) => {
                if let Some(job) = self.jobs.get_mut(&id) {
                    job.request_report(&mut self.context, now);
                }
            }
        }
    }

    fn use_only(&mut self, sources: Vec<(SourceId, Source)>, now: Instant) {
        let mut former = std::mem::take(&mut self.jobs);
        for (id, source) in sources.into_iter().filter(|(_, source)| !source.is_sampled()) {
            let mut job = former.remove(&id).unwrap_or_else(|| Job::new(id, source.clone(), now));
            job.reconfigure(source, now);
            self.jobs.insert(id, job);
        }
        for mut job in former.into_values() {
            self.context.budget.release(&mut job.document_size);
            let process = match job.state {
                JobState::Running { process, .. } | JobState::Dying(process) => *process,
                JobState::Streaming(stream) => stream.process,
                _ => continue,
            };
            process.kill();
            self.unreaped.push(process);
        }
        self.orphans.kill_all_but(|id| self.jobs.contains_key(&SourceId(id)));
    }

    /// Does all the work that is due, and then sleeps until a pipe, a wake-up or a timer brings more.
    fn step(&mut self, now: Instant) {
        self.collect_from_workers(now);
        for job in self.jobs.values_mut() {
            job.advance(&mut self.context, now);
        }
        self.start_processes(now);
        self.unreaped.retain_mut(|process| !process.is_gone());
        let is_slow =
            |job: &&Job| !matches!(job.state, JobState::Running { began, .. } if now < began + GUARD_AFTER);
        self.orphans
            .guard(self.jobs.values().filter(is_slow).filter_map(Job::process).map(Process::group).collect());
        self.mailbox.post(std::mem::take(&mut self.context.reports));

        let is_awake =
            |job: &&Job| !matches!(&job.state, JobState::Streaming(stream) if stream.is_paused(now));
        let pipes = self.jobs.values().filter(is_awake).filter_map(Job::process).flat_map(Process::pipes);
        let _ = sleep(pipes.chain([self.wakes.as_fd()]), self.next_poll(now));
        self.wakes.clear();
    }

    fn next_poll(&self, now: Instant) -> Option<Instant> {
        let by_state = |job: &Job| match &job.state {
            JobState::Unwanted | JobState::Done => None,
            JobState::Waiting => Some(job.schedule.due),
            JobState::Streaming(stream) => Some(stream.next_poll(now)),
            JobState::Running { process, began, .. }
                if process.has_closed_output() && now < *began + POLL_PERIOD =>
            {
                Some(now + ENDING_POLL_PERIOD)
            }
            JobState::Running { .. } | JobState::AwaitingProcess | JobState::Dying(_) => {
                Some(now + POLL_PERIOD)
            }
            // A pool wakes this thread only once its queue is empty, and one slow item can delay that.
            JobState::Parsing => Some(now + pool::STUCK_AFTER),
            JobState::Reading if self.context.workers.readers.is_busy() => Some(now + pool::STUCK_AFTER),
            JobState::Reading => None,
        };
        let of_jobs = self.jobs.values().flat_map(|job| [by_state(job), job.deadline()]).flatten();
        let of_unreaped = if self.unreaped.is_empty() { None } else { Some(now + POLL_PERIOD) };
        of_jobs.chain(of_unreaped).min()
    }

    fn collect_from_workers(&mut self, now: Instant) {
        while let Ok((id, finished)) = self.context.workers.finished.try_recv() {
            let Some(job) = self.jobs.get_mut(&id) else { continue };
            match finished {
                WorkerResult::Read(contents) => job.receive(contents, &mut self.context, now),
                WorkerResult::Parse(parsed) => job.end_fetch(parsed, &mut self.context, now),
            }
        }
        for (id, _) in self.context.workers.readers.handle_stuck_threads() {
            if let Some(job) = self.jobs.get_mut(&id) {
                job.state = JobState::AwaitingProcess;
            }
        }
    }

    /// Starts the commands that are due, the most overdue first, up to [`MOST_PROCESSES`].
    fn start_processes(&mut self, now: Instant) {
        let is_running = |job: &&Job| matches!(job.state, JobState::Running { .. });
        let mut running = self.jobs.values().filter(is_running).count();
        let is_due = |job: &&mut Job| matches!(job.state, JobState::AwaitingProcess);
        let mut due: Vec<_> = self.jobs.values_mut().filter(is_due).collect();
        due.sort_by_key(|job| job.schedule.due);
        for job in due {
            if running >= MOST_PROCESSES {
                return;
            }
            let (mut command, is_helper) = match job.method() {
                Some(FetchMethod::Run(command)) => (command, false),
                Some(FetchMethod::Read(read)) => (read.command(), true),
                None => continue,
            };
            self.orphans.mark(&mut command, job.id.0);
            match Process::start(command) {
                Ok(process) if job.source.is_stream() => {
                    job.state = JobState::Streaming(LineStream::new(process, now).into())
                }
                Ok(process) => {
                    job.state =
                        JobState::Running { process: process.into(), began: Instant::now(), is_helper };
                    running += 1;
                }
                // Files, processes or memory have run out. Retry later, when a running command may have exited.
                Err(reason) if is_shortage(&reason) && running > 0 => return,
                Err(reason) => {
                    let reason = Missing::because(format!("cannot start it: {reason}"));
                    job.receive(Err(reason), &mut self.context, now);
                }
            }
        }
    }
}

fn is_shortage(reason: &std::io::Error) -> bool {
    matches!(Errno::from_io_error(reason), Some(Errno::MFILE | Errno::NFILE | Errno::AGAIN | Errno::NOMEM))
}
