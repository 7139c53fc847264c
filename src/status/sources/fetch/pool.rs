//! A few threads for work that may block or be slow. Each thread costs 64 MB of address space for its heap,
//! so there cannot be one for every value.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::os::Waker;

const MOST_THREADS: usize = 2;
/// How long items may wait, with none taken from the queue, before every thread counts as stuck.
pub const STUCK_AFTER: Duration = Duration::from_millis(50);

struct WorkQueue<T> {
    waiting: VecDeque<T>,
    moved_at: Instant,
    is_closed: bool,
}

struct PoolState<T> {
    queue: Mutex<WorkQueue<T>>,
    has_work: Condvar,
    work: Box<dyn Fn(T) + Send + Sync>,
    on_empty: Waker,
}

impl<T> PoolState<T> {
    fn queue(&self) -> MutexGuard<'_, WorkQueue<T>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next_item(&self) -> Option<T> {
        let is_idle = |queue: &mut WorkQueue<T>| queue.waiting.is_empty() && !queue.is_closed;
        let mut queue =
            self.has_work.wait_while(self.queue(), is_idle).unwrap_or_else(PoisonError::into_inner);
        queue.moved_at = Instant::now();
        queue.waiting.pop_front()
    }
}

/// A work queue, and the threads that serve it.
pub struct Pool<T> {
    state: Arc<PoolState<T>>,
    threads: usize,
}

impl<T: Send + 'static> Pool<T> {
    /// A pool that calls `work` with each item. It wakes `on_empty` only after an item that leaves the queue empty, so
    /// that many items cost one wake-up. The first item starts the first thread.
    pub fn new(work: impl Fn(T) + Send + Sync + 'static, on_empty: Waker) -> Self {
        let queue =
            Mutex::new(WorkQueue { waiting: VecDeque::new(), moved_at: Instant::now(), is_closed: false });
        let state = PoolState { queue, has_work: Condvar::new(), work: Box::new(work), on_empty };
        Self { state: Arc::new(state), threads: 0 }
    }

    pub fn submit(&mut self, item: T) {
        let mut queue = self.state.queue();
        if queue.waiting.is_empty() {
            queue.moved_at = Instant::now();
        }
        queue.waiting.push_back(item);
        drop(queue);
        self.state.has_work.notify_one();
        if self.threads == 0 {
            self.grow();
        }
    }

    /// Whether an item is queued, or a thread took one less than [`STUCK_AFTER`] ago.
    pub fn is_busy(&self) -> bool {
        let queue = self.state.queue();
        !queue.waiting.is_empty() || queue.moved_at.elapsed() < STUCK_AFTER
    }

    /// Adds a thread if all are stuck. At the thread limit, hands the queued items back to the caller instead.
    pub fn handle_stuck_threads(&mut self) -> Vec<T> {
        let mut queue = self.state.queue();
        if queue.waiting.is_empty() || queue.moved_at.elapsed() < STUCK_AFTER {
            return Vec::new();
        }
        queue.moved_at = Instant::now();
        if self.threads < MOST_THREADS {
            drop(queue);
            self.grow();
            return Vec::new();
        }
        queue.waiting.drain(..).collect()
    }

    /// Adds a thread. A thread that fails to start is counted anyway, and is then treated as stuck.
    fn grow(&mut self) {
        let state = Arc::clone(&self.state);
        self.threads += 1;
        let _ = crate::os::spawn(move || {
            while let Some(item) = state.next_item() {
                (state.work)(item);
                if state.queue().waiting.is_empty() {
                    state.on_empty.wake();
                }
            }
        });
    }
}

impl<T> Drop for Pool<T> {
    fn drop(&mut self) {
        let mut queue = self.state.queue();
        queue.is_closed = true;
        queue.waiting = VecDeque::new();
        self.state.has_work.notify_all();
    }
}
