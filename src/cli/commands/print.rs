//! `print`, which writes text.

use std::time::Duration;

use anyhow::Result;

use crate::cli::placed_text::PlacedText;
use crate::cli::{arguments, checks, input};
use crate::content::charset::Speller;
use crate::content::screen::{Loss, Placement};
use crate::content::text::layout::Align;
use crate::content::text::{self, Piece, escapes};
use crate::runtime::{Context, TimedOverlay};

/// Write text at the cursor, or into a row or a field
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  lcdctl print --row 1 Hello && lcdctl print --row 2 World
  printf 'First row\nSecond row' | lcdctl print --row 1
  lcdctl print --row 2 --col 10 --width 7 --align right -5°C
  date +%T | lcdctl print --row 2 --align center
  lcdctl print --clear --wrap 'A sentence that needs two rows'
  lcdctl print -e --clear 'glyph \0\nROM code \xF4'
  lcdctl print --row 1 --for 1s Doorbell")]
pub struct Print {
    /// The text; without any, standard input
    #[arg(value_parser = arguments::text())]
    text: Vec<String>,
    /// Replace this row, and one more for each further line
    #[arg(short, long, value_name = "R", value_parser = arguments::counted)]
    row: Option<usize>,
    /// Start at this column, and change only the cells written
    #[arg(long, alias = "column", value_name = "C", value_parser = arguments::counted)]
    col: Option<usize>,
    /// Pad or cut to a field this wide
    #[arg(short, long, value_name = "N", value_parser = arguments::counted)]
    width: Option<usize>,
    /// Align in the row or field
    #[arg(short, long, value_name = "SIDE", value_parser = arguments::align())]
    align: Option<Align>,
    /// Break lines between words
    #[arg(long)]
    wrap: bool,
    /// Replace the whole screen, with no flicker
    #[arg(long)]
    clear: bool,
    /// Scroll text that is too long, while any long-running lcdctl runs
    #[arg(long, requires = "row", conflicts_with_all = ["wrap", "duration"])]
    scroll: bool,
    /// Read \n, \t, \\, \0 to \7 (glyph slots) and \xNN (ROM codes)
    #[arg(short, long)]
    escapes: bool,
    /// Cover the cells for this long, then show what is under them
    #[arg(long = "for", value_name = "TIME", value_parser = arguments::duration)]
    duration: Option<Duration>,
    /// Change nothing, but print the text with one character for each cell that it would take
    #[arg(long, conflicts_with_all = ["row", "col", "width", "align", "wrap", "clear", "duration"])]
    spell: bool,
}

impl Print {
    pub fn run(self, context: &mut Context) -> Result<()> {
        if self.duration.is_some() {
            checks::may_wait(context, "--for")?;
        }
        let placement = Placement {
            row: self.row.map(|row| checks::row(context, row)).transpose()?,
            column: self.col.map(|column| checks::column(context, column)).transpose()?,
            width: self.width,
            align: self.align,
            wrap: self.wrap,
            clear: self.clear,
            scroll: self.scroll,
        };
        let message = PlacedText { lines: self.lines(context, &placement)?, placement };
        match self.duration {
            _ if self.spell => spell(&message, context),
            Some(duration) => cover(&message, duration, context),
            None if self.scroll => {
                message.show(context).map(|()| checks::warn_if_scrolls_stand_still(context))
            }
            None => message.show(context),
        }
    }

    fn lines(&self, context: &Context, placement: &Placement) -> Result<Vec<Vec<Piece>>> {
        let rows = context.geometry().rows;
        // Two more lines are kept than fit: one shows that something was cut, and the other may be the final
        // line break.
        let keep = rows + 2;
        let text = input::arguments_or_stdin(context, &self.text, rows)?;
        let mut lines = Vec::new();
        for line in text::lines(&text).take(keep).map(text::clean) {
            if self.escapes {
                lines.extend(escapes::expand(&line, keep)?);
            } else {
                lines.push(if line.is_empty() { Vec::new() } else { vec![Piece::Text(line)] });
            }
        }
        // A final line break only ends the last line, unless it was typed to move the cursor.
        if lines.len() > 1
            && (self.text.is_empty() || !placement.flows())
            && lines.last().is_some_and(Vec::is_empty)
        {
            lines.pop();
        }
        for piece in lines.iter().flatten() {
            if let Piece::Slot(slot) = *piece {
                context.geometry().font.check_slot(slot.into())?;
            }
        }
        if self.escapes {
            let is_defined = |slot: u8| {
                context
                    .display
                    .remembered()
                    .is_ok_and(|screen| screen.text.glyphs[usize::from(slot)].is_some())
            };
            if let Some(warning) = lines.iter().find_map(|line| escapes::warning(line, is_defined)) {
                tracing::warn!("{warning}");
            }
        }
        Ok(lines)
    }
}

fn spell(text: &PlacedText, context: &mut Context) -> Result<()> {
    let screen = context.display.remembered()?;
    let lines = text.cells(Speller::new(context.rom(), &screen));
    let characters = lines.iter().flat_map(|line| line.iter().map(|cell| cell.as_char()).chain(['\n']));
    context.write_output(&String::from_iter(characters))
}

fn cover(text: &PlacedText, duration: Duration, context: &mut Context) -> Result<()> {
    let session = context.display.session()?;
    let rom = context.rom();
    let mut loss = Loss::None;
    let (cover, updated) = TimedOverlay::show(context, &session, duration, |screen, overlay| {
        loss = screen.print_into(overlay, &text.cells(Speller::new(rom, screen)), &text.placement);
    })?;
    drop(session);
    context.report(updated)?;
    PlacedText::warn_of(loss);
    cover.keep(context)
}
