//! What the controller needs from whatever is wired to its pins.

use std::time::Duration;

use anyhow::Result;

use super::Timing;

/// The level of RS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    Instruction,
    Data,
}

/// How many data lines are wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Four,
    Eight,
}

/// Which E lines to pulse. Only a module of more than 80 cells has a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Controllers(u8);

impl Controllers {
    pub fn only(index: usize) -> Self {
        Self(1 << index)
    }

    pub fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    /// Whether the controller with this index is among them.
    pub fn contains(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }
}

/// How a controller that may be in the middle of a byte is brought to the start of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Realignment {
    /// By sending this 8-bit Function Set three times.
    ThroughEightBits(u8),
    /// By sending five zeros, which a WS0010 takes as the start of a byte.
    ByZeros,
}

/// A bus that carries whole bytes to and from the controller, within the datasheets' bus timing.
pub trait Bus {
    fn width(&self) -> Width;

    fn write(&mut self, to: Controllers, register: Register, byte: u8) -> Result<()>;

    /// Reads one byte from the controller with the index `from`.
    fn read(&mut self, from: usize, register: Register) -> Result<u8>;

    /// Brings the controllers to the start of a byte. A Function Set must follow. A bus that carries only
    /// whole bytes has nothing to do.
    fn realign(&mut self, to: Controllers, how: Realignment, timing: &Timing) -> Result<()>;

    /// Keeps the next byte at least `time` after the last one, without blocking.
    fn pause(&mut self, time: Duration);

    /// Sends what is queued and waits out the pause, so that the next program finds the module idle.
    fn finish(&mut self) -> Result<()>;
}
