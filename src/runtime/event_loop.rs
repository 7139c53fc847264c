//! The loop itself: signals, failures, and when to wake.

use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use sd_notify::NotifyState;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use tracing::{debug, error, warn};

use super::health::Health;
use super::key_helpers::KEYS_RETRY;
use super::key_input::ButtonInput;
use super::{Context, Next, Presses, Task, TaskProfile};
use crate::display::ProcessKind;
use crate::error::{Kind, describe, kind};
use crate::ipc::ChangeWatcher;
use crate::os::{self, WakeReceiver};

/// How soon a service tries a failing display again.
const RETRY: Duration = Duration::from_secs(1);
/// How often in a row a command other than a service may fail before it ends, and how soon it tries again. That
/// gets it over a passing fault, as when its folder is removed in the middle of an update.
const MOST_FAILURES: u32 = 5;
const QUICK_RETRY: Duration = Duration::from_millis(20);
/// How often to wake for a refresh when every update is one.
const IDLE_REFRESH: Duration = Duration::from_secs(5);
/// The shortest sleep before a timed step, so that a process that waits for the lock gets it.
const SHORTEST_SLEEP: Duration = Duration::from_millis(1);

/// The loop that runs a [`Task`].
pub struct Loop {
    /// Its waker brings the next step, from any thread.
    pub wakes: WakeReceiver,
    health: Health,
    retry_buttons_at: Option<Instant>,
    has_logged_buttons_failure: bool,
    /// The count of failures since a step and the buttons last both worked.
    failures: u32,
}

impl Loop {
    /// Makes the loop. From now on SIGTERM and SIGINT let the task finish before the process ends.
    pub fn new() -> Result<Self> {
        let wakes = WakeReceiver::new()?;
        wakes.stop_on(&[SIGTERM, SIGINT])?;
        Ok(Self {
            wakes,
            health: Health::default(),
            retry_buttons_at: None,
            has_logged_buttons_failure: false,
            failures: 0,
        })
    }

    /// Runs `task` until it is done or a signal stops it. Returns it, for its result.
    pub fn run<T: Task>(mut self, mut task: T, context: Context) -> Result<T> {
        self.run_and_finish(&mut task, context)?;
        if task.profile().is_service || self.wakes.stop_signal().is_none() {
            return Ok(task);
        }
        drop(task);
        self.wakes.die_if_stopped()?;
        anyhow::bail!("it was stopped by a signal")
    }

    fn run_and_finish(&mut self, task: &mut dyn Task, mut context: Context) -> Result<()> {
        self.repeat(task, &mut context)?;
        let _ = sd_notify::notify(&[NotifyState::Stopping]);
        let is_service = task.profile().is_service;
        match task.finish(&mut context) {
            Err(fault) if is_service && self.health.is_failing => debug!("{fault:#}"),
            Err(fault) if is_service => warn!("{fault:#}"),
            finished => finished?,
        }
        context.display.remove_unused_leases();
        Ok(())
    }

    fn repeat(&mut self, task: &mut dyn Task, context: &mut Context) -> Result<()> {
        let profile = task.profile();
        context.display.set_process_kind(if profile.holds_the_light {
            ProcessKind::LightHolder
        } else {
            ProcessKind::LongRunning
        });
        let mut buttons = ButtonInput::new(&profile, &context.display);
        let must_reload = Arc::new(AtomicBool::new(false));
        if profile.is_service {
            signal_hook::flag::register(SIGHUP, Arc::clone(&must_reload))?;
            self.wakes.wake_on(SIGHUP)?;
        }
        // These are caught only to put the terminal back. Otherwise they stay as `nohup` has set them.
        if buttons.has_keyboard() {
            self.wakes.stop_on(if profile.is_service { &[SIGQUIT] } else { &[SIGQUIT, SIGHUP] })?;
        }
        let watchdog = sd_notify::watchdog_enabled().map(|limit| limit / 2);
        // If inotify is unavailable, changes by other processes are seen at the next step. That is
        // too late for `hold`, which sets the light for them.
        let mut watcher =
            if profile.holds_the_light { Some(ChangeWatcher::new()?) } else { ChangeWatcher::new().ok() };

        while self.wakes.stop_signal().is_none() {
            if must_reload.swap(false, Ordering::SeqCst) {
                match task.reload(context) {
                    Ok(()) => buttons.close(task.profile().presses),
                    Err(fault) => error!("the configuration stays as it was: {}", describe(&fault)),
                }
            }
            // The buttons are opened before the step, so that a menu is never seen before it can be answered.
            if self.retry_buttons_at.is_none_or(|due| Instant::now() >= due) {
                self.note_buttons(buttons.open(&context.display), &profile)?;
            }

            let now = Instant::now();
            let mut deadlines = match self.step(task, context, now)? {
                Next::Done => break,
                Next::At(next) => vec![next],
                Next::Idle => Vec::new(),
            };
            deadlines
                .extend([watchdog.map(|period| now + period), self.retry_buttons_at].into_iter().flatten());
            if self.retry_buttons_at.is_none() {
                deadlines.extend(buttons.next_start(&context.display));
            }
            let mut files: Vec<_> =
                buttons.files().chain(task.watched()).chain([self.wakes.as_fd()]).collect();
            // A failing display has no schedule. Its watcher is left out, since failing updates can wake it.
            if let (Some(watcher), Some(schedule)) = (&mut watcher, &context.display.schedule) {
                if watcher.watch(&schedule.folder.path) {
                    deadlines.push(now);
                }
                files.push((*watcher).as_fd());
            }
            let earliest = deadlines.into_iter().min();
            let until = earliest.map(|until| until.max(Instant::now() + SHORTEST_SLEEP));
            let is_readable = os::sleep(files, until)?;

            if is_readable {
                self.wakes.clear();
                if let Some(watcher) = &mut watcher {
                    watcher.clear();
                }
            }
            match buttons.receive(&mut context.display) {
                Ok(events) => {
                    for event in events {
                        task.press(event, Instant::now());
                    }
                }
                Err(fault) => self.note_buttons(Err(fault), &profile)?,
            }
        }
        Ok(())
    }

    /// Takes note of how using the buttons went. It fails only for a command that is of no use without them.
    fn note_buttons(&mut self, result: Result<()>, profile: &TaskProfile) -> Result<()> {
        let Err(fault) = result else {
            self.retry_buttons_at = None;
            self.has_logged_buttons_failure = false;
            return Ok(());
        };
        if profile.presses != Presses::Unused && !profile.is_service {
            self.retry_buttons_at = Some(self.retry_time(fault)?);
            return Ok(());
        }
        // The warning waits until the display works, since a failure of the display is the better message.
        if self.health.has_started && !self.health.is_failing && !self.has_logged_buttons_failure {
            warn!("the buttons do nothing: {}", describe(&fault));
            self.has_logged_buttons_failure = true;
        }
        let wait = if self.has_logged_buttons_failure { KEYS_RETRY } else { RETRY };
        self.retry_buttons_at = Some(Instant::now() + wait);
        Ok(())
    }

    /// Returns when to try again after `fault`, or `fault` itself if the command must end.
    fn retry_time(&mut self, fault: anyhow::Error) -> Result<Instant> {
        self.failures += 1;
        if !self.health.has_started || kind(&fault) != Kind::Device || self.failures > MOST_FAILURES {
            return Err(fault);
        }
        debug!("trying again: {fault:#}");
        Ok(Instant::now() + QUICK_RETRY)
    }

    /// Runs one step. Returns when the next is due, for the task or for the display.
    fn step(&mut self, task: &mut dyn Task, context: &mut Context, now: Instant) -> Result<Next> {
        let profile = task.profile();
        let period = context.display.config.refresh;
        let planned = match task.step(context, now) {
            Ok(Next::Done) => return Ok(Next::Done),
            Ok(Next::At(next)) => Some(next),
            Ok(Next::Idle) => None,
            // A mistake in the configuration stops a service only as it starts.
            Err(fault) if profile.is_service && (self.health.has_started || kind(&fault) != Kind::Usage) => {
                self.health.failed(&fault);
                context.display.schedule = None;
                let wait =
                    period.filter(|period| !period.is_zero()).map_or(RETRY, |period| period.min(RETRY));
                return Ok(Next::At(Instant::now() + wait));
            }
            Err(fault) => {
                context.display.schedule = None;
                return self.retry_time(fault).map(Next::At);
            }
        };
        self.health.succeeded();
        if self.retry_buttons_at.is_none() {
            self.failures = 0;
        }
        let Some(schedule) = &context.display.schedule else { return Ok(Next::earliest([planned])) };
        let refresh = match period {
            Some(Duration::ZERO) => Some(now + IDLE_REFRESH),
            // `hold` wakes a little late, so that beside `status` it finds the refresh done.
            Some(period) if profile.holds_the_light => schedule.refresh_at.map(|due| due + period / 50),
            _ => schedule.refresh_at,
        };
        Ok(Next::earliest([planned, refresh, schedule.timer_at]))
    }
}
