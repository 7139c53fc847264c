//! `buttons`, which prints the presses.

use std::os::fd::BorrowedFd;
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::{arguments, output};
use crate::error;
use crate::hardware::buttons::Oddity;
use crate::ipc::Interest;
use crate::key::{Gesture, HOLD_TIME, KeyEvent, TapOrHold};
use crate::os;
use crate::runtime::{Context, EventLoop, Next, Presses, Task, TaskProfile};

/// How soon `buttons` tries a failing display again.
const DISPLAY_RETRY: Duration = Duration::from_secs(5);

/// Print each press of a key on a line
#[derive(clap::Args, Default)]
#[command(
    after_help = "It exits 4 if the time runs out before the first press, or before --count is reached.

Examples:
  lcdctl buttons --count 1 --timeout 10s
  lcdctl buttons --held 1s
  lcdctl buttons up down
  lcdctl buttons select 'select held'"
)]
pub struct Buttons {
    /// Only these keys, for which `status` then no longer turns its page; 'KEY held' is a long press [default: those that nobody has named]
    #[arg(value_name = "KEY", value_parser = arguments::gesture())]
    named: Vec<Gesture>,
    /// End after this many lines
    #[arg(long, value_name = "N", value_parser = count)]
    count: Option<u64>,
    /// End when there has been no press for this long
    #[arg(long, value_name = "TIME", value_parser = arguments::duration)]
    timeout: Option<Duration>,
    /// How long a long press is [default: 1s]; if no 'KEY held' is named, also print `select held` and so on
    #[arg(long, value_name = "TIME", value_parser = arguments::duration)]
    held: Option<Duration>,
    /// Also say where each key is, and what looks wrong about them.
    #[arg(skip)]
    explains: bool,
}

fn count(argument: &str) -> Result<u64, &'static str> {
    argument.parse().ok().filter(|&count| count > 0).ok_or("give 1 or more, or leave it out for no end")
}

impl Buttons {
    /// The options for `doctor`: it prints presses and what looks wrong, until there has been no press for `timeout`.
    pub fn for_doctor(timeout: Duration) -> Self {
        Self { timeout: Some(timeout), explains: true, ..Self::default() }
    }

    pub fn run(self, context: &mut Context) -> Result<()> {
        for gesture in &self.named {
            context.display.config.keys.check_name(&gesture.key)?;
        }
        context.sim_view.avoid_stdout();
        let length = TapOrHold::new(self.held.unwrap_or(HOLD_TIME));
        let task = ButtonsTask { options: self, length, pipe: output::pipe(), ..ButtonsTask::default() };
        let ButtonsTask { options, printed, has_timed_out, .. } = EventLoop::new()?.run(task, context)?;
        if has_timed_out && printed < options.count.unwrap_or(1) { Err(error::no_choice()) } else { Ok(()) }
    }
}

#[derive(Default)]
struct ButtonsTask {
    options: Buttons,
    pipe: Option<BorrowedFd<'static>>,
    lines: Vec<String>,
    printed: u64,
    /// The time of the last press, or else of the first step.
    last_event: Option<Instant>,
    length: TapOrHold,
    has_timed_out: bool,
    has_warned: bool,
    explained: Vec<Oddity>,
}

impl Task for ButtonsTask {
    fn profile(&self) -> TaskProfile {
        let named = &self.options.named;
        let interest = if self.options.explains {
            Interest::Monitor
        } else if named.is_empty() {
            Interest::Unnamed
        } else {
            Interest::Named(Rc::from(named.as_slice()))
        };
        TaskProfile { presses: Presses::Listening(interest), ..TaskProfile::default() }
    }

    fn press(&mut self, event: KeyEvent, now: Instant) {
        let Buttons { named, held, explains, .. } = &self.options;
        self.last_event = Some(now);
        let gesture = if named.iter().any(|gesture| gesture.is_held) {
            self.length.recognise(&event, named)
        } else {
            let hold = self.length.decide(&event).filter(|gesture| gesture.is_held && held.is_some());
            if event.is_press() { Some(Gesture::tap(event.key)) } else { hold }
        };
        if let Some(name) = gesture.map(|gesture| gesture.to_string()) {
            let line = if *explains { format!("{name:<7} {}", event.origin) } else { name };
            self.lines.push(error::printable(&line) + "\n");
        }
    }

    fn polled_files(&self) -> Vec<BorrowedFd<'_>> {
        Vec::from_iter(self.pipe)
    }

    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        for line in self.lines.drain(..) {
            output::write(line)?;
            context.sim_view.note_other_output();
            self.printed += 1;
            if Some(self.printed) == self.options.count {
                return Ok(Next::Done);
            }
        }
        if self.options.explains {
            for oddity in context.display.oddities()? {
                if !self.explained.contains(&oddity) {
                    output::write(format!("warning: {}\n", oddity.explain()))?;
                    context.sim_view.note_other_output();
                    self.explained.push(oddity);
                }
            }
        }
        let last_event = *self.last_event.get_or_insert(now);
        let end = self.options.timeout.map(|timeout| last_event + timeout);
        self.has_timed_out = end.is_some_and(|end| now >= end);
        if self.has_timed_out || self.pipe.is_some_and(os::is_readable) {
            return Ok(Next::Done);
        }
        // A failing display is only a warning, since the buttons are of use without it.
        if let Err(fault) = context.edit(|_| {}) {
            if !self.has_warned {
                self.has_warned = true;
                tracing::warn!("{}", error::describe(&fault));
            }
            context.display.schedule = None;
            return Ok(Next::earliest([end, Some(now + DISPLAY_RETRY)]));
        }
        Ok(Next::earliest([end]))
    }
}
