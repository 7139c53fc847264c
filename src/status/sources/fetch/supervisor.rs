//! The one thread that starts every fetch when it is due, and watches them all.

use std::collections::BTreeMap;
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant};

use rustix::io::Errno;

use super::command::Process;
use super::job::{Job, Method, Shared, Stage};
use super::mailbox::Mailbox;
use super::orphans::OrphanGuard;
use super::pool;
use super::stream::LineStream;
use super::workers::{Finished, Workers};
use crate::os::{WakeReceiver, sleep};
use crate::status::data::{DocumentBudget, Missing};
use crate::status::sources::source::Source;
use crate::status::sources::{Order, Repetition, SourceId};

/// The most commands that run at once. Each has two pipes, and a process may usually have 1,024 files open.
const MOST_PROCESSES: usize = 256;
/// How often to look whether a silent command has ended, and how soon at one that has just closed its output.
const POLL_PERIOD: Duration = Duration::from_millis(20);
const ENDING_POLL_PERIOD: Duration = Duration::from_millis(1);
/// How long a command must have run to be worth a helper that kills it if this process is killed.
const WORTH_A_GUARD: Duration = Duration::from_millis(200);

pub struct Supervisor {
    wakes: WakeReceiver,
    mailbox: Arc<Mailbox>,
    shared: Shared,
    jobs: BTreeMap<SourceId, Job>,
    /// The killed commands of the jobs that a reload has dropped, until they are reaped.
    unreaped: Vec<Process>,
    /// It comes after the processes, so that on drop they are killed before it stops.
    orphans: OrphanGuard,
}

impl Supervisor {
    /// A supervisor with no jobs, which sleeps on `wakes`.
    pub fn new(wakes: WakeReceiver, mailbox: Arc<Mailbox>, repetition: Repetition) -> Self {
        let workers = Workers::new(&wakes.waker());
        Self {
            wakes,
            mailbox,
            shared: Shared { workers, budget: DocumentBudget::default(), repetition, reports: Vec::new() },
            jobs: BTreeMap::new(),
            unreaped: Vec::new(),
            orphans: OrphanGuard::new(),
        }
    }

    /// Works until `orders` has no sender any more.
    pub fn run(mut self, orders: &Receiver<Order>) {
        loop {
            match orders.try_recv() {
                Ok(order) => self.obey(order, Instant::now()),
                Err(TryRecvError::Disconnected) => return,
                Err(TryRecvError::Empty) => self.turn(Instant::now()),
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
                    job.hurry(&mut self.shared, now);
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
            self.shared.budget.release(&mut job.held);
            let process = match job.stage {
                Stage::Running { process, .. } | Stage::Dying(process) => *process,
                Stage::Streaming(stream) => stream.process,
                _ => continue,
            };
            process.kill();
            self.unreaped.push(process);
        }
        self.orphans.kill_all_but(|id| self.jobs.contains_key(&SourceId(id)));
    }

    /// Does what is due, and then sleeps until more may be.
    fn turn(&mut self, now: Instant) {
        self.collect_from_workers(now);
        for job in self.jobs.values_mut() {
            job.advance(&mut self.shared, now);
        }
        self.start_processes(now);
        self.unreaped.retain_mut(|process| !process.is_gone());
        let is_slow =
            |job: &&Job| !matches!(job.stage, Stage::Running { began, .. } if now < began + WORTH_A_GUARD);
        self.orphans
            .guard(self.jobs.values().filter(is_slow).filter_map(Job::process).map(Process::group).collect());
        self.mailbox.post(std::mem::take(&mut self.shared.reports));

        let is_awake = |job: &&Job| !matches!(&job.stage, Stage::Streaming(stream) if stream.is_resting(now));
        let pipes = self.jobs.values().filter(is_awake).filter_map(Job::process).flat_map(Process::pipes);
        let _ = sleep(pipes.chain([self.wakes.as_fd()]), self.next_look(now));
        self.wakes.clear();
    }

    fn next_look(&self, now: Instant) -> Option<Instant> {
        let by_stage = |job: &Job| match &job.stage {
            Stage::SetAside | Stage::Done => None,
            Stage::Waiting => Some(job.schedule.due),
            Stage::Streaming(stream) => Some(stream.next_look(now)),
            Stage::Running { process, began, .. } if process.is_ending() && now < *began + POLL_PERIOD => {
                Some(now + ENDING_POLL_PERIOD)
            }
            Stage::Running { .. } | Stage::AwaitingProcess | Stage::Dying(_) => Some(now + POLL_PERIOD),
            // A pool says nothing until its queue is empty, which one slow piece of work can delay.
            Stage::Parsing => Some(now + pool::STUCK_AFTER),
            Stage::Reading if self.shared.workers.readers.is_busy() => Some(now + pool::STUCK_AFTER),
            Stage::Reading => None,
        };
        let of_jobs = self.jobs.values().flat_map(|job| [by_stage(job), job.late_at()]).flatten();
        let of_unreaped = if self.unreaped.is_empty() { None } else { Some(now + POLL_PERIOD) };
        of_jobs.chain(of_unreaped).min()
    }

    fn collect_from_workers(&mut self, now: Instant) {
        while let Ok((id, finished)) = self.shared.workers.finished.try_recv() {
            let Some(job) = self.jobs.get_mut(&id) else { continue };
            match finished {
                Finished::Read(contents) => job.take_output(contents, &mut self.shared, now),
                Finished::Parse(parsed) => job.end_fetch(parsed, &mut self.shared, now),
            }
        }
        for (id, _) in self.shared.workers.readers.handle_stuck_threads() {
            if let Some(job) = self.jobs.get_mut(&id) {
                job.stage = Stage::AwaitingProcess;
            }
        }
    }

    /// Starts as many of the commands that are due as it may, the most overdue first.
    fn start_processes(&mut self, now: Instant) {
        let mut running = self.jobs.values().filter(|job| matches!(job.stage, Stage::Running { .. })).count();
        let mut due =
            Vec::from_iter(self.jobs.values_mut().filter(|job| matches!(job.stage, Stage::AwaitingProcess)));
        due.sort_by_key(|job| job.schedule.due);
        for job in due {
            if running >= MOST_PROCESSES {
                return;
            }
            let (mut command, is_read) = match job.method() {
                Some(Method::Run(command)) => (command, false),
                Some(Method::Read(read)) => (read.command(), true),
                None => continue,
            };
            self.orphans.mark(&mut command, job.id.0);
            match Process::start(command) {
                Ok(process) if job.source.is_stream() => {
                    job.stage = Stage::Streaming(LineStream::new(process, now).into())
                }
                Ok(process) => {
                    job.stage = Stage::Running { process: process.into(), began: Instant::now(), is_read };
                    running += 1;
                }
                // There are no more files or processes to be had, so this waits until a running command has ended.
                Err(reason) if is_shortage(&reason) && running > 0 => return,
                Err(reason) => {
                    let reason = Missing::because(format!("cannot start it: {reason}"));
                    job.take_output(Err(reason), &mut self.shared, now);
                }
            }
        }
    }
}

fn is_shortage(reason: &std::io::Error) -> bool {
    matches!(Errno::from_io_error(reason), Some(Errno::MFILE | Errno::NFILE | Errno::AGAIN | Errno::NOMEM))
}
