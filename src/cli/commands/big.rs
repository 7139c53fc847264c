//! `big`, which writes digits two rows tall.

use anyhow::Result;

use crate::cli::placed_text::PlacedText;
use crate::cli::{arguments, checks, input};
use crate::content::screen::{Cell, Placement, graphics};
use crate::content::text::layout::Align;
use crate::content::text::number::has_number;
use crate::error;
use crate::runtime::Context;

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
    pub fn run(self, context: &mut Context) -> Result<()> {
        let row = checks::row(context, self.row)?;
        let column = self.col.map(|column| checks::column(context, column)).transpose()?;
        if self.row == context.geometry().rows {
            let cause = format!("big digits are two rows tall, and row {} is the last", self.row);
            return Err(error::usage(cause, "choose a higher row with --row, or use `lcdctl print`"));
        }
        let text = input::first_line(context, &self.text, "run `lcdctl big` once for each line")?;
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
        PlacedText::of_clean_text([text], placement).lay_out(context, |screen, lines| {
            let rows = graphics::big_if_it_fits(&lines[0], room).unwrap_or_else(|| {
                let mut ordinary = [lines[0].clone(), Vec::new()];
                for row in &mut ordinary {
                    pad_unless_aligned(row, room, &placement);
                }
                ordinary
            });
            screen.print(&rows, &placement)
        })
    }
}

/// Pads `row` to `room`, so that it replaces the big digits of an earlier call.
fn pad_unless_aligned(row: &mut Vec<Cell>, room: usize, placement: &Placement) {
    if placement.align.is_none() && row.len() < room {
        row.resize(room, Cell::BLANK);
    }
}
