//! The cursor and the rest of the instruction table: `position`, `home`, `display`, `cursor`, `shift`, `entry`.

use anyhow::Result;

use crate::cli::arguments::{counted, one_of};
use crate::cli::checks;
use crate::content::screen;
use crate::hd44780::{self, CursorStyle, Direction};
use crate::runtime::Context;

const DIRECTIONS: &[(&str, Direction)] = &[("left", Direction::Left), ("right", Direction::Right)];

/// Move the cursor
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl position 2 5\n  lcdctl position --row 2 --col 5")]
#[group(required = true, multiple = true)]
pub struct PositionCommand {
    /// The row
    #[arg(value_name = "ROW", value_parser = counted, requires = "plain_column", conflicts_with_all = ["row", "col"])]
    plain_row: Option<usize>,
    /// The column
    #[arg(value_name = "COL", value_parser = counted)]
    plain_column: Option<usize>,
    /// The row; the column stays unless it is given too
    #[arg(short, long, value_name = "R", value_parser = counted)]
    row: Option<usize>,
    /// The column; the row stays unless it is given too
    #[arg(long, alias = "column", value_name = "C", value_parser = counted)]
    col: Option<usize>,
}

impl PositionCommand {
    pub fn run(self, context: &mut Context) -> Result<()> {
        let row = self.plain_row.or(self.row).map(|row| checks::row(context, row)).transpose()?;
        let column =
            self.plain_column.or(self.col).map(|column| checks::column(context, column)).transpose()?;
        context.edit(|screen| {
            let now = screen.text.cursor_position();
            let column = column.unwrap_or(now.column.min(screen.geometry().columns - 1));
            screen.text.move_to(hd44780::Position { row: row.unwrap_or(now.row), column });
        })
    }
}

/// Move the cursor to the first cell, and undo the shift
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl home")]
pub struct HomeCommand;

impl HomeCommand {
    pub fn run(self, context: &mut Context) -> Result<()> {
        context.edit(|screen| screen.text.home())
    }
}

/// Show or hide the text, which is kept
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl display off\n  lcdctl display on")]
pub struct DisplayCommand {
    /// Whether the text shows
    #[arg(value_parser = one_of(&[("on", true), ("off", false)]), action = clap::ArgAction::Set)]
    state: bool,
}

impl DisplayCommand {
    pub fn run(self, context: &mut Context) -> Result<()> {
        context.edit(|screen| screen.set_display(self.state))
    }
}

/// Choose how the cursor looks
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl cursor blink\n  lcdctl cursor off")]
pub struct Cursor {
    /// A line under the cell, a blinking cell, both or neither
    #[arg(value_parser = one_of(&[
        ("off", CursorStyle::Off),
        ("underline", CursorStyle::Underline),
        ("blink", CursorStyle::Blink),
        ("both", CursorStyle::Both),
    ]))]
    style: CursorStyle,
}

impl Cursor {
    pub fn run(self, context: &mut Context) -> Result<()> {
        context.edit(|screen| screen.text.cursor_style = self.style)
    }
}

/// Slide every row sideways, or move the cursor
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl shift left 3\n  lcdctl shift right --cursor")]
pub struct Shift {
    /// Which way the text or the cursor goes
    #[arg(value_parser = one_of(DIRECTIONS))]
    direction: Direction,
    /// How many cells
    #[arg(value_name = "N", default_value_t = 1)]
    steps: u32,
    /// Move only the cursor
    #[arg(long)]
    cursor: bool,
}

impl Shift {
    pub fn run(self, context: &mut Context) -> Result<()> {
        context.edit(|screen| {
            if self.cursor {
                screen.text.shift_cursor(self.direction, self.steps as usize);
            } else {
                screen.text.shift_display(self.direction, self.steps as usize);
            }
        })
    }
}

/// Choose which way `print` writes from the cursor
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl entry left\n  lcdctl entry right --shift\n  lcdctl entry right")]
pub struct EntryCommand {
    /// Where the cursor goes after each character
    #[arg(value_parser = one_of(DIRECTIONS))]
    direction: Direction,
    /// Slide the display with each character, so that the cursor stands still
    #[arg(long)]
    shift: bool,
}

impl EntryCommand {
    pub fn run(self, context: &mut Context) -> Result<()> {
        context.edit(|screen| {
            screen.text.entry = screen::EntryMode { direction: self.direction, shift: self.shift }
        })
    }
}
