//! Instructions and data, each followed by the wait that it needs.

use std::time::Duration;

use anyhow::Result;
use tracing::trace;

use super::{Bus, Controllers, Geometry, Instruction, Realignment, Register, Timing, Width};
use crate::error;

const BUSY: u8 = 0x80;
/// How long the busy flag may stay up, which is over ten times what the slowest module needs for Clear.
const BUSY_LIMIT: Duration = Duration::from_millis(50);

/// The sender of instructions and data to one module.
pub struct Driver<'a> {
    bus: &'a mut dyn Bus,
    pub geometry: Geometry,
    timing: Timing,
}

impl<'a> Driver<'a> {
    pub fn new(bus: &'a mut dyn Bus, geometry: Geometry, timing: Timing) -> Self {
        Self { bus, geometry, timing }
    }

    pub fn width(&self) -> Width {
        self.bus.width()
    }

    pub fn all(&self) -> Controllers {
        Controllers::first(self.geometry.controllers())
    }

    /// Waits as long as the slowest instruction takes, in case another process has started one.
    pub fn wait_for_unknown_instruction(&mut self) {
        self.bus.pause(self.timing.clear);
    }

    /// Keeps the next byte at least `time` after the last one.
    pub fn pause(&mut self, time: Duration) {
        self.bus.pause(time);
    }

    /// Brings all controllers to the start of a byte.
    pub fn realign(&mut self, how: Realignment) -> Result<()> {
        self.bus.realign(self.all(), how, &self.timing)
    }

    /// The function set for this glass on a bus of `width`.
    pub fn function_set(&self, width: Width) -> Instruction {
        Instruction::FunctionSet { width, two_lines: self.geometry.two_lines(), font: self.geometry.font }
    }

    pub fn send_to_all(&mut self, instruction: Instruction) -> Result<()> {
        self.send(self.all(), instruction)
    }

    /// Sends an instruction, and waits for it.
    pub fn send(&mut self, to: Controllers, instruction: Instruction) -> Result<()> {
        trace!("{instruction:?} ({:#04x})", instruction.byte());
        let wait = if instruction.is_slow() { self.timing.clear } else { self.timing.instruction };
        self.put(to, Register::Instruction, instruction.byte(), wait)
    }

    /// Writes a byte of data, and waits for it.
    pub fn write(&mut self, to: Controllers, data: u8) -> Result<()> {
        trace!("WriteData ({data:#04x})");
        self.put(to, Register::Data, data, self.timing.instruction)
    }

    /// Reads a byte of data. It is valid only after an address was set, or after another read.
    pub fn read(&mut self, from: usize) -> Result<u8> {
        let data = self.bus.read(from, Register::Data)?;
        trace!("ReadData ({data:#04x})");
        self.await_ready(Controllers::only(from), self.timing.instruction)?;
        Ok(data)
    }

    /// Reads one controller's address counter.
    pub fn address_counter(&mut self, from: usize) -> Result<u8> {
        self.poll(from)?;
        // The counter moves up to 6 us after the flag falls (tADD, WM-C1602M).
        self.bus.pause(Duration::from_micros(6));
        self.poll(from)
    }

    fn put(&mut self, to: Controllers, register: Register, byte: u8, wait: Duration) -> Result<()> {
        self.bus.write(to, register, byte)?;
        self.await_ready(to, wait)
    }

    fn await_ready(&mut self, which: Controllers, wait: Duration) -> Result<()> {
        if !self.timing.busy_flag {
            self.bus.pause(wait);
            return Ok(());
        }
        (0..2).filter(|&index| which.contains(index)).try_for_each(|index| self.poll(index).map(drop))
    }

    /// Reads the busy flag until it falls, and returns the address counter beside it.
    fn poll(&mut self, from: usize) -> Result<u8> {
        let mut waited = Duration::ZERO;
        while waited < BUSY_LIMIT + self.timing.clear {
            let status = self.bus.read(from, Register::Instruction)?;
            if status & BUSY == 0 {
                return Ok(status);
            }
            let pause = (waited / 4).max(Duration::from_micros(5));
            self.bus.pause(pause);
            waited += pause;
        }
        Err(error::device(
            "the module does not answer: its busy flag never falls",
            "check its power and the R/W, E and DB7 wires with `lcdctl doctor`, \
             or turn off `timing.busy_flag` and `read`",
        ))
    }
}
