//! Under the simulator, a picture on the terminal stands in for the glass.

use std::io::{self, IsTerminal, Write};

use anyhow::Result;

use crate::content::preview::{Picture, terminal};
use crate::os::stdout;

/// Where the simulated module is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SimOutput {
    Stdout,
    /// Standard error, but only if that is a terminal.
    Stderr,
    Nowhere,
    /// This process belongs to a panel's action, and the panel would mistake a picture for the action's output. So
    /// the panel is woken to draw the picture itself.
    WakePanel,
}

/// The picture of the simulated module that this process last drew.
pub struct SimView {
    pub(super) output: SimOutput,
    drawn: String,
    /// Something else has been printed since the last picture.
    has_output_below: bool,
    /// Another process may print at any time, so no picture is ever erased.
    is_terminal_shared: bool,
}

impl SimView {
    pub fn new(output: SimOutput) -> Self {
        Self { output, drawn: String::new(), has_output_below: false, is_terminal_shared: false }
    }

    /// Keeps the pictures out of standard output, for a command that prints its answer there.
    pub fn avoid_stdout(&mut self) {
        if self.output == SimOutput::Stdout {
            self.output = SimOutput::Stderr;
        }
    }

    /// Puts each picture below the last, so that none erases what another program has printed in between.
    pub fn share_the_terminal(&mut self) {
        self.is_terminal_shared = true;
    }

    /// Draws `glass` if it has changed, and returns whether it has. On a terminal, each picture replaces the last.
    pub(super) fn draw(&mut self, glass: &Picture) -> Result<bool> {
        let is_terminal = match self.output {
            SimOutput::Stdout => io::stdout().is_terminal(),
            SimOutput::Stderr => io::stderr().is_terminal(),
            SimOutput::WakePanel => false,
            SimOutput::Nowhere => return Ok(false),
        };
        // The panel's terminal may have colours, so it is woken for a change of colour too.
        let has_colours = self.output == SimOutput::WakePanel || is_terminal && stdout::colour_is_allowed();
        let picture = terminal::boxed(glass, has_colours);
        if picture == self.drawn {
            return Ok(false);
        }
        let height = if std::mem::take(&mut self.has_output_below) { 0 } else { self.drawn.lines().count() };
        let can_erase =
            height > 0 && !self.is_terminal_shared && is_terminal && stdout::terminal_takes_escapes();
        let text = if can_erase { format!("\x1b[{height}F\x1b[J{picture}") } else { picture.clone() };
        self.drawn = picture;
        if self.output == SimOutput::Stdout {
            stdout::write(text)?;
        } else if is_terminal {
            let _ = io::stderr().write_all(text.as_bytes());
        }
        Ok(true)
    }

    /// Notes that something else was printed, so that the next picture does not erase it.
    pub fn note_other_output(&mut self) {
        self.has_output_below = true;
    }
}
