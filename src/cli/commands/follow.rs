//! `follow`, which shows the newest lines of a stream.

use anyhow::Result;

use crate::cli::{arguments, checks, live_input};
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
    pub fn run(self, context: &mut Context) -> Result<()> {
        let (first, last) =
            self.rows.or(self.row.map(|row| (row, row))).unwrap_or((1, context.geometry().rows));
        let rows = checks::row(context, first)?..=checks::row(context, last)?;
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
        let count = last - first + 1;
        if self.screens {
            let mut screens = Pieces::new(&['\u{c}'], count);
            let last_screenful = move |bytes: Option<&[u8]>| match bytes {
                Some(bytes) => screens.push(bytes).pop(),
                None => screens.rest(),
            };
            live_input::follow(context, last_screenful, &draw)?;
        } else {
            let mut tail = Tail::new(count);
            let last_lines = move |bytes: Option<&[u8]>| {
                tail.push(bytes?);
                Some(tail.lines())
            };
            live_input::follow(context, last_lines, &draw)?;
        }
        if self.scroll {
            checks::warn_if_scrolls_stand_still(context);
        }
        Ok(())
    }
}
