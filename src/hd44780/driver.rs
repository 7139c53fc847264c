//! Whole bytes over a bus of either width, each followed by the wait that it needs.

use std::time::Duration;

use anyhow::Result;
use tracing::trace;

use super::{Bus, Controllers, Direction, Geometry, Instruction, Register, Timing, Width};
use crate::error;

const BUSY: u8 = 0x80;
/// Over ten times what the slowest module needs for Clear.
const BUSY_LIMIT: Duration = Duration::from_millis(50);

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

    /// Lets an instruction end that someone else may have started.
    pub fn wait_for_unknown_instruction(&mut self) {
        self.bus.pause(self.timing.clear);
    }

    /// The datasheet's initialisation by instruction, which leaves the display blank and off.
    pub fn initialise(&mut self) -> Result<()> {
        self.regain_phase(0x30)?;
        let off = Instruction::DisplayControl { on: false, cursor: super::CursorStyle::Off };
        self.send(self.all(), off)?;
        self.send(self.all(), Instruction::Clear)?;
        self.count_upwards()
    }

    /// From any state to a known one with no shift, leaving the glass lit and its text alone.
    pub fn resynchronise(&mut self) -> Result<()> {
        // With the line and font bits, an 8-bit bus never passes through one-line mode.
        self.regain_phase(self.function_set(Width::Eight).byte())?;
        self.count_upwards()?;
        self.send(self.all(), Instruction::Home)
    }

    /// Three lone 3s reach 8-bit mode from 8-bit mode and from either half of a byte.
    fn regain_phase(&mut self, three: u8) -> Result<()> {
        let Timing { instruction, clear, .. } = self.timing;
        // The first may complete a Home. The floors are those of the initialisation chart.
        self.lone(three, clear.max(Duration::from_micros(4100)))?;
        self.lone(three, instruction.max(Duration::from_micros(100)))?;
        self.lone(three, instruction)?;
        if self.width() == Width::Four {
            self.lone(0x20, instruction)?;
        }
        self.send(self.all(), self.function_set(self.width()))
    }

    /// The controller stays in this mode; the user's entry mode is applied to the screen instead.
    fn count_upwards(&mut self) -> Result<()> {
        self.send(self.all(), Instruction::EntryMode { direction: Direction::Right, shift: false })
    }

    fn function_set(&self, width: Width) -> Instruction {
        Instruction::FunctionSet { width, two_lines: self.geometry.two_lines(), font: self.geometry.font }
    }

    fn lone(&mut self, data: u8, wait: Duration) -> Result<()> {
        trace!("Nibble {:X}", data >> 4);
        self.bus.strobe(self.all(), Register::Instruction, data)?;
        self.bus.pause(wait);
        Ok(())
    }

    pub fn send(&mut self, to: Controllers, instruction: Instruction) -> Result<()> {
        trace!("{instruction:?} ({:#04x})", instruction.byte());
        let wait = if instruction.is_slow() { self.timing.clear } else { self.timing.instruction };
        self.put(to, Register::Instruction, instruction.byte(), wait)
    }

    pub fn write(&mut self, to: Controllers, data: u8) -> Result<()> {
        trace!("WriteData ({data:#04x})");
        self.put(to, Register::Data, data, self.timing.instruction)
    }

    /// Valid only after an address was set, or after another read.
    pub fn read(&mut self, from: usize) -> Result<u8> {
        let data = self.get(from, Register::Data)?;
        trace!("ReadData ({data:#04x})");
        self.await_ready(Controllers::only(from), self.timing.instruction)?;
        Ok(data)
    }

    pub fn address_counter(&mut self, from: usize) -> Result<u8> {
        self.poll(from)?;
        // The counter moves up to 6 us after the flag falls (tADD, WM-C1602M).
        self.bus.pause(Duration::from_micros(6));
        self.poll(from)
    }

    fn put(&mut self, to: Controllers, register: Register, byte: u8, wait: Duration) -> Result<()> {
        self.bus.strobe(to, register, byte)?;
        if self.width() == Width::Four {
            self.bus.strobe(to, register, byte << 4)?;
        }
        self.await_ready(to, wait)
    }

    fn get(&mut self, from: usize, register: Register) -> Result<u8> {
        let first = self.bus.sample(from, register)?;
        Ok(match self.width() {
            Width::Eight => first,
            Width::Four => first & 0xf0 | self.bus.sample(from, register)? >> 4,
        })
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
            let status = self.get(from, Register::Instruction)?;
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
