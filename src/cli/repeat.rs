//! The one loop of every long-running command: step, then sleep until something is due.

use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use sd_notify::NotifyState;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use tracing::{error, info, warn};

use super::Context;
use crate::error::{self as failure, Kind};
use crate::wake::{self, Waker, Wakes};

const RETRY: Duration = Duration::from_secs(1);
/// How often to wake for a refresh when every update is one.
const IDLE_REFRESH: Duration = Duration::from_secs(5);
/// Between timed steps, so that a process waiting for the lock gets it.
const SHORTEST_SLEEP: Duration = Duration::from_millis(1);

pub enum Next {
    At(Instant),
    /// Nothing is planned; the next refresh or a wake-up brings the next step.
    Idle,
    Done,
}

pub trait Task {
    /// A service outlives a failing device, survives SIGHUP, and takes SIGTERM as success.
    const IS_SERVICE: bool = false;

    /// Wakes a little late for a refresh, so that it finds one done rather than queueing behind it.
    const REFRESHES_LAST: bool = false;

    /// Should update the display, which also refreshes it when that is due. It may be called early.
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next>;

    /// Something that brings the next step by being readable.
    fn watched(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    /// On SIGHUP. A failure must leave things as they were.
    fn reload(&mut self, _: &mut Context) -> Result<()> {
        Ok(())
    }

    /// After the last step, also on SIGTERM and SIGINT.
    fn finish(&mut self, _: &mut Context) -> Result<()> {
        Ok(())
    }
}

pub struct Loop {
    wakes: Wakes,
    /// Brings the next step, from any thread.
    pub waker: Waker,
}

impl Loop {
    pub fn new() -> Result<Self> {
        let wakes = Wakes::new()?;
        Ok(Self { waker: wakes.waker(), wakes })
    }

    pub fn run<T: Task>(self, mut task: T, mut context: Context) -> Result<()> {
        let (stop, reload) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
        for signal in [SIGTERM, SIGINT] {
            signal_hook::flag::register_usize(signal, Arc::clone(&stop), signal as usize)?;
            self.wakes.wake_on(signal)?;
        }
        if T::IS_SERVICE {
            signal_hook::flag::register(SIGHUP, Arc::clone(&reload))?;
            self.wakes.wake_on(SIGHUP)?;
        }
        let watchdog = sd_notify::watchdog_enabled().map(|limit| limit / 2);
        let mut health = Health::default();

        while stop.load(Ordering::SeqCst) == 0 {
            if reload.swap(false, Ordering::SeqCst) {
                if let Err(fault) = task.reload(&mut context) {
                    error!("the configuration stays as it was: {}", failure::describe(&fault));
                }
            }
            let now = Instant::now();
            let stepped = task.step(&mut context, now);
            let refresh = match context.display.config.refresh {
                Some(Duration::ZERO) => Some(now + IDLE_REFRESH),
                Some(period) if T::REFRESHES_LAST => context.next_refresh.map(|due| due + period / 50),
                _ => context.next_refresh,
            };
            let planned = match stepped {
                Ok(Next::Done) => break,
                Ok(Next::At(next)) => health.succeeded([Some(next), refresh]),
                Ok(Next::Idle) => health.succeeded([None, refresh]),
                // A mistake in the configuration stops a service only as it starts.
                Err(fault)
                    if T::IS_SERVICE && (health.has_started || failure::kind(&fault) != Kind::Usage) =>
                {
                    health.failed(&fault, context.display.config.refresh)
                }
                Err(fault) => return Err(fault),
            };
            self.sleep(planned.into_iter().chain(watchdog.map(|period| now + period)).min(), task.watched())?;
        }

        let _ = sd_notify::notify(&[NotifyState::Stopping]);
        let finished = task.finish(&mut context);
        drop(task);
        match (finished, stop.load(Ordering::SeqCst)) {
            (Err(fault), _) if T::IS_SERVICE && health.is_failing => tracing::debug!("{fault:#}"),
            (Err(fault), _) if T::IS_SERVICE => warn!("{fault:#}"),
            (Err(fault), _) => return Err(fault),
            // Dying of the signal is what lets a shell loop stop on Ctrl-C.
            (Ok(()), signal @ 1..) if !T::IS_SERVICE => {
                signal_hook::low_level::emulate_default_handler(signal as i32)?
            }
            (Ok(()), _) => {}
        }
        Ok(())
    }

    fn sleep(&self, until: Option<Instant>, watched: Option<BorrowedFd>) -> Result<()> {
        let until = until.map(|until| until.max(Instant::now() + SHORTEST_SLEEP));
        wake::sleep([self.wakes.as_fd()].into_iter().chain(watched), until)?;
        self.wakes.clear();
        Ok(())
    }
}

/// Tells the log and systemd how the display is doing, once for each change.
#[derive(Default)]
struct Health {
    has_started: bool,
    is_failing: bool,
}

impl Health {
    /// Returns the earliest of `deadlines`.
    fn succeeded(&mut self, deadlines: [Option<Instant>; 2]) -> Option<Instant> {
        if std::mem::take(&mut self.is_failing) {
            info!("the display is back");
            let _ = sd_notify::notify(&[NotifyState::Status("")]);
        }
        self.report_alive();
        deadlines.into_iter().flatten().min()
    }

    /// Returns when to try again.
    fn failed(&mut self, fault: &anyhow::Error, refresh: Option<Duration>) -> Option<Instant> {
        if !std::mem::replace(&mut self.is_failing, true) {
            error!("{}\nlcdctl keeps trying", failure::describe(fault));
            let _ = sd_notify::notify(&[NotifyState::Status(&format!("{fault:#}").replace('\n', "; "))]);
        }
        self.report_alive();
        Some(
            Instant::now()
                + refresh.filter(|period| !period.is_zero()).map_or(RETRY, |period| period.min(RETRY)),
        )
    }

    /// Ready even without a display, which must not hold up the boot.
    fn report_alive(&mut self) {
        let state = if std::mem::replace(&mut self.has_started, true) {
            NotifyState::Watchdog
        } else {
            NotifyState::Ready
        };
        let _ = sd_notify::notify(&[state]);
    }
}
