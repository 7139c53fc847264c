//! `follow`, which shows the newest lines of a stream.

use anyhow::Result;

use crate::cli::live_input::{self, Feed};
use crate::cli::{arguments, checks};
use crate::content::charset::{Rom, Speller};
use crate::content::screen::{LINE_LIMIT, Placement, Screen};
use crate::content::text::number;
use crate::content::text::stream::{Pieces, Tail};
use crate::runtime::Context;

/// Show the newest lines of standard input, like tail -f
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  journalctl -f -o cat | lcdctl follow
  seq 100 | lcdctl follow --row 2
  printf 'Frame %s\nof three\f' 1 2 3 | lcdctl follow --screens")]
pub struct Follow {
    /// Use only this row
    #[arg(short, long, value_name = "R", value_parser = arguments::counted, conflicts_with = "rows")]
    row: Option<usize>,
    /// Use these rows [default: all]
    #[arg(long, value_name = "A-B", value_parser = range)]
    rows: Option<(usize, usize)>,
    /// Scroll a line that is too long, instead of cutting it
    #[arg(long)]
    scroll: bool,
    /// A form feed ends each screenful, which replaces the rows in one update
    #[arg(long)]
    screens: bool,
}

fn range(argument: &str) -> Result<(usize, usize), &'static str> {
    let (first, last) = argument.split_once('-').unwrap_or((argument, argument));
    let range = arguments::counted(first).ok().zip(arguments::counted(last).ok());
    range.filter(|(first, last)| first <= last).ok_or("give the upper row and the lower, as in 2-4")
}

impl Follow {
    pub fn run(self, context: Context) -> Result<()> {
        let (first, last) =
            self.rows.or(self.row.map(|row| (row, row))).unwrap_or((1, context.geometry().rows));
        let rows = checks::row(&context, first)?..=checks::row(&context, last)?;
        let draw = |screen: &mut Screen, rom: Rom, lines: &Vec<String>| {
            let limit = if self.scroll { LINE_LIMIT } else { screen.geometry().columns + number::CONTEXT };
            for (index, row) in rows.clone().enumerate() {
                let cells =
                    Speller::new(rom, screen).text(lines.get(index).map_or("", String::as_str), limit);
                screen.print(
                    &[cells],
                    &Placement { row: Some(row), scroll: self.scroll, ..Placement::default() },
                );
            }
        };
        let afterwards = context.duplicate();
        let count = last - first + 1;
        if self.screens {
            let screens = Screens { pieces: Pieces::new(&['\u{c}'], count), last: Vec::new() };
            live_input::follow(screens, context, &draw)?;
        } else {
            live_input::follow(Tail::new(count), context, &draw)?;
        }
        if self.scroll {
            checks::warn_if_scrolls_stand_still(&afterwards);
        }
        Ok(())
    }
}

impl Feed for Tail {
    type Newest = Vec<String>;

    fn push(&mut self, bytes: &[u8]) -> bool {
        Self::push(self, bytes);
        true
    }

    fn newest(&self) -> Vec<String> {
        self.lines()
    }
}

/// The input of `--screens`.
struct Screens {
    pieces: Pieces,
    /// The lines of the last whole screenful.
    last: Vec<String>,
}

impl Screens {
    fn take(&mut self, screenful: Option<Vec<String>>) -> bool {
        let Some(lines) = screenful else { return false };
        self.last = lines;
        true
    }
}

impl Feed for Screens {
    type Newest = Vec<String>;

    fn push(&mut self, bytes: &[u8]) -> bool {
        let last = self.pieces.push(bytes).pop();
        self.take(last)
    }

    fn end(&mut self) -> bool {
        let rest = self.pieces.rest();
        self.take(rest)
    }

    fn newest(&self) -> Vec<String> {
        self.last.clone()
    }
}
