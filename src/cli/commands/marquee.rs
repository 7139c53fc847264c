//! `marquee`.

use std::time::{Duration, Instant};

use anyhow::Result;

use crate::charset::Speller;
use crate::cli::repeat::{Loop, Next, Task};
use crate::cli::{Context, arguments, input};
use crate::screen::Cell;
use crate::status::next_tick;
use crate::text::{self, INPUT_LIMIT};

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
    #[arg(long, value_name = "TIME", default_value = "300ms", value_parser = arguments::short_duration)]
    step: (Duration, Option<String>),
    /// End when the text has left the row
    #[arg(long)]
    once: bool,
}

impl Marquee {
    pub fn run(self, context: Context) -> Result<()> {
        let row = context.row(self.row)?;
        let text = input::arguments_or_stdin(&self.text, usize::MAX)?;
        let text = text::one_line(&text);
        let (step, warning) = self.step;
        warning.inspect(|warning| tracing::warn!("{warning}"));
        let (screen, _) = context.display.remembered()?;
        let cells = Speller::new(context.rom(), &screen).text(&text, INPUT_LIMIT);
        Loop::new()?
            .run(
                MarqueeTask {
                    cells,
                    row,
                    step,
                    once: self.once,
                    offset: 0,
                    due: None,
                    id: fastrand::u32(..),
                },
                context,
            )
            .map(drop)
    }
}

struct MarqueeTask {
    cells: Vec<Cell>,
    row: usize,
    step: Duration,
    once: bool,
    offset: usize,
    due: Option<Instant>,
    /// Tells it from a newer marquee on its row.
    id: u32,
}

impl Task for MarqueeTask {
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let (length, columns) = (self.cells.len(), context.geometry().columns);
        // The text never shows twice at once.
        let lap = if self.once { length + columns } else { (length + GAP).max(columns) };
        let due = match self.due {
            None => now + self.step,
            Some(due) if now < due => due,
            Some(due) => {
                self.offset = (self.offset + 1) % lap;
                next_tick(due, self.step, now)
            }
        };
        let is_starting = self.due.replace(due).is_none();
        let window: Vec<Cell> = (self.offset..self.offset + columns)
            .map(|n| *self.cells.get(n % lap).unwrap_or(&Cell::BLANK))
            .collect();
        let mut is_replaced = false;
        context.edit(|screen| {
            if is_starting {
                screen.has_news = screen.marquees.insert(self.row, self.id).is_some();
                screen.note_activity();
            }
            is_replaced = *screen.marquees.entry(self.row).or_insert(self.id) != self.id;
            if !is_replaced {
                screen.set_row(self.row, &window);
            }
        })?;
        Ok(if is_replaced || self.once && self.offset == length { Next::Done } else { Next::At(due) })
    }
}
