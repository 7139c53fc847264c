//! A line of the simulated GPIO chip.

use serde::{Deserialize, Serialize};

/// One line's direction, level and bias.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct LineState {
    /// The level that it is driven to; `None` for an input.
    pub output: Option<bool>,
    pub pulled_up: bool,
}

impl LineState {
    /// The line as it is after reset. A Pi then has GPIO0 to GPIO8 pulled up.
    pub fn at_reset(offset: u32) -> Self {
        Self { output: None, pulled_up: offset <= 8 }
    }

    /// Its level, and whether it is driven.
    pub fn pin(self) -> (bool, bool) {
        (self.output.unwrap_or(self.pulled_up), self.output.is_some())
    }
}
