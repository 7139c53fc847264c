//! Where the simulated module is drawn.

use std::io::{IsTerminal, Write, stderr, stdout};

use anyhow::Result;

use crate::cli::output;
use crate::content::preview::{Picture, terminal};

/// The picture of the simulated module that this process last drew.
#[derive(Default)]
pub struct SimView {
    /// Standard output is for the command's answer, so the picture goes to a terminal on standard error, or nowhere.
    pub uses_stderr: bool,
    drawn: String,
    /// Something else has been printed since.
    has_output_below: bool,
}

impl SimView {
    /// Draws `glass` if it has changed. On a terminal, each picture takes the place of the one before.
    pub fn draw(&mut self, glass: &Picture) -> Result<()> {
        let is_terminal = if self.uses_stderr { stderr().is_terminal() } else { stdout().is_terminal() };
        let takes_escapes = is_terminal && output::terminal_takes_escapes();
        let picture = terminal::boxed(glass, takes_escapes && output::colour_is_allowed());
        if picture == self.drawn {
            return Ok(());
        }
        let height = if std::mem::take(&mut self.has_output_below) { 0 } else { self.drawn.lines().count() };
        let erase = if height > 0 && takes_escapes { format!("\x1b[{height}F\x1b[J") } else { String::new() };
        self.drawn = picture;
        if !self.uses_stderr {
            return output::write(erase + &self.drawn);
        }
        if is_terminal {
            let _ = stderr().write_all((erase + &self.drawn).as_bytes());
        }
        Ok(())
    }

    /// Notes `glass` without drawing it. Returns whether it has changed.
    pub fn note(&mut self, glass: &Picture) -> bool {
        let picture = terminal::boxed(glass, true);
        std::mem::replace(&mut self.drawn, picture) != self.drawn
    }

    /// Notes that something else was printed, so that the next picture does not erase it.
    pub fn note_other_output(&mut self) {
        self.has_output_below = true;
    }
}
