//! What the controller needs from whatever is wired to its pins.

use std::time::Duration;

use anyhow::Result;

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

    pub fn contains(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }
}

/// Single pulses of E, within the datasheets' bus timing.
///
/// A byte is always DB7 to DB0; a 4-bit bus has only its upper half.
pub trait Bus {
    fn width(&self) -> Width;

    fn strobe(&mut self, to: Controllers, register: Register, data: u8) -> Result<()>;

    /// A pulse with R/W high.
    fn sample(&mut self, from: usize, register: Register) -> Result<u8>;

    /// Keeps the next pulse at least `time` after the last one, without blocking.
    fn pause(&mut self, time: Duration);

    /// Sends what is queued and waits out the pause, so that the next program finds the module idle.
    fn finish(&mut self) -> Result<()>;
}
