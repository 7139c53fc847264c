//! `clear`, `init` and `refresh`.

use anyhow::Result;

use crate::cli::{arguments, checks};
use crate::display::Repair;
use crate::runtime::Context;

/// Blank the screen, or one row; glyphs stay
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl clear\n  lcdctl clear --row 2")]
pub struct Clear {
    /// Blank only this row, and leave the cursor and the shift
    #[arg(short, long, value_name = "R", value_parser = arguments::counted)]
    row: Option<usize>,
}

impl Clear {
    pub fn run(self, context: &mut Context) -> Result<()> {
        let row = self.row.map(|row| checks::row(context, row)).transpose()?;
        context.edit(|screen| screen.clear(row))
    }
}

/// Initialise the module, and forget the screen and the glyphs
#[derive(clap::Args)]
#[command(after_help = "The first command after boot does this by itself.\n\nExamples:\n  lcdctl init")]
pub struct Init;

impl Init {
    pub fn run(self, context: &mut Context) -> Result<()> {
        context.update(Repair::Reset, |_| {})
    }
}

/// Mend a garbled module now, with no flicker
#[derive(clap::Args)]
#[command(
    after_help = "Any command does this once `display.refresh` has passed.\n\nExamples:\n  lcdctl refresh"
)]
pub struct Refresh;

impl Refresh {
    pub fn run(self, context: &mut Context) -> Result<()> {
        context.update(Repair::Now, |_| {})
    }
}
