//! The one thread that starts every fetch when it is due, and watches them all.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use rustix::io::Errno;

use super::command::Process;
use super::pool::{self, Pool};
use crate::os::next_tick;
use crate::os::{Wakes, sleep};
use crate::status::reading::Reading;
use crate::status::source::ValueSource;

/// The most commands that run at once. Each has two pipes, and a process may usually have 1,024 files open.
const MOST_PROCESSES: usize = 256;
/// How often to look whether a silent command has ended.
const POLL_PERIOD: Duration = Duration::from_millis(20);
/// How long past its time-out a read counts as failed. A file or a disk that hangs cannot be stopped.
const GRACE: Duration = Duration::from_millis(200);

/// A job's index, and what it gave.
pub type FetchResult = (usize, Result<Reading>);

/// The schedule of all fetches, and those that are under way.
pub struct Supervisor {
    jobs: Arc<[ValueSource]>,
    interval: Duration,
    /// When each job was last due, and when its read is late.
    times: Vec<(Instant, Instant)>,
    /// The jobs that are not being fetched, by when they are next due.
    idle: BinaryHeap<Reverse<(Instant, usize)>>,
    pool: Pool,
    reading: BTreeSet<(Instant, usize)>,
    read: Receiver<FetchResult>,
    to_start: VecDeque<usize>,
    running: Vec<(usize, Instant, Process)>,
    dying: Vec<Process>,
    answers: Vec<FetchResult>,
}

impl Supervisor {
    /// A supervisor for which every job is due at once.
    pub fn new(jobs: Arc<[ValueSource]>, interval: Duration, wakes: &Wakes) -> Self {
        let now = Instant::now();
        let ((answer, read), waker, pools_jobs) = (mpsc::channel(), wakes.waker(), Arc::clone(&jobs));
        let pool = Pool::new(move |index| {
            let _ = answer.send((index, pools_jobs[index].read()));
            waker.wake();
        });
        Self {
            times: vec![(now, now); jobs.len()],
            idle: (0..jobs.len()).map(|index| Reverse((now, index))).collect(),
            jobs,
            interval,
            pool,
            reading: BTreeSet::new(),
            read,
            to_start: VecDeque::new(),
            running: Vec::new(),
            dying: Vec::new(),
            answers: Vec::new(),
        }
    }

    /// Does what is due, then sleeps until more may be.
    pub fn turn(&mut self, wakes: &Wakes, outbox: &Sender<FetchResult>, notify: &dyn Fn()) {
        let now = Instant::now();
        self.collect_reads(now);
        self.collect_processes(now);
        self.start_due(now);
        if !self.answers.is_empty() {
            let _ = self.answers.drain(..).try_for_each(|answer| outbox.send(answer));
            notify();
        }
        let pipes = self.running.iter().flat_map(|(_, _, process)| process.pipes()).chain([wakes.as_fd()]);
        let _ = sleep(pipes, self.next_look(now));
        wakes.clear();
    }

    fn next_look(&self, now: Instant) -> Option<Instant> {
        let is_ending = |(_, began, process): &(usize, Instant, Process)| {
            process.is_ending() && now < *began + POLL_PERIOD
        };
        let poll_period =
            if self.running.iter().any(is_ending) { Duration::from_millis(1) } else { POLL_PERIOD };
        let has_processes = !self.running.is_empty() || !self.to_start.is_empty() || !self.dying.is_empty();
        let next_due = self.idle.peek().map(|Reverse((due, _))| *due);
        let next_late = self.reading.first().map(|(late, _)| *late);
        let pool_check = self.pool.has_backlog().then(|| now + pool::STUCK_AFTER);
        [next_due, next_late, pool_check, has_processes.then(|| now + poll_period)]
            .into_iter()
            .flatten()
            .min()
    }

    fn finish(&mut self, index: usize, result: Result<Reading>, now: Instant) {
        let (was_due, period) = (self.times[index].0, self.jobs[index].period(self.interval));
        // A fetch that outlasts its period is followed by the next at once.
        let due = if was_due + period < now { now } else { next_tick(was_due, period, now) };
        self.idle.push(Reverse((due, index)));
        self.answers.push((index, result));
    }

    fn collect_reads(&mut self, now: Instant) {
        while let Ok((index, result)) = self.read.try_recv() {
            self.reading.remove(&(self.times[index].1, index));
            self.finish(index, result, now);
        }
        for index in self.pool.handle_stuck_threads(|index| self.jobs[index].command().is_some()) {
            self.reading.remove(&(self.times[index].1, index));
            self.to_start.push_back(index);
        }
        while let Some(&(_, index)) = self.reading.first().filter(|(late, _)| *late <= now) {
            self.reading.pop_first();
            self.answers.push((index, Err(anyhow!("it does not answer"))));
        }
    }

    fn collect_processes(&mut self, now: Instant) {
        self.dying.retain_mut(|process| !process.is_gone());
        for (index, began, mut process) in std::mem::take(&mut self.running) {
            let timeout = self.jobs[index].timeout();
            let printed = match process.result() {
                Some(printed) => printed,
                None if now > began + timeout => {
                    Err(anyhow!("it ran for longer than {}", humantime::format_duration(timeout)))
                }
                None => {
                    self.running.push((index, began, process));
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

    fn start_due(&mut self, now: Instant) {
        while let Some(&Reverse((due, index))) = self.idle.peek().filter(|Reverse((due, _))| *due <= now) {
            self.idle.pop();
            let late = now + self.jobs[index].timeout() + GRACE;
            self.times[index] = (due, late);
            if self.jobs[index].can_be_read() {
                self.reading.insert((late, index));
                self.pool.submit(index);
            } else {
                self.to_start.push_back(index);
            }
        }
        while self.running.len() < MOST_PROCESSES {
            let Some(index) = self.to_start.pop_front() else { break };
            let Some(command) = self.jobs[index].command() else { continue };
            match Process::start(command) {
                Ok(process) => self.running.push((index, Instant::now(), process)),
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
