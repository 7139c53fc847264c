//! A few threads for work that may block or be slow. Each thread costs 64 MB of address space for its heap,
//! so there cannot be one for every value.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

use crate::os::{Waker, lock};

const MOST_THREADS: usize = 2;
/// How long items may wait, with none taken from the queue, before every thread counts as stuck.
pub const STUCK_AFTER: Duration = Duration::from_millis(50);

/// A work queue, and the threads that serve it.
pub struct Pool<T> {
    sender: Sender<T>,
    queue: Receiver<T>,
    /// When an item last left the queue, or entered an empty one.
    moved_at: Arc<Mutex<Instant>>,
    work: Arc<dyn Fn(T) + Send + Sync>,
    on_empty: Waker,
    threads: usize,
}

impl<T: Send + 'static> Pool<T> {
    /// A pool that calls `work` with each item. It wakes `on_empty` only after an item that leaves the queue empty, so
    /// that many items cost one wake-up. The first item starts the first thread.
    pub fn new(work: impl Fn(T) + Send + Sync + 'static, on_empty: Waker) -> Self {
        let (sender, queue) = crossbeam_channel::unbounded();
        let moved_at = Arc::new(Mutex::new(Instant::now()));
        Self { sender, queue, moved_at, work: Arc::new(work), on_empty, threads: 0 }
    }

    pub fn submit(&mut self, item: T) {
        if self.queue.is_empty() {
            *lock(&self.moved_at) = Instant::now();
        }
        // Sending cannot fail, since the pool has a receiver of its own.
        let _ = self.sender.send(item);
        if self.threads == 0 {
            self.grow();
        }
    }

    /// Whether an item is queued, or a thread took one less than [`STUCK_AFTER`] ago.
    pub fn is_busy(&self) -> bool {
        !self.queue.is_empty() || lock(&self.moved_at).elapsed() < STUCK_AFTER
    }

    /// Adds a thread if all are stuck. At the thread limit, hands the queued items back to the caller instead.
    pub fn handle_stuck_threads(&mut self) -> Vec<T> {
        if self.queue.is_empty() || lock(&self.moved_at).elapsed() < STUCK_AFTER {
            return Vec::new();
        }
        *lock(&self.moved_at) = Instant::now();
        if self.threads == MOST_THREADS {
            return self.queue.try_iter().collect();
        }
        self.grow();
        Vec::new()
    }

    /// Adds a thread. A thread that fails to start is counted anyway, so it looks like one that is stuck.
    fn grow(&mut self) {
        let (queue, moved_at) = (self.queue.clone(), Arc::clone(&self.moved_at));
        let (work, on_empty) = (Arc::clone(&self.work), self.on_empty.clone());
        self.threads += 1;
        let _ = crate::os::spawn(move || {
            for item in &queue {
                *lock(&moved_at) = Instant::now();
                work(item);
                if queue.is_empty() {
                    on_empty.wake();
                }
            }
        });
    }
}
