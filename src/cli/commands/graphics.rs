//! `bar` and `big`.

use anyhow::Result;

use crate::cli::placed_text::PlacedText;
use crate::cli::{Context, arguments, input};
use crate::content::screen::{Cell, Placement, graphics};
use crate::content::text::number::{SoleNumber, has_number};
use crate::content::text::{self, layout::Align};
use crate::error::{self, excerpt};

/// Draw a bar graph, exact to a column of dots
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lcdctl bar 42% --row 2\n  lcdctl bar 3.3 --max 5 --row 1 --col 5 --width 12"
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
}

#[derive(Clone, Copy)]
struct Amount {
    number: f64,
    is_percentage: bool,
}

fn amount(argument: &str) -> Result<Amount, &'static str> {
    let argument = argument.trim_start_matches(arguments::TEXT_MARK).trim();
    const CURE: &str = "give a number such as 42, 42.5 or 42%";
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

fn amount_from_stdin() -> Result<Amount> {
    let line = first_line(&[])?;
    amount(&line).map_err(|cure| {
        error::usage(format!("standard input has no value for a bar: {:?}", excerpt(&line)), cure)
    })
}

fn first_line(arguments: &[String]) -> Result<String> {
    let text = input::arguments_or_stdin(arguments, 1)?;
    Ok(text::clean(text::lines(&text).next().unwrap_or_default()))
}

fn maximum(argument: &str) -> Result<f64, &'static str> {
    graphics::bar_maximum(argument).ok_or("give a number above 0")
}

impl Bar {
    pub fn run(self, mut context: Context) -> Result<()> {
        let row = context.row(self.row)?;
        let column = context.column(self.col)?;
        let room = context.geometry().columns - column;
        let value = self.value.map_or_else(amount_from_stdin, Ok)?;
        let full = if value.is_percentage { 100.0 } else { self.max };
        let bar = graphics::bar(value.number / full, self.width.map_or(room, |width| width.min(room)));
        let placement = Placement { row: Some(row), column: Some(column), ..Placement::default() };
        PlacedText::of_clean_text([bar], placement).show(&mut context)
    }
}

/// Write digits two rows tall
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl big 12:34\n  date +%H:%M | lcdctl big --align center")]
pub struct Big {
    /// Digits and : . - are big, and the rest ordinary; without any, standard input
    #[arg(value_parser = arguments::text())]
    text: Vec<String>,
    /// The upper of the two rows to replace
    #[arg(short, long, value_name = "R", default_value = "1", value_parser = arguments::counted)]
    row: usize,
    /// Start at this column, and change only the cells written
    #[arg(long, alias = "column", value_name = "C", value_parser = arguments::counted)]
    col: Option<usize>,
    /// Align in the rows
    #[arg(short, long, value_name = "SIDE", value_parser = arguments::align())]
    align: Option<Align>,
}

impl Big {
    pub fn run(self, mut context: Context) -> Result<()> {
        let row = context.row(self.row)?;
        let column = self.col.map(|column| context.column(column)).transpose()?;
        if self.row == context.geometry().rows {
            let cause = format!("big digits are two rows tall, and row {} is the last", self.row);
            return Err(error::usage(cause, "choose a higher row with --row, or use `lcdctl print`"));
        }
        let text = first_line(&self.text)?;
        let is_for_big = has_number(&text) || text.contains("--");
        let refused = if is_for_big { None } else { text.chars().find(|&c| graphics::big_form(c).is_none()) };
        if let Some(c) = refused {
            return Err(error::usage(
                format!("there is no big {c:?}"),
                "`big` is for numbers; use `lcdctl print` for words",
            ));
        }
        let room = context.geometry().columns - column.unwrap_or(0);
        let placement = Placement { row: Some(row), column, align: self.align, ..Placement::default() };
        PlacedText::of_clean_text([text], placement).lay_out(&mut context, |screen, lines| {
            let rows = graphics::big_if_it_fits(&lines[0], room).unwrap_or_else(|| {
                let mut ordinary = [lines[0].clone(), Vec::new()];
                for row in &mut ordinary {
                    pad_unless_aligned(row, room, &placement);
                }
                ordinary
            });
            screen.print(&rows, &placement).loss
        })
    }
}

/// Pads `row` to `room`, so that it replaces the big digits of an earlier call.
fn pad_unless_aligned(row: &mut Vec<Cell>, room: usize, placement: &Placement) {
    if placement.align.is_none() && row.len() < room {
        row.resize(room, Cell::BLANK);
    }
}
