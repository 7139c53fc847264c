//! A few threads for work that may block or be slow. Each thread costs 64 MB of address space for its heap,
//! so there cannot be one for every value.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::os::Waker;

const MOST_THREADS: usize = 2;
/// How long the queue may stand still before every thread counts as stuck.
pub const STUCK_AFTER: Duration = Duration::from_millis(50);

struct Queue<T> {
    waiting: VecDeque<T>,
    moved_at: Instant,
    is_closed: bool,
}

struct PoolState<T> {
    queue: Mutex<Queue<T>>,
    has_work: Condvar,
    work: Box<dyn Fn(T) + Send + Sync>,
    on_empty: Waker,
}

impl<T> PoolState<T> {
    fn queue(&self) -> MutexGuard<'_, Queue<T>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next_piece(&self) -> Option<T> {
        let is_idle = |queue: &mut Queue<T>| queue.waiting.is_empty() && !queue.is_closed;
        let mut queue =
            self.has_work.wait_while(self.queue(), is_idle).unwrap_or_else(PoisonError::into_inner);
        queue.moved_at = Instant::now();
        queue.waiting.pop_front()
    }
}

/// A queue of pieces of work, and the threads that work through it.
pub struct Pool<T> {
    shared: Arc<PoolState<T>>,
    threads: usize,
}

impl<T: Send + 'static> Pool<T> {
    /// A pool that calls `work` with each piece. It wakes `on_empty` after a piece that leaves
    /// none waiting, so that many pieces cost one wake-up. It has no thread until the first piece.
    pub fn new(work: impl Fn(T) + Send + Sync + 'static, on_empty: Waker) -> Self {
        let queue =
            Mutex::new(Queue { waiting: VecDeque::new(), moved_at: Instant::now(), is_closed: false });
        let state = PoolState { queue, has_work: Condvar::new(), work: Box::new(work), on_empty };
        Self { shared: Arc::new(state), threads: 0 }
    }

    pub fn submit(&mut self, piece: T) {
        let mut queue = self.shared.queue();
        if queue.waiting.is_empty() {
            queue.moved_at = Instant::now();
        }
        queue.waiting.push_back(piece);
        drop(queue);
        self.shared.has_work.notify_one();
        if self.threads == 0 {
            self.grow();
        }
    }

    /// Whether some piece is waiting for a thread, or one has only just been taken up.
    pub fn is_busy(&self) -> bool {
        let queue = self.shared.queue();
        !queue.waiting.is_empty() || queue.moved_at.elapsed() < STUCK_AFTER
    }

    /// Adds a thread if all are stuck. When there can be no more, it hands back the pieces that are waiting.
    pub fn handle_stuck_threads(&mut self) -> Vec<T> {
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
        queue.waiting.drain(..).collect()
    }

    /// Adds a thread. One that cannot start counts as one that is stuck.
    fn grow(&mut self) {
        let shared = Arc::clone(&self.shared);
        self.threads += 1;
        let _ = crate::os::spawn(move || {
            while let Some(piece) = shared.next_piece() {
                (shared.work)(piece);
                if shared.queue().waiting.is_empty() {
                    shared.on_empty.wake();
                }
            }
        });
    }
}

impl<T> Drop for Pool<T> {
    fn drop(&mut self) {
        let mut queue = self.shared.queue();
        queue.is_closed = true;
        queue.waiting = VecDeque::new();
        self.shared.has_work.notify_all();
    }
}
