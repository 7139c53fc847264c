//! `pipe`, which runs a command for each line of its input, and looks after the display between them.

mod answer;

use std::ops::Range;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use anyhow::Result;
use tracing::{debug, warn};

use self::answer::{PipeAnswer, run_line};
use crate::cli::{Options, arguments, input};
use crate::config::{Description, usual_file};
use crate::content::screen::OwnText;
use crate::content::text::stream::{WholeLine, WholeLines};
use crate::display::Repair;
use crate::error::{self, Kind};
use crate::ipc::LOCK_POLL;
use crate::os::{self, Waker};
use crate::runtime::{Context, EventLoop, Next, Task};

/// How long a display that has failed is left alone, unless a line comes.
const RETRY: Duration = Duration::from_secs(1);
/// For how long lines may follow each other with no rest. A program that never sleeps would otherwise keep the lock.
const LONGEST_BURST: Duration = Duration::from_millis(100);
/// The pause in which a process that is waiting for the lock gets it.
const REST: Duration = LOCK_POLL.saturating_add(Duration::from_millis(2));

/// Run a command for each line of JSON, and answer it
#[derive(clap::Args)]
#[command(
    after_help = r#"Each line of standard input is a JSON array of one command's arguments. Its answer is a
line such as {"status":0}, with "output", or with "error" and "help".

Examples:
  echo '["print", "--row", "1", "--", "Hello"]' | lcdctl pipe
  printf '%s\n' '["backlight", "off"]' '["backlight"]' | lcdctl pipe"#
)]
pub struct Pipe {
    /// Drive the display that these tables describe: `[display]`, and `[gpio]` or `[i2c]`
    #[arg(long, value_name = "TOML", value_parser = arguments::text())]
    display: Option<String>,
    /// With each edit, put back what the status pages have replaced of the earlier lines' text
    #[arg(long)]
    keep_text: bool,
}

impl Pipe {
    pub fn run(self, options: &Options) -> Result<()> {
        let mut context = match self.load(options) {
            Ok(context) => context,
            Err(mistake) => {
                // A program that is waiting for its first answer learns the reason in the usual way.
                PipeAnswer::failure(&mistake).write()?;
                return Err(mistake);
            }
        };
        context.own_text = self.keep_text.then(OwnText::default);
        context.sim_view.avoid_stdout();
        context.sim_view.share_the_terminal();
        input::announce_keyboard();
        let event_loop = EventLoop::new()?;
        let (sender, input) = sync_channel(1);
        let waker = event_loop.wakes.waker();
        os::spawn(move || read_lines(&sender, &waker))?;
        let now = Instant::now();
        event_loop.run(PipeTask { options, input, retry_at: now, burst: now..now }, &mut context).map(drop)
    }

    fn load(&self, options: &Options) -> Result<Context> {
        let Some(text) = &self.display else { return options.load(&[]) };
        let description = Description::parse(text)?;
        if !description.has_wiring() {
            return Ok(options.context_for(description.laid_over(options.load(&[])?.display.config)?));
        }
        let wired = options.context_for(description.wiring(options.sim)?);
        let has_a_file = options.config.is_some() || usual_file().is_some();
        let config = match has_a_file.then(|| options.load(&[])) {
            Some(Ok(file)) if file.display.is_the_same_as(&wired.display) => {
                description.laid_over(file.display.config)?
            }
            Some(Err(mistake)) => {
                warn!("the configuration file is not used: {}", error::describe(&mistake));
                description.alone(options.sim)?
            }
            _ => description.alone(options.sim)?,
        };
        Ok(options.context_for(config))
    }
}

/// What the reading thread hands to the task.
enum Received {
    Line(WholeLine),
    End(Result<()>),
}

/// Hands over each line of standard input, and then its end. It reads no further ahead than the task has got.
fn read_lines(sender: &SyncSender<Received>, waker: &Waker) {
    let send = |received| {
        // It fails only when the process is ending.
        let _ = sender.send(received);
        waker.wake();
    };
    let mut lines = WholeLines::default();
    let end = input::read_chunks(|chunk| lines.push(chunk).into_iter().map(Received::Line).for_each(send));
    lines.rest().into_iter().map(Received::Line).for_each(send);
    send(Received::End(end));
}

struct PipeTask<'a> {
    options: &'a Options,
    input: Receiver<Received>,
    /// After a failure, the display is not tried again before this time, except for a line.
    retry_at: Instant,
    /// From the first step after a rest until the end of the last step.
    burst: Range<Instant>,
}

impl PipeTask<'_> {
    fn answer(&mut self, line: WholeLine, context: &mut Context) -> PipeAnswer {
        let result = match line {
            WholeLine::Text(text) => run_line(&text, self.options, context),
            WholeLine::TooLong => {
                Err(error::usage("the line is longer than 1 MiB", "send only as much text as can be shown"))
            }
        };
        if result.as_ref().is_err_and(|fault| error::kind(fault) != Kind::Usage) {
            self.retry_at = Instant::now() + RETRY;
        }
        result.map_or_else(|fault| PipeAnswer::failure(&fault), PipeAnswer::success)
    }
}

impl Task for PipeTask<'_> {
    /// Answers one line, if one has come. A failing display ends nothing, since the next answer reports it.
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        if now >= self.burst.end + REST {
            self.burst.start = now;
        } else if now >= self.burst.start + LONGEST_BURST {
            return Ok(Next::At(self.burst.end + REST));
        }
        // Each step must update the display once, to refresh it and to see what others have changed. Only a successful
        // update sets the schedule, so if that is still missing after the line, the line has made none.
        context.display.schedule = None;
        match self.input.try_recv() {
            Ok(Received::Line(line)) => self.answer(line, context).write()?,
            Ok(Received::End(end)) => return end.map(|()| Next::Done),
            Err(_) => {}
        }
        if context.display.schedule.is_none() && now >= self.retry_at {
            if let Err(fault) = context.update(Repair::WhenDue, |_| {}) {
                debug!("{fault:#}");
                self.retry_at = Instant::now() + RETRY;
            }
        }
        self.burst.end = Instant::now();
        Ok(if context.display.schedule.is_some() { Next::Idle } else { Next::At(self.retry_at) })
    }
}
