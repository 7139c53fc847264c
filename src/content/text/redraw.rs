//! A line that redraws itself with carriage returns, backspaces and escapes, as progress output does.

use anstyle_parse::{DefaultCharAccumulator, Params, Parser, Perform};

/// How far one escape may reach. It keeps the work linear, and no display is that wide.
const REACH: usize = 256;

/// One line of a terminal, and its cursor.
#[derive(Default)]
pub struct Redrawn {
    cells: Vec<char>,
    cursor: usize,
    /// Nothing but text has come since the cursor went back to the start.
    is_rewriting: bool,
}

impl Redrawn {
    /// Plays `line` on an empty line of a terminal.
    pub fn of(line: &str) -> Self {
        let mut parser = Parser::<DefaultCharAccumulator>::new();
        let mut redrawn = Self::default();
        // U+009B is the one-character form of ESC [.
        for byte in line.replace('\u{9b}', "\x1b[").bytes() {
            parser.advance(&mut redrawn, byte);
        }
        redrawn
    }

    /// What the line shows in the end.
    pub fn text(mut self) -> String {
        self.drop_leftovers();
        self.cells.into_iter().collect()
    }

    /// Text that leaves a terminal in the same state as this line, with at most `limit` characters on it.
    pub fn shortened(&self, limit: usize) -> String {
        let text: String = self.cells.iter().take(limit).collect();
        let shown = self.cells.len().min(limit);
        text + &"\x08".repeat(shown.saturating_sub(self.cursor))
    }

    /// Drops the rest of the old line if the new text ends in the middle of one of its words. A terminal
    /// would show `9` written over `10` as `90`, which is a wrong number.
    fn drop_leftovers(&mut self) {
        let is_visible = |column: usize| self.cells.get(column).is_some_and(|c| !c.is_whitespace());
        if self.is_rewriting && self.cursor > 0 && is_visible(self.cursor - 1) && is_visible(self.cursor) {
            self.cells.truncate(self.cursor);
        }
    }

    fn move_to(&mut self, column: usize) {
        if column == 0 {
            self.drop_leftovers();
        }
        self.cursor = column.min(self.cells.len().max(REACH));
        self.is_rewriting = column == 0;
    }

    fn put(&mut self, c: char) {
        if self.cursor >= self.cells.len() {
            self.cells.resize(self.cursor + 1, ' ');
        }
        self.cells[self.cursor] = c;
        self.cursor += 1;
    }
}

impl Perform for Redrawn {
    fn print(&mut self, c: char) {
        if !c.is_control() {
            self.put(c);
        }
    }

    fn execute(&mut self, control: u8) {
        match control {
            b'\t' => self.put('\t'),
            b'\r' => self.move_to(0),
            0x08 => (self.cursor, self.is_rewriting) = (self.cursor.saturating_sub(1), false),
            _ => {}
        }
    }

    fn csi_dispatch(&mut self, parameters: &Params, _: &[u8], _: bool, action: u8) {
        let number = usize::from(parameters.iter().flatten().next().copied().unwrap_or(0));
        match (action, number) {
            (b'K', 0) => self.cells.truncate(self.cursor),
            (b'K', 1) => {
                let end = self.cells.len().min(self.cursor + 1).min(REACH);
                self.cells[..end].fill(' ');
            }
            (b'K', _) => {
                self.cells.clear();
                self.cursor = self.cursor.min(REACH);
            }
            (b'G', column) => self.move_to(column.saturating_sub(1)),
            (b'D', steps) => self.move_to(self.cursor.saturating_sub(steps.max(1))),
            (b'C', steps) => self.move_to(self.cursor + steps.max(1)),
            _ => {}
        }
    }
}
