//! A value that may be slow or hang, fetched on a thread so that the screen never waits for it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use tracing::warn;

use super::command::Running;
use super::value::Reading;

pub type Fetch = Arc<dyn Fn(&Running) -> Result<Reading> + Send + Sync>;
/// Called from the thread when a reading has come.
pub type Notify = Arc<dyn Fn() + Send + Sync>;

pub struct Background {
    name: String,
    fetch: Fetch,
    every: Duration,
    timeout: Duration,
    running: Running,
    /// When the fetch under way began, and where its result will come.
    pending: Option<(Instant, Receiver<Result<Reading>>)>,
    due: Instant,
    /// `None` until the first fetch ends; then `Some(None)` while it fails.
    last: Option<Option<Reading>>,
}

impl Background {
    pub fn new(name: String, every: Duration, timeout: Duration, fetch: Fetch) -> Self {
        Self {
            name,
            fetch,
            every,
            timeout,
            running: Running::default(),
            pending: None,
            due: Instant::now(),
            last: None,
        }
    }

    pub fn reading(&self) -> Option<&Reading> {
        self.last.as_ref()?.as_ref()
    }

    pub fn has_answered(&self) -> bool {
        self.last.is_some()
    }

    /// Takes in a finished fetch and starts the next if it is due. Returns when to come again.
    pub fn advance(&mut self, now: Instant, notify: &Notify) -> Option<Instant> {
        if let Some((began, result)) = &self.pending {
            // A command ends itself at its time-out; a file or a disk that hangs cannot be made to.
            let overdue = *began + self.timeout + Duration::from_millis(200);
            match result.try_recv() {
                Err(TryRecvError::Empty) if now < overdue => return Some(overdue),
                Err(TryRecvError::Empty) => {
                    self.record(Err(anyhow!("it does not answer")));
                    return None;
                }
                result => self.record(result.unwrap_or_else(|lost| Err(lost.into()))),
            }
            self.pending = None;
        }
        if now < self.due {
            return Some(self.due);
        }
        self.due = super::next_tick(self.due, self.every, now);
        let (sender, result) = mpsc::sync_channel(1);
        let (fetch, running, notify) = (Arc::clone(&self.fetch), self.running.clone(), Arc::clone(notify));
        // A thread that cannot start drops the sender, which shows as a failed fetch.
        let _ = std::thread::Builder::new().spawn(move || {
            let _ = sender.send(fetch(&running));
            notify();
        });
        self.pending = Some((now, result));
        Some(now + self.timeout)
    }

    fn record(&mut self, result: Result<Reading>) {
        if let (Err(failure), false) = (&result, self.last == Some(None)) {
            warn!("{{{}}} has no value: {failure:#}", self.name);
        }
        self.last = Some(result.ok());
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.running.stop();
    }
}
