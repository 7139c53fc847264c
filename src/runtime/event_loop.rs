//! The one loop of every long-running command: open the keys, step the task, sleep, and pass on the presses.

use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use sd_notify::NotifyState;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use tracing::{debug, error, warn};

use super::health::Health;
use super::key_input::KeyInput;
use super::retry::RetryPolicy;
use super::{Context, Next, Task};
use crate::display::{ProcessKind, Repair};
use crate::error::{describe, kind};
use crate::ipc::ChangeWatcher;
use crate::os::{self, WakeReceiver};

/// The shortest sleep before a timed step, so that a process that waits for the lock gets it.
const SHORTEST_SLEEP: Duration = Duration::from_millis(1);

/// A loop that is ready to run a [`Task`].
pub struct EventLoop {
    /// Any thread can bring the next step forward through this receiver's waker.
    pub wakes: WakeReceiver,
}

impl EventLoop {
    /// Makes the loop. From now on SIGTERM and SIGINT let the task finish before the process ends.
    pub fn new() -> Result<Self> {
        let wakes = WakeReceiver::new()?;
        wakes.stop_on(&[SIGTERM, SIGINT])?;
        Ok(Self { wakes })
    }

    /// Runs `task` until it is done or a signal stops it. Returns the task, for its result.
    pub fn run<T: Task>(self, mut task: T, context: &mut Context) -> Result<T> {
        self.run_and_finish(&mut task, context)?;
        // The process no longer looks after the display. Its leases go now, since a death by a signal drops nothing.
        context.display.set_process_kind(ProcessKind::OneOff);
        if task.profile().is_service || self.wakes.stop_signal().is_none() {
            return Ok(task);
        }
        drop(task);
        self.wakes.die_if_stopped()?;
        anyhow::bail!("it was stopped by a signal")
    }

    fn run_and_finish(&self, task: &mut dyn Task, context: &mut Context) -> Result<()> {
        let health = RunningLoop::start(&self.wakes, task, context)?.repeat()?;
        let _ = sd_notify::notify(&[NotifyState::Stopping]);
        let is_service = task.profile().is_service;
        match task.finish(context) {
            Err(fault) if is_service && health == Health::Failing => debug!("{fault:#}"),
            Err(fault) if is_service => warn!("{fault:#}"),
            finished => finished?,
        }
        if context.display.schedule.as_ref().is_some_and(|schedule| schedule.is_blinked_off) {
            // An update by a one-off call lights the display, unless another process goes on blinking it.
            context.display.set_process_kind(ProcessKind::OneOff);
            context.update(Repair::OnlyIfLost, |_| {}).unwrap_or_else(|fault| warn!("{fault:#}"));
        }
        context.display.remove_unused_leases();
        Ok(())
    }
}

/// All that the loop keeps from one step to the next.
struct RunningLoop<'a> {
    wakes: &'a WakeReceiver,
    task: &'a mut dyn Task,
    context: &'a mut Context,
    /// Without inotify there is no watcher, and other processes' changes are seen only at the next step.
    watcher: Option<ChangeWatcher>,
    keys: KeyInput,
    must_reload: Arc<AtomicBool>,
    health: Health,
    step_retry: RetryPolicy,
    keys_retry: RetryPolicy,
    /// When to open the keys again, if they have failed.
    retry_keys_at: Option<Instant>,
}

impl<'a> RunningLoop<'a> {
    fn start(wakes: &'a WakeReceiver, task: &'a mut dyn Task, context: &'a mut Context) -> Result<Self> {
        let profile = task.profile();
        let kind = if profile.holds_the_light { ProcessKind::LightHolder } else { ProcessKind::LongRunning };
        context.display.set_process_kind(kind);
        let keys = KeyInput::new(&profile, &context.display);
        let must_reload = Arc::new(AtomicBool::new(false));
        if profile.is_service {
            signal_hook::flag::register(SIGHUP, Arc::clone(&must_reload))?;
            wakes.wake_on(SIGHUP)?;
        }
        // These signals are caught only to restore the terminal. Otherwise they stay as `nohup` has set them.
        if keys.has_keyboard() {
            wakes.stop_on(if profile.is_service { &[SIGQUIT] } else { &[SIGQUIT, SIGHUP] })?;
        }
        // `hold` sets the light for other processes, so it cannot do without a watcher.
        let watcher =
            if profile.holds_the_light { Some(ChangeWatcher::new()?) } else { ChangeWatcher::new().ok() };
        Ok(Self {
            wakes,
            task,
            context,
            watcher,
            keys,
            must_reload,
            health: Health::Starting,
            step_retry: RetryPolicy::for_steps(&profile),
            keys_retry: RetryPolicy::for_keys(&profile),
            retry_keys_at: None,
        })
    }

    /// Steps the task until it is done or a signal stops it. Returns the display's health at that time.
    fn repeat(mut self) -> Result<Health> {
        let watchdog_period = sd_notify::watchdog_enabled().map(|limit| limit / 2);
        while self.wakes.stop_signal().is_none() {
            if self.must_reload.swap(false, Ordering::SeqCst) {
                match self.task.reload(self.context) {
                    Ok(()) => self.keys.reload(self.task.profile().presses, &self.context.display),
                    Err(fault) => error!("the configuration stays as it was: {}", describe(&fault)),
                }
            }
            // The keys are opened before the step, so that a menu is never seen before it can be answered.
            self.open_keys()?;
            let now = Instant::now();
            let next = self.step(now)?;
            if next == Next::Done {
                break;
            }
            let keys_due = self.retry_keys_at.or_else(|| self.keys.next_start(&self.context.display));
            let watchdog_due = watchdog_period.map(|period| now + period);
            self.sleep(Next::earliest([next.time(), keys_due, watchdog_due]).time())?;
            match self.keys.receive(&mut self.context.display) {
                Ok(events) => events.into_iter().for_each(|event| self.task.press(event, Instant::now())),
                Err(fault) => self.keys_failed(fault)?,
            }
        }
        Ok(self.health)
    }

    fn open_keys(&mut self) -> Result<()> {
        if self.retry_keys_at.is_some_and(|due| Instant::now() < due) {
            return Ok(());
        }
        if let Err(fault) = self.keys.open(&self.context.display) {
            return self.keys_failed(fault);
        }
        self.retry_keys_at = None;
        self.keys_retry.succeeded();
        Ok(())
    }

    fn keys_failed(&mut self, fault: anyhow::Error) -> Result<()> {
        let wait = self.keys_retry.failed(fault, &mut self.health, &self.context.display.config)?;
        self.retry_keys_at = Some(Instant::now() + wait);
        Ok(())
    }

    /// Runs one step. Returns when the next is due, for the task or for the display.
    fn step(&mut self, now: Instant) -> Result<Next> {
        let stepped = self.task.step(self.context, now);
        let display = &mut self.context.display;
        match stepped {
            Ok(Next::Done) => Ok(Next::Done),
            Ok(next) => {
                self.health.succeeded();
                self.step_retry.succeeded();
                Ok(Next::earliest([next.time(), display.next_update(now)]))
            }
            Err(fault) => {
                display.schedule = None;
                let waits = self.health != Health::Starting && self.task.waits_out(kind(&fault));
                let policy = if waits { &mut RetryPolicy::Service } else { &mut self.step_retry };
                let wait = policy.failed(fault, &mut self.health, &display.config)?;
                Ok(Next::At(Instant::now() + wait))
            }
        }
    }

    /// Sleeps until `deadline`, a signal, a press, or a change by another process.
    fn sleep(&mut self, mut deadline: Option<Instant>) -> Result<()> {
        let mut files: Vec<_> =
            self.keys.files().chain(self.task.polled_files()).chain([self.wakes.as_fd()]).collect();
        // A failing display has no schedule. The watcher is then left out, since a failing update can wake it.
        if let (Some(watcher), Some(schedule)) = (&mut self.watcher, &self.context.display.schedule) {
            let may_have_missed_a_change = watcher.watch(&schedule.folder.path);
            if may_have_missed_a_change {
                deadline = Some(Instant::now());
            }
            files.push((*watcher).as_fd());
        }
        if os::sleep(files, deadline.map(|deadline| deadline.max(Instant::now() + SHORTEST_SLEEP)))? {
            self.wakes.clear();
            if let Some(watcher) = &mut self.watcher {
                watcher.clear();
            }
        }
        Ok(())
    }
}
