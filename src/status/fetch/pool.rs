//! A few threads for reads that may block. Each thread costs 64 MB of address space for its heap,
//! so there cannot be one for every value.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::os::Waker;

const MOST_THREADS: usize = 3;
/// How long the queue may stand still before every thread counts as stuck.
pub const STUCK_AFTER: Duration = Duration::from_millis(50);

struct Queue {
    waiting: VecDeque<usize>,
    moved_at: Instant,
    is_closed: bool,
}

struct Shared {
    queue: Mutex<Queue>,
    has_work: Condvar,
    work: Box<dyn Fn(usize) + Send + Sync>,
    on_empty: Waker,
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next_task(&self) -> Option<usize> {
        let is_idle = |queue: &mut Queue| queue.waiting.is_empty() && !queue.is_closed;
        let mut queue =
            self.has_work.wait_while(self.queue(), is_idle).unwrap_or_else(PoisonError::into_inner);
        queue.moved_at = Instant::now();
        queue.waiting.pop_front()
    }
}

/// A queue of tasks, and the threads that work through it.
pub struct Pool {
    shared: Arc<Shared>,
    threads: usize,
}

impl Pool {
    /// A pool that calls `work` with each task's number. It wakes `on_empty` after a task that leaves
    /// none waiting, so that many tasks cost one wake-up. It has no thread until the first task.
    pub fn new(work: impl Fn(usize) + Send + Sync + 'static, on_empty: Waker) -> Self {
        let queue =
            Mutex::new(Queue { waiting: VecDeque::new(), moved_at: Instant::now(), is_closed: false });
        Self {
            shared: Arc::new(Shared { queue, has_work: Condvar::new(), work: Box::new(work), on_empty }),
            threads: 0,
        }
    }

    /// Adds a task to the queue.
    pub fn submit(&mut self, task: usize) {
        let mut queue = self.shared.queue();
        if queue.waiting.is_empty() {
            queue.moved_at = Instant::now();
        }
        queue.waiting.push_back(task);
        drop(queue);
        self.shared.has_work.notify_one();
        if self.threads == 0 {
            self.grow();
        }
    }

    /// Whether any task is waiting for a thread.
    pub fn has_backlog(&self) -> bool {
        !self.shared.queue().waiting.is_empty()
    }

    /// Adds a thread if all are stuck. When there can be no more, it hands back the waiting tasks
    /// that `can_go_elsewhere`.
    pub fn handle_stuck_threads(&mut self, can_go_elsewhere: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut queue = self.shared.queue();
        if queue.waiting.is_empty() || queue.moved_at.elapsed() < STUCK_AFTER {
            return Vec::new();
        }
        queue.moved_at = Instant::now();
        if self.threads < MOST_THREADS {
            drop(queue);
            self.grow();
            return Vec::new();
        }
        let (leaving, staying): (Vec<usize>, Vec<usize>) =
            queue.waiting.iter().partition(|&&task| can_go_elsewhere(task));
        queue.waiting = staying.into();
        leaving
    }

    /// Adds a thread. One that cannot start counts as one that is stuck.
    fn grow(&mut self) {
        let shared = Arc::clone(&self.shared);
        self.threads += 1;
        let _ = crate::os::spawn(move || {
            while let Some(task) = shared.next_task() {
                (shared.work)(task);
                if shared.queue().waiting.is_empty() {
                    shared.on_empty.wake();
                }
            }
        });
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let mut queue = self.shared.queue();
        queue.is_closed = true;
        queue.waiting = VecDeque::new();
        self.shared.has_work.notify_all();
    }
}
