//! `bar`, which draws a bar graph.

use anyhow::Result;

use crate::cli::{arguments, checks, input, live_input};
use crate::content::charset::{Rom, Speller};
use crate::content::screen::{LINE_LIMIT, Placement, Screen, graphics};
use crate::content::text::number::SoleNumber;
use crate::content::text::stream::Pieces;
use crate::error::{self, describe, excerpt};
use crate::runtime::Context;

const CURE: &str = "give a number such as 42, 42.5 or 42%";

/// Draw a bar graph, exact to a column of dots
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lcdctl bar 42% --row 2\n  lcdctl bar 3.3 --max 5 --row 1 --col 5 --width 12\n  seq 100 | lcdctl bar --row 2 --follow"
)]
pub struct Bar {
    /// A number from 0 to the maximum, or a percentage; without one, standard input
    #[arg(value_parser = amount)]
    value: Option<Amount>,
    /// The row
    #[arg(short, long, value_name = "R", value_parser = arguments::counted)]
    row: usize,
    /// The first column
    #[arg(long, alias = "column", value_name = "C", default_value = "1", value_parser = arguments::counted)]
    col: usize,
    /// Cells in a full bar [default: the rest of the row]
    #[arg(short, long, value_name = "N", value_parser = arguments::counted)]
    width: Option<usize>,
    /// The value of a full bar
    #[arg(long, default_value = "100", value_parser = maximum)]
    max: f64,
    /// Take each line of standard input as the new value
    #[arg(long, conflicts_with = "value")]
    follow: bool,
}

/// A bar's value.
#[derive(Clone, Copy)]
pub struct Amount {
    number: f64,
    is_percentage: bool,
}

impl Amount {
    /// How much of a bar it fills, where `max` is the value of a full one.
    pub fn fraction(self, max: f64) -> f64 {
        (self.number / if self.is_percentage { 100.0 } else { max }).clamp(0.0, 1.0)
    }
}

pub fn amount(argument: &str) -> Result<Amount, &'static str> {
    let argument = argument.trim_start_matches(arguments::TEXT_MARK).trim();
    // Programs print `inf` after a division by zero, and it clamps like any other large number.
    if let Some(number) =
        argument.trim_end_matches('%').parse::<f64>().ok().filter(|number| number.is_infinite())
    {
        return Ok(Amount { number, is_percentage: false });
    }
    match SoleNumber::of(argument) {
        Ok(found) if !found.has_letters => Ok(Amount {
            number: found.bar_value().or(Err(CURE))?.value,
            is_percentage: found.suffix.is_percent(),
        }),
        _ => Err(CURE),
    }
}

fn amount_in_line(line: &str) -> Result<Amount> {
    amount(line).map_err(|cure| {
        error::usage(format!("standard input has no value for a bar: {:?}", excerpt(line)), cure)
    })
}

fn maximum(argument: &str) -> Result<f64, &'static str> {
    let number = SoleNumber::of(argument).ok().filter(SoleNumber::is_bare);
    let value = number.and_then(|number| number.value().ok()).map(|decimal| decimal.value);
    value.filter(|&max| max > 0.0).ok_or("give a number above 0")
}

impl Bar {
    pub fn run(self, context: &mut Context) -> Result<()> {
        let row = checks::row(context, self.row)?;
        let column = checks::column(context, self.col)?;
        let room = context.geometry().columns - column;
        let draw = |screen: &mut Screen, rom: Rom, value: &Amount| {
            let bar =
                graphics::bar(value.fraction(self.max), self.width.map_or(room, |width| width.min(room)));
            let cells = Speller::new(rom, screen).text(&bar, LINE_LIMIT);
            screen
                .print(&[cells], &Placement { row: Some(row), column: Some(column), ..Placement::default() });
        };
        if self.follow {
            checks::may_wait(context, "--follow")?;
            let has_shown = live_input::follow(context, newest_amount(), &draw)?;
            return if has_shown {
                Ok(())
            } else {
                Err(error::usage("standard input had no value for a bar", CURE))
            };
        }
        let value = match self.value {
            Some(value) => value,
            None => amount_in_line(&input::first_line(context, &[], "to show each in turn, add --follow")?)?,
        };
        let rom = context.rom();
        context.edit(|screen| draw(screen, rom, &value))
    }
}

/// The parser for `--follow`. A line counts only once it has ended, since the start of a number is another number.
fn newest_amount() -> impl FnMut(Option<&[u8]>) -> Option<Amount> {
    // A progress line ends in a lone CR.
    let mut pieces = Pieces::new(&['\n', '\r'], 1);
    let mut has_warned = false;
    move |bytes| {
        let lines = match bytes {
            Some(bytes) => pieces.push(bytes).concat(),
            None => pieces.rest()?,
        };
        for line in lines.iter().rev().filter(|line| !line.trim().is_empty()) {
            match amount_in_line(line) {
                Ok(value) => return Some(value),
                Err(fault) if !has_warned => {
                    has_warned = true;
                    tracing::warn!("{}; such lines are passed over", describe(&fault));
                }
                Err(_) => {}
            }
        }
        None
    }
}
