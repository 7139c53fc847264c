//! A value that may be slow or hang, fetched on a thread so that the screen never waits for it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use tracing::warn;

use super::command::Running;
use super::value::Reading;

/// Called from the thread when a reading has come.
pub type Notify = Arc<dyn Fn() + Send + Sync>;

/// A command ends itself at its time-out, and gets this long to say so. A file or a disk that hangs
/// cannot be made to.
const GRACE: Duration = Duration::from_millis(200);

pub struct Background {
    name: String,
    every: Duration,
    timeout: Duration,
    running: Running,
    requests: SyncSender<()>,
    results: Receiver<Result<Reading>>,
    /// When the fetch under way began.
    began: Option<Instant>,
    due: Instant,
    /// `None` until the first fetch ends; then `Some(None)` while it fails.
    last: Option<Option<Reading>>,
}

impl Background {
    /// The thread lasts as long as the value: one for each fetch would make the heap creep.
    pub fn new(
        name: String,
        every: Duration,
        timeout: Duration,
        notify: &Notify,
        fetch: impl Fn(&Running) -> Result<Reading> + Send + 'static,
    ) -> Self {
        let ((requests, requested), (answer, results)) = (mpsc::sync_channel(1), mpsc::sync_channel(1));
        let running = Running::default();
        let (group, notify) = (running.clone(), Arc::clone(notify));
        // A thread that cannot start drops its channels, which shows as a failed fetch.
        let _ = std::thread::Builder::new().spawn(move || {
            for () in requested {
                let _ = answer.send(fetch(&group));
                notify();
            }
        });
        Self {
            name,
            every,
            timeout,
            running,
            requests,
            results,
            began: None,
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
    pub fn advance(&mut self, now: Instant) -> Option<Instant> {
        if let Some(began) = self.began {
            let overdue = began + self.timeout + GRACE;
            match self.results.try_recv() {
                Err(TryRecvError::Empty) if now < overdue => return Some(overdue),
                Err(TryRecvError::Empty) => {
                    self.record(Err(anyhow!("it does not answer")));
                    return None;
                }
                result => self.record(result.unwrap_or_else(|lost| Err(lost.into()))),
            }
            self.began = None;
        }
        if now < self.due {
            return Some(self.due);
        }
        let _ = self.requests.try_send(());
        (self.began, self.due) = (Some(now), super::next_tick(self.due, self.every, now));
        Some(now + self.timeout + GRACE)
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
