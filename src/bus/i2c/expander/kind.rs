//! What differs between port expanders. Pins are bits of a `u16`, with a second port's in the upper byte.

use std::hash::{Hash, Hasher};

use anyhow::Result;

use crate::bus::i2c::Target;

#[derive(Debug)]
pub struct Expander {
    pub name: &'static str,
    /// For each port, what starts a message whose further bytes reach its pins in turn.
    pub streams: &'static [&'static [u8]],
    /// Readies it for such messages from any state, and moves no pin.
    pub prepare: fn(&Target, outputs: u16) -> Result<PortState>,
    /// `None` if a pin is an input whenever it is high.
    pub set_directions: Option<SetDirections>,
    pub levels: fn(&Target) -> Result<u16>,
}

/// Makes the first pins outputs, and the second inputs that are pulled up.
pub type SetDirections = fn(&Target, u16, u16) -> Result<()>;

pub struct PortState {
    pub levels: u16,
    /// Every pin that should be an output is one.
    pub is_set_up: bool,
    /// Levels of other programs' pins, to be kept.
    pub foreign: u16,
}

impl Hash for Expander {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.name.hash(hasher);
    }
}
