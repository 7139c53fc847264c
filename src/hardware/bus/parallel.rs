//! Bytes over a bus with an E line: halving them for four data lines, and regaining their phase.

use std::time::Duration;

use anyhow::Result;
use tracing::trace;

use crate::hd44780::{Bus, Controllers, FUNCTION_SET, Realignment, Register, Timing, Width};

/// A bus that can pulse E. A byte is always DB7 to DB0, and a 4-bit bus has only its upper half.
pub trait Strobes {
    fn width(&self) -> Width;

    /// Pulses E once, to write `data`.
    fn strobe(&mut self, to: Controllers, register: Register, data: u8) -> Result<()>;

    /// Pulses E with R/W high, and returns what the module put on the data lines.
    fn sample(&mut self, from: usize, register: Register) -> Result<u8>;

    /// Keeps the next pulse at least `time` after the last one, without blocking.
    fn pause(&mut self, time: Duration);

    /// Sends what is queued and waits out the pause.
    fn finish(&mut self) -> Result<()>;
}

/// A [`Bus`] of whole bytes, made from single pulses.
pub struct Parallel<S>(pub S);

impl<S: Strobes> Parallel<S> {
    fn send_nibble(&mut self, to: Controllers, data: u8, wait: Duration) -> Result<()> {
        trace!("Nibble {:X}", data >> 4);
        self.0.strobe(to, Register::Instruction, data)?;
        self.0.pause(wait);
        Ok(())
    }

    /// Three lone 3s reach 8-bit mode from 8-bit mode and from either half of a byte.
    fn through_eight_bits(&mut self, to: Controllers, three: u8, timing: &Timing) -> Result<()> {
        // The first nibble may complete a Home, and so gets the longest wait. The minimum times are those of
        // the datasheet's initialisation chart.
        self.send_nibble(to, three, timing.clear.max(Duration::from_micros(4100)))?;
        self.send_nibble(to, three, timing.instruction.max(Duration::from_micros(100)))?;
        self.send_nibble(to, three, timing.instruction)?;
        match self.0.width() {
            Width::Four => self.send_nibble(to, FUNCTION_SET, timing.instruction),
            Width::Eight => Ok(()),
        }
    }
}

impl<S: Strobes> Bus for Parallel<S> {
    fn width(&self) -> Width {
        self.0.width()
    }

    fn write(&mut self, to: Controllers, register: Register, byte: u8) -> Result<()> {
        self.0.strobe(to, register, byte)?;
        match self.0.width() {
            Width::Four => self.0.strobe(to, register, byte << 4),
            Width::Eight => Ok(()),
        }
    }

    fn read(&mut self, from: usize, register: Register) -> Result<u8> {
        let first = self.0.sample(from, register)?;
        Ok(match self.0.width() {
            Width::Eight => first,
            Width::Four => first & 0xf0 | self.0.sample(from, register)? >> 4,
        })
    }

    fn realign(&mut self, to: Controllers, how: Realignment, timing: &Timing) -> Result<()> {
        match how {
            Realignment::ThroughEightBits(three) => self.through_eight_bits(to, three, timing),
            Realignment::ByZeros => {
                (0..5).try_for_each(|_| self.send_nibble(to, 0, timing.instruction))?;
                // After the last zero this nibble completes a Home. A module that has just been powered
                // takes it for 4-bit mode.
                self.send_nibble(to, FUNCTION_SET, timing.clear)
            }
        }
    }

    fn pause(&mut self, time: Duration) {
        self.0.pause(time);
    }

    fn finish(&mut self) -> Result<()> {
        self.0.finish()
    }
}
