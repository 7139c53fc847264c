//! `marquee`, which scrolls text round and round through one row.

use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::{arguments, checks, input};
use crate::content::charset::Speller;
use crate::content::screen::Cell;
use crate::content::screen::scroll::Scroller;
use crate::content::text::{self, INPUT_LIMIT};
use crate::error::Kind;
use crate::os;
use crate::runtime::{Context, EventLoop, Next, Task};

/// Blanks between the text's end and its next start.
const GAP: usize = 4;

/// Scroll text through one row
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lcdctl marquee --row 2 'Now playing: a title too long for the row'\n  lcdctl marquee --row 1 --once --step 50ms Hello"
)]
pub struct Marquee {
    /// The text; without any, standard input
    #[arg(value_parser = arguments::text())]
    text: Vec<String>,
    /// The row
    #[arg(short, long, value_name = "R", value_parser = arguments::counted)]
    row: usize,
    /// Time for each cell
    #[arg(long, value_name = "TIME", default_value = "300ms", value_parser = step)]
    step: Step,
    /// End when the text has left the row
    #[arg(long)]
    once: bool,
}

/// The time for one cell.
#[derive(Clone, Copy)]
struct Step {
    time: Duration,
    /// It was given as a large number with no unit, which is probably meant as milliseconds.
    is_suspect: bool,
}

fn step(argument: &str) -> Result<Step, String> {
    let is_suspect = argument.parse::<f64>().is_ok_and(|number| number >= 10.0);
    Ok(Step { time: arguments::duration(argument)?, is_suspect })
}

impl Marquee {
    pub fn run(self, context: &mut Context) -> Result<()> {
        let row = checks::row(context, self.row)?;
        let text = text::one_line(&input::arguments_or_stdin(context, &self.text, usize::MAX)?);
        if self.step.is_suspect {
            let bare = self.step.time.as_secs_f64();
            tracing::warn!("a bare `{bare}` is {bare} seconds\nhelp: for milliseconds, write `{bare}ms`");
        }
        let screen = context.display.remembered()?;
        let cells = Speller::new(context.rom(), &screen).text(&text, INPUT_LIMIT);
        let task =
            MarqueeTask { options: self, cells, row, scroller: Scroller::default(), id: fastrand::u32(..) };
        EventLoop::new()?.run(task, context).map(drop)
    }
}

struct MarqueeTask {
    options: Marquee,
    cells: Vec<Cell>,
    row: usize,
    scroller: Scroller,
    /// What tells this marquee from a newer one on its row.
    id: u32,
}

impl Task for MarqueeTask {
    fn waits_out(&self, failure: Kind) -> bool {
        failure == Kind::Storage && !self.options.once
    }

    fn step(&mut self, context: &mut Context, _: Instant) -> Result<Next> {
        let length = self.cells.len();
        let columns = context.geometry().columns;
        // A lap is at least a row long, so that the text never shows twice at once.
        let lap = if self.options.once { length + columns } else { (length + GAP).max(columns) };
        let is_starting = !self.scroller.has_started();
        let period_ms = self.options.step.time.as_millis() as u64;
        self.scroller.advance(os::now_ms(), period_ms);
        if self.options.once {
            self.scroller.steps = self.scroller.steps.min(length);
        }
        let mut is_replaced = false;
        context.edit(|screen| {
            if is_starting {
                screen.marquees.insert(self.row, self.id);
                screen.lighting.note_activity();
            }
            is_replaced = *screen.marquees.entry(self.row).or_insert(self.id) != self.id;
            if !is_replaced {
                screen.text.set_row(self.row, &self.scroller.circling_window(&self.cells, columns, lap));
            }
        })?;
        if is_replaced || self.options.once && self.scroller.steps == length {
            return Ok(Next::Done);
        }
        Ok(Next::earliest([self.scroller.next_step_ms(period_ms).map(os::instant_at)]))
    }
}
