//! Checked text and where it goes: what `print`, `bar` and `big` come down to.

use std::io::IsTerminal;

use anyhow::Result;

use super::Context;
use crate::charset::Speller;
use crate::screen::{Cell, LINE_LIMIT, Placement, Screen};
use crate::text::Piece;

pub struct Message {
    pub lines: Vec<Vec<Piece>>,
    pub placement: Placement,
}

impl Message {
    pub fn of_clean_text(lines: impl IntoIterator<Item = String>, placement: Placement) -> Self {
        Self { lines: lines.into_iter().map(|line| vec![Piece::Text(line)]).collect(), placement }
    }

    pub fn show(&self, context: &mut Context) -> Result<()> {
        self.lay_out(context, |screen, cells| screen.print(cells, &self.placement).cut)
    }

    /// One transaction, in which `place` is given each line's cells and says whether it cut them.
    pub fn lay_out(
        &self,
        context: &mut Context,
        place: impl FnOnce(&mut Screen, &[Vec<Cell>]) -> bool,
    ) -> Result<()> {
        let (rom, mut cut) = (context.rom(), false);
        context.edit(|screen| {
            let cells: Vec<_> =
                self.lines.iter().map(|line| Speller { rom, screen }.pieces(line, LINE_LIMIT)).collect();
            cut = place(screen, &cells);
        })?;
        // A person wants to know; a log would only fill up.
        if cut && std::io::stderr().is_terminal() {
            tracing::warn!("the text did not fit, and was cut");
        }
        Ok(())
    }
}
