//! `bar` and `big`.

use anyhow::Result;

use super::message::Message;
use super::{Context, arguments, input};
use crate::error;
use crate::screen::{Placement, graphics};
use crate::text::{self, layout::Align};

/// Draw a bar graph, exact to a column of dots
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lcdctl bar 42% --row 2\n  lcdctl bar 3.3 --max 5 --row 1 --col 5 --width 12"
)]
pub struct Bar {
    /// A number from 0 to the maximum, or a percentage; it is clamped
    #[arg(value_parser = amount)]
    value: Amount,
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
    let argument = argument.trim_start_matches(arguments::PROTECTOR).trim();
    let number = argument.strip_suffix('%').unwrap_or(argument).trim_end().parse::<f64>().ok();
    let number = number.filter(|number| !number.is_nan()).ok_or("give a number such as 42, 42.5 or 42%")?;
    Ok(Amount { number, is_percentage: argument.ends_with('%') })
}

fn maximum(argument: &str) -> Result<f64, &'static str> {
    graphics::bar_maximum(argument).ok_or("give a number above 0")
}

impl Bar {
    pub fn run(self, mut context: Context) -> Result<()> {
        let (row, column) = (context.row(self.row)?, context.column(self.col)?);
        let room = context.geometry().columns - column;
        let full = if self.value.is_percentage { 100.0 } else { self.max };
        let bar = graphics::bar(self.value.number / full, self.width.map_or(room, |width| width.min(room)));
        let placement = Placement { row: Some(row), column: Some(column), ..Placement::default() };
        Message::of_clean_text([bar], placement).show(&mut context)
    }
}

/// Write digits two rows tall
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl big 12:34\n  date +%H:%M | lcdctl big --align center")]
pub struct Big {
    /// Digits, spaces and : . -; without any, standard input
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
        let (row, column) =
            (context.row(self.row)?, self.col.map(|column| context.column(column)).transpose()?);
        if self.row == context.geometry().rows {
            let cause = format!("big digits are two rows tall, and row {} is the last", self.row);
            return Err(error::usage(cause, "choose a higher row with --row, or use `lcdctl print`"));
        }
        let text = input::arguments_or_stdin(&self.text, 1)?;
        let rows =
            graphics::big(&text::clean(text::lines(&text).next().unwrap_or_default())).map_err(|c| {
                error::usage(
                    format!("there is no big {c:?}"),
                    "use digits, spaces and `: . -`; `lcdctl print --col` can add the rest",
                )
            })?;
        let placement = Placement { row: Some(row), column, align: self.align, ..Placement::default() };
        Message::of_clean_text(rows, placement).show(&mut context)
    }
}
