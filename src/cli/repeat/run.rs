//! The loop itself: signals, failures, and when to wake.

use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use sd_notify::NotifyState;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use tracing::{debug, error, warn};

use super::bell::Bell;
use super::ears::Ears;
use super::health::Health;
use super::{Hearing, Next, Task, Traits};
use crate::cli::Context;
use crate::display::ProcessKind;
use crate::error::{Kind, describe, kind};
use crate::os::{self, Waker, Wakes};

const RETRY: Duration = Duration::from_secs(1);
/// Buttons that cannot be read cost a process for each try.
const BUTTONS_RETRY: Duration = Duration::from_secs(5);
/// How often to wake for a refresh when every update is one.
const IDLE_REFRESH: Duration = Duration::from_secs(5);
/// Between timed steps, so that a process waiting for the lock gets it.
const SHORTEST_SLEEP: Duration = Duration::from_millis(1);

pub struct Loop {
    wakes: Wakes,
    /// Brings the next step, from any thread.
    pub waker: Waker,
    reload: Arc<AtomicBool>,
    health: Health,
    /// The buttons have failed, and are tried again then.
    deaf_until: Option<Instant>,
    buttons_fault_is_untold: bool,
}

impl Loop {
    pub fn new() -> Result<Self> {
        let wakes = Wakes::new()?;
        Ok(Self {
            waker: wakes.waker(),
            wakes,
            reload: Arc::default(),
            health: Health::default(),
            deaf_until: None,
            buttons_fault_is_untold: false,
        })
    }

    /// Returns the task when it is done, for its result.
    pub fn run<T: Task>(mut self, mut task: T, mut context: Context) -> Result<T> {
        self.run_to_the_end(&mut task, &mut context)?;
        let Some(signal) = self.wakes.stop_signal().filter(|_| !task.traits().is_service) else {
            return Ok(task);
        };
        drop(task);
        // Dying of the signal is what lets a shell loop stop on Ctrl-C.
        signal_hook::low_level::emulate_default_handler(signal)?;
        anyhow::bail!("stopped by signal {signal}")
    }

    fn run_to_the_end(&mut self, task: &mut dyn Task, context: &mut Context) -> Result<()> {
        let traits = task.traits();
        context.display.set_process_kind(if traits.holds_the_light {
            ProcessKind::LightHolder
        } else {
            ProcessKind::LongRunning
        });
        self.wakes.stop_on(&[SIGTERM, SIGINT])?;
        let ears = Ears::new(traits, context);
        if traits.is_service {
            signal_hook::flag::register(SIGHUP, Arc::clone(&self.reload))?;
            self.wakes.wake_on(SIGHUP)?;
        }
        // The terminal must be put back. Otherwise these are left as they are, which `nohup` relies on.
        if ears.has_keyboard() {
            self.wakes.stop_on(if traits.is_service { &[SIGQUIT] } else { &[SIGQUIT, SIGHUP] })?;
        }
        self.turn(task, context, ears)?;

        let _ = sd_notify::notify(&[NotifyState::Stopping]);
        match task.finish(context) {
            Err(fault) if traits.is_service && self.health.is_failing => debug!("{fault:#}"),
            Err(fault) if traits.is_service => warn!("{fault:#}"),
            finished => return finished,
        }
        Ok(())
    }

    fn turn(&mut self, task: &mut dyn Task, context: &mut Context, mut ears: Ears) -> Result<()> {
        let traits = task.traits();
        let watchdog = sd_notify::watchdog_enabled().map(|limit| limit / 2);
        // Without the bell, the others hear the news at their next step.
        let mut bell = if traits.holds_the_light { Some(Bell::new()?) } else { Bell::new().ok() };
        while self.wakes.stop_signal().is_none() {
            if self.reload.swap(false, Ordering::SeqCst) {
                match task.reload(context) {
                    Ok(()) => ears.close(),
                    Err(fault) => error!("the configuration stays as it was: {}", describe(&fault)),
                }
            }
            // Before the step, so that a menu is never seen before it can be answered.
            if self.deaf_until.is_none_or(|until| Instant::now() >= until) {
                self.note_buttons(ears.open(context), traits)?;
            }

            let now = Instant::now();
            let planned = match self.step(task, context, now)? {
                Next::Done => break,
                Next::At(next) => Some(next),
                Next::Idle => None,
            };
            let is_new_watch =
                bell.as_mut().zip(context.bell.as_ref()).is_some_and(|(bell, file)| bell.watch(file));
            let deadlines =
                [planned, is_new_watch.then_some(now), watchdog.map(|period| now + period), self.deaf_until];
            let until =
                deadlines.into_iter().flatten().min().map(|until| until.max(Instant::now() + SHORTEST_SLEEP));

            let own = [
                self.wakes.as_fd(),
                bell.as_ref().map_or(self.wakes.as_fd(), AsFd::as_fd),
                task.watched().unwrap_or(self.wakes.as_fd()),
            ];
            let readable = os::sleep(own.into_iter().chain(ears.files()), until)?;
            if readable[0] {
                self.wakes.clear();
            }
            if let Some(bell) = bell.as_mut().filter(|_| readable[1]) {
                bell.rang();
            }
            if readable[3..].contains(&true) {
                match ears.hear(context) {
                    Ok(events) => events.into_iter().for_each(|event| task.hear(event, Instant::now())),
                    Err(fault) => self.note_buttons(Err(fault), traits)?,
                }
            }
        }
        Ok(())
    }

    /// Fails only if the command is of no use without its buttons.
    fn note_buttons(&mut self, result: Result<()>, traits: Traits) -> Result<()> {
        let was_deaf = self.deaf_until.take().is_some();
        let Err(fault) = result else { return Ok(()) };
        if traits.hearing != Hearing::Deaf && !traits.is_service {
            return Err(fault);
        }
        // If the display itself has failed, that is the better message.
        let is_news = !was_deaf || self.buttons_fault_is_untold;
        self.buttons_fault_is_untold = is_news && (self.health.is_failing || !self.health.has_started);
        if is_news && !self.buttons_fault_is_untold {
            warn!("the buttons do nothing: {}", describe(&fault));
        }
        self.deaf_until =
            Some(Instant::now() + if self.buttons_fault_is_untold { RETRY } else { BUTTONS_RETRY });
        Ok(())
    }

    /// The task's own plan, or whatever the display needs sooner.
    fn step(&mut self, task: &mut dyn Task, context: &mut Context, now: Instant) -> Result<Next> {
        let (stepped, traits, period) =
            (task.step(context, now), task.traits(), context.display.config.refresh);
        let planned = match stepped {
            Ok(Next::Done) => return Ok(Next::Done),
            Ok(Next::At(next)) => Some(next),
            Ok(Next::Idle) => None,
            // A mistake in the configuration stops a service only as it starts.
            Err(fault) if traits.is_service && (self.health.has_started || kind(&fault) != Kind::Usage) => {
                self.health.failed(&fault);
                let wait =
                    period.filter(|period| !period.is_zero()).map_or(RETRY, |period| period.min(RETRY));
                return Ok(Next::At(Instant::now() + wait));
            }
            Err(fault) => return Err(fault),
        };
        self.health.succeeded();
        let refresh = match period {
            Some(Duration::ZERO) => Some(now + IDLE_REFRESH),
            Some(period) if traits.holds_the_light => context.next_refresh.map(|due| due + period / 50),
            _ => context.next_refresh,
        };
        Ok(Next::earliest([planned, refresh, context.next_timer]))
    }
}
