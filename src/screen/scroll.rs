//! Text that is longer than its field, and moves through it.

use serde::{Deserialize, Serialize};

use super::{Cell, cut, visible_length};

/// Steps for which it rests at each end.
const REST: usize = 3;

/// Steps from the start of `line` to its start again; 0 if it fits.
pub fn pass_length(line: &[Cell], width: usize) -> usize {
    match visible_length(line).saturating_sub(width) {
        0 => 0,
        excess => excess + 2 * REST,
    }
}

/// The `width` cells of `line` that show after `steps`.
pub fn window(line: &[Cell], width: usize, steps: usize) -> Vec<Cell> {
    let pass = pass_length(line, width);
    let offset = (steps % pass.max(1)).saturating_sub(REST).min(pass.saturating_sub(2 * REST));
    // At rest a cut number is marked. In motion it is plain that the text goes on.
    let mut cells =
        if offset == 0 { cut::marked(line, width) } else { line[offset..offset + width].to_vec() };
    cells.resize(width, Cell::BLANK);
    cells
}

/// A field that scrolls. The screen's own cells hold the part that shows, which is all that 0.1.0 sees.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scroll {
    pub row: usize,
    pub column: usize,
    pub width: usize,
    pub cells: Vec<Cell>,
    pub steps: usize,
    /// Since boot. It is in the screen so that two processes move it no faster than one. `None` while it is new.
    pub moved_ms: Option<u64>,
}

impl Scroll {
    pub fn shown(&self) -> Vec<Cell> {
        window(&self.cells, self.width, self.steps)
    }

    /// Takes a step if one is due. Steps that were missed are not made up for.
    pub fn advance(&mut self, now_ms: u64, period_ms: u64) {
        let Some(moved_ms) = self.moved_ms else { return };
        let waited = now_ms.checked_sub(moved_ms).unwrap_or(u64::MAX);
        if waited >= period_ms {
            self.steps = self.steps.wrapping_add(1) % pass_length(&self.cells, self.width).max(1);
            self.moved_ms = Some(if waited < 2 * period_ms { moved_ms + period_ms } else { now_ms });
        }
    }
}
