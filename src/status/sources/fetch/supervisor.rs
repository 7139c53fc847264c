//! The one thread that starts every fetch when it is due, and watches them all.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

use rustix::io::Errno;

use super::Job;
use super::command::Process;
use super::orphans::OrphanGuard;
use super::pool::{self, Pool};
use super::read::{BlockingRead, Contents, HEADER_LIMIT};
use super::stream::{Activity, LineStream};
use super::task::Task;
use crate::os::{WakeReceiver, Waker, sleep};
use crate::status::data::Missing;
use crate::status::sources::source::Method;

/// The most commands that run at once. Each has two pipes, and a process may usually have 1,024 files open.
const MOST_PROCESSES: usize = 256;
/// How often to look whether a silent command has ended, and how soon at one that has just closed its output.
const POLL_PERIOD: Duration = Duration::from_millis(20);
const ENDING_POLL_PERIOD: Duration = Duration::from_millis(1);
/// How long a command must have run to be worth a helper that kills it if this process is killed.
const WORTH_A_GUARD: Duration = Duration::from_millis(200);

/// What the thread that draws can ask.
pub enum Order {
    /// These are all the jobs from now on, and this is the pages' interval.
    SetJobs(Vec<Arc<Job>>, Duration),
    ResumeWanted,
    FetchOnlyOnce,
}

/// Every task, each in the place that says what it is doing.
pub struct Supervisor {
    wakes: WakeReceiver,
    notified: Waker,
    /// Some job has news that `notified` has not been told of.
    has_news: bool,
    job_ids: HashSet<u64>,
    interval: Duration,
    fetches_only_once: bool,
    /// The tasks that were due, and were not wanted.
    set_aside: Vec<Task>,
    /// The tasks that are not due yet, by that time and their job's ID.
    waiting: BTreeMap<(Instant, u64), Task>,
    pool: Pool<(Task, BlockingRead)>,
    /// The pool's tasks come back here, each with whether its read has failed.
    finished_reads: Receiver<(Task, bool)>,
    /// How many reads have begun and not ended, of those that began since the pool was last found stuck.
    open_reads: usize,
    /// The tasks that are due, and have no process yet.
    to_start: VecDeque<Task>,
    running: Vec<RunningCommand>,
    streams: Vec<(Task, LineStream)>,
    /// The commands that have ended or been killed. One can hang in the kernel, so its task waits until it is reaped.
    dying: Vec<(Task, Process)>,
    /// It comes after the processes, so that on drop they are killed before it stops.
    orphans: OrphanGuard,
}

/// A command that is expected to print its value and end.
struct RunningCommand {
    task: Task,
    began: Instant,
    process: Process,
    /// It is a helper that reads in a thread's place.
    is_read: bool,
}

impl Supervisor {
    /// A supervisor with no jobs. It sleeps on `wakes`, and wakes `notified` when a job has news.
    pub fn new(wakes: WakeReceiver, notified: Waker) -> Self {
        let (sender, finished_reads) = mpsc::channel();
        let read = move |(task, read): (Task, BlockingRead)| {
            let has_failed = task.job.note_read(read.run(), Instant::now());
            // Sending fails only once the supervisor has gone.
            let _ = sender.send((task, has_failed));
        };
        Self {
            pool: Pool::new(read, wakes.waker()),
            wakes,
            notified,
            has_news: false,
            job_ids: HashSet::new(),
            interval: Duration::ZERO,
            fetches_only_once: false,
            set_aside: Vec::new(),
            waiting: BTreeMap::new(),
            finished_reads,
            open_reads: 0,
            to_start: VecDeque::new(),
            running: Vec::new(),
            streams: Vec::new(),
            dying: Vec::new(),
            orphans: OrphanGuard::new(),
        }
    }

    /// Works until `orders` has no sender any more.
    pub fn run(mut self, orders: &Receiver<Order>) {
        loop {
            let now = Instant::now();
            match orders.try_recv() {
                Ok(order) => self.obey(order, now),
                Err(TryRecvError::Disconnected) => return,
                Err(TryRecvError::Empty) => self.turn(now),
            }
        }
    }

    fn obey(&mut self, order: Order, now: Instant) {
        match order {
            Order::SetJobs(jobs, interval) => {
                let former = std::mem::replace(&mut self.job_ids, jobs.iter().map(|job| job.id).collect());
                let is_kept = |task: &Task| self.job_ids.contains(&task.job.id);
                self.set_aside.retain(is_kept);
                self.waiting.retain(|_, task| is_kept(task));
                self.to_start.retain(is_kept);
                let stopped = self.running.iter().map(|command| (&command.task, &command.process));
                let stopped =
                    stopped.chain(self.streams.iter().map(|(task, stream)| (task, &stream.process)));
                for (_, process) in stopped.filter(|(task, _)| !is_kept(task)) {
                    process.kill();
                }
                self.orphans.kill_all_but(|id| self.job_ids.contains(&id));
                self.set_aside.extend(
                    jobs.into_iter().filter(|job| !former.contains(&job.id)).map(|job| Task::new(job, now)),
                );
                self.interval = interval;
            }
            Order::ResumeWanted => {
                for task in std::mem::take(&mut self.set_aside) {
                    self.start(Task::new(task.job, now), now);
                }
            }
            Order::FetchOnlyOnce => self.fetches_only_once = true,
        }
    }

    /// Does what is due, and then sleeps until more may be.
    fn turn(&mut self, now: Instant) {
        self.collect_reads(now);
        self.collect_commands(now);
        self.collect_streams(now);
        while let Some(due) = self.waiting.first_entry().filter(|first| first.key().0 <= now) {
            let task = due.remove();
            self.start(task, now);
        }
        self.start_processes(now);
        let slow = self
            .running
            .iter()
            .filter(|command| now >= command.began + WORTH_A_GUARD)
            .map(|command| &command.process);
        self.orphans.guard(
            slow.chain(self.streams.iter().map(|(_, stream)| &stream.process)).map(Process::group).collect(),
        );
        if std::mem::take(&mut self.has_news) {
            self.notified.wake();
        }
        let awake = self
            .streams
            .iter()
            .filter(|(_, stream)| !stream.is_resting(now))
            .map(|(_, stream)| &stream.process);
        let processes = self.running.iter().map(|command| &command.process).chain(awake);
        let _ = sleep(processes.flat_map(Process::pipes).chain([self.wakes.as_fd()]), self.next_look(now));
        self.wakes.clear();
    }

    fn next_look(&self, now: Instant) -> Option<Instant> {
        let mut looks = Vec::from_iter(self.waiting.first_key_value().map(|((due, _), _)| *due));
        looks.extend(self.streams.iter().map(|(_, stream)| stream.next_look(now)));
        if !self.running.is_empty() || !self.to_start.is_empty() || !self.dying.is_empty() {
            looks.push(now + POLL_PERIOD);
        }
        if self.running.iter().any(|command| command.process.is_ending() && now < command.began + POLL_PERIOD)
        {
            looks.push(now + ENDING_POLL_PERIOD);
        }
        // The pool says nothing until its queue is empty, which a read that hangs can prevent.
        if self.open_reads > 0 || self.pool.has_backlog() {
            looks.push(now + pool::STUCK_AFTER);
        }
        looks.into_iter().min()
    }

    /// Starts a task that is due, if it is wanted.
    fn start(&mut self, task: Task, now: Instant) {
        if !task.job.is_wanted() {
            task.job.forget();
            self.set_aside.push(task);
        } else if let Some(Method::Read(read)) = task.job.source.method() {
            task.job.expect_by(now + task.job.source.timeout());
            self.open_reads += 1;
            self.pool.submit((task, read));
        } else {
            self.to_start.push_back(task);
        }
    }

    /// Lets a task wait for its next turn, unless a reload has dropped its job.
    fn put_back(&mut self, task: Task) {
        self.has_news = true;
        if self.job_ids.contains(&task.job.id) && !self.fetches_only_once {
            self.waiting.insert((task.due, task.job.id), task);
        }
    }

    fn collect_reads(&mut self, now: Instant) {
        while let Ok((mut task, has_failed)) = self.finished_reads.try_recv() {
            self.open_reads = self.open_reads.saturating_sub(1);
            task.after_fetch(task.job.source.period(self.interval), has_failed, now);
            self.put_back(task);
        }
        // The thread that draws has to learn when the reads that hang will be late.
        if self.open_reads > 0 && self.pool.is_stuck() {
            self.open_reads = 0;
            self.has_news = true;
        }
        self.to_start.extend(self.pool.handle_stuck_threads().into_iter().map(|(task, _)| task));
    }

    fn collect_commands(&mut self, now: Instant) {
        for mut command in std::mem::take(&mut self.running) {
            let source = &command.task.job.source;
            let printed = match command
                .process
                .result(source.limit() + if command.is_read { HEADER_LIMIT } else { 0 })
            {
                Some(printed) => printed,
                None if now > command.began + source.timeout() => {
                    let timeout = humantime::format_duration(source.timeout());
                    Err(Missing::because(format!("it ran for longer than {timeout}, which is its `timeout`")))
                }
                None => {
                    self.running.push(command);
                    continue;
                }
            };
            self.note_end(&mut command.task, printed, command.is_read, now);
            command.process.kill();
            self.dying.push((command.task, command.process));
        }
        for (task, mut process) in std::mem::take(&mut self.dying) {
            if process.is_gone() {
                self.put_back(task);
            } else {
                self.dying.push((task, process));
            }
        }
    }

    /// Tells the job what its process has printed, and sets the time of its next fetch.
    fn note_end(&mut self, task: &mut Task, printed: Result<Vec<u8>, Missing>, is_read: bool, now: Instant) {
        let job = Arc::clone(&task.job);
        let has_failed = if is_read {
            job.note_read(printed.and_then(Contents::from_helper), now)
        } else {
            job.note(job.source.interpret(printed), now)
        };
        task.after_fetch(job.source.period(self.interval), has_failed, now);
        self.has_news = true;
    }

    fn collect_streams(&mut self, now: Instant) {
        for (mut task, mut stream) in std::mem::take(&mut self.streams) {
            let activity = stream.look(&task.job, now);
            if activity == Activity::Ended {
                task.after_stream(now - stream.began, now);
                self.put_back(task);
            } else {
                self.has_news |= activity == Activity::NewLine;
                self.streams.push((task, stream));
            }
        }
    }

    fn start_processes(&mut self, now: Instant) {
        while self.running.len() < MOST_PROCESSES {
            let Some(mut task) = self.to_start.pop_front() else { break };
            let (mut command, is_read) = match task.job.source.method() {
                Some(Method::Run(command)) => (command, false),
                Some(Method::Read(read)) => (read.command(), true),
                None => continue,
            };
            self.orphans.mark(&mut command, task.job.id);
            match Process::start(command) {
                Ok(process) if task.job.source.is_stream() => {
                    task.job.expect_by(now + task.job.source.timeout());
                    self.has_news = true;
                    self.streams.push((task, LineStream::new(process, now)));
                }
                Ok(process) => {
                    self.running.push(RunningCommand { task, began: Instant::now(), process, is_read })
                }
                // There are no more files or processes to be had, so this waits until a running command has ended.
                Err(reason) if is_shortage(&reason) && !self.running.is_empty() => {
                    return self.to_start.push_front(task);
                }
                Err(reason) => {
                    self.note_end(
                        &mut task,
                        Err(Missing::because(format!("cannot start it: {reason}"))),
                        is_read,
                        now,
                    );
                    self.put_back(task);
                }
            }
        }
    }
}

fn is_shortage(reason: &std::io::Error) -> bool {
    matches!(Errno::from_io_error(reason), Some(Errno::MFILE | Errno::NFILE | Errno::AGAIN | Errno::NOMEM))
}
