//! Checked text and where it goes: what `print`, `bar` and `big` come down to.

use std::io::IsTerminal;

use anyhow::Result;
use tracing::warn;

use crate::content::charset::Speller;
use crate::content::screen::{Cell, LINE_LIMIT, Loss, Placement, Screen};
use crate::content::text::Piece;
use crate::runtime::Context;

/// Lines of text, and where on the screen they go.
pub struct PlacedText {
    pub lines: Vec<Vec<Piece>>,
    pub placement: Placement,
}

impl PlacedText {
    /// Places lines that have been through `text::clean`.
    pub fn of_clean_text(lines: impl IntoIterator<Item = String>, placement: Placement) -> Self {
        Self { lines: lines.into_iter().map(|line| vec![Piece::Text(line)]).collect(), placement }
    }

    /// Prints it, in one transaction.
    pub fn show(&self, context: &mut Context) -> Result<()> {
        self.lay_out(context, |screen, cells| screen.print(cells, &self.placement))
    }

    /// Runs one transaction, in which `place` is given each line's cells and says what did not fit.
    pub fn lay_out(
        &self,
        context: &mut Context,
        place: impl FnOnce(&mut Screen, &[Vec<Cell>]) -> Loss,
    ) -> Result<()> {
        let rom = context.rom();
        let mut loss = Loss::None;
        context.edit(|screen| loss = place(screen, &self.cells(Speller::new(rom, screen))))?;
        Self::warn_of(loss);
        Ok(())
    }

    pub fn cells(&self, speller: Speller) -> Vec<Vec<Cell>> {
        self.lines.iter().map(|line| speller.pieces(line, LINE_LIMIT)).collect()
    }

    /// Tells the user what did not fit, where that is worth a warning.
    pub fn warn_of(loss: Loss) {
        match loss {
            // Cut text is mentioned only on a terminal, since a log would fill up with it.
            Loss::Text if std::io::stderr().is_terminal() => warn!("the text did not fit, and was cut"),
            Loss::None | Loss::Text => {}
            Loss::Digits => warn!("--width cut a number, which now reads as another\nhelp: widen the field"),
            Loss::ScreenFull => warn!(
                "the screen is full, so the text was cut: `print` carries on where the last one ended\n\
                 help: replace a row with --row, or the whole screen with --clear"
            ),
        }
    }
}
