//! An I2C bus with a PCF8574 or an MCP23008 in front of the simulated module.

use std::io;

use serde::{Deserialize, Serialize};

use super::board::{Board, Simulator};
use super::module::Nanos;
use crate::bus::gpio::pack;
use crate::bus::i2c::mcp23008::{GPIO, GPPU, IOCON, IODIR, OLAT, SEQOP};
use crate::bus::i2c::{Adapter, Expander};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Registers {
    pcf8574_latch: u8,
    mcp23008: [u8; 11],
    pointer: u8,
}

impl Default for Registers {
    /// Power-on: every pin of a PCF8574 is high, and every pin of an MCP23008 an input.
    fn default() -> Self {
        let mut mcp23008 = [0; 11];
        mcp23008[usize::from(IODIR)] = 0xff;
        Self { pcf8574_latch: 0xff, mcp23008, pointer: 0 }
    }
}

impl Registers {
    /// A port pin's level, and whether it is driven hard.
    pub fn pin(&self, expander: Expander, bit: u32) -> (bool, bool) {
        let register = |address: u8| self.mcp23008[usize::from(address)] >> bit & 1 == 1;
        match expander {
            // Its high is only a weak pull-up.
            Expander::Pcf8574 => (self.pcf8574_latch >> bit & 1 == 1, self.pcf8574_latch >> bit & 1 == 0),
            Expander::Mcp23008 if register(IODIR) => (register(GPPU), false),
            Expander::Mcp23008 => (register(OLAT), true),
        }
    }

    /// The register that the pointer names; it then moves on unless SEQOP holds it.
    fn next_register(&mut self) -> u8 {
        let register = self.pointer % 11;
        self.pointer = register + u8::from(self.mcp23008[usize::from(IOCON)] & SEQOP == 0);
        register
    }
}

impl Simulator {
    /// A bus on which only `address` answers.
    pub fn adapter(&self, address: u8, khz: u32) -> Box<dyn Adapter> {
        Box::new(SimulatedAdapter {
            simulator: self.clone(),
            address,
            byte_time: 9_000_000 / Nanos::from(khz),
        })
    }
}

struct SimulatedAdapter {
    simulator: Simulator,
    address: u8,
    byte_time: Nanos,
}

impl SimulatedAdapter {
    fn start(&self, board: &mut Board, address: u8) -> io::Result<()> {
        board.state.now += self.byte_time;
        if address == self.address { Ok(()) } else { Err(rustix::io::Errno::REMOTEIO.into()) }
    }
}

impl Adapter for SimulatedAdapter {
    fn write(&self, address: u8, bytes: &[u8]) -> io::Result<()> {
        let mut board = self.simulator.board();
        // As a CP2112 does.
        if bytes.len() > 61 {
            return Err(rustix::io::Errno::OPNOTSUPP.into());
        }
        self.start(&mut board, address)?;
        for (n, &byte) in bytes.iter().enumerate() {
            board.process_is_alive()?;
            let expander = board.expander;
            let registers = &mut board.state.registers;
            match expander {
                Some(Expander::Mcp23008) if n == 0 => registers.pointer = byte,
                Some(Expander::Mcp23008) => {
                    let register = registers.next_register();
                    registers.mcp23008[usize::from(if register == GPIO { OLAT } else { register })] = byte;
                }
                _ => registers.pcf8574_latch = byte,
            }
            board.propagate(self.byte_time);
        }
        Ok(())
    }

    fn read(&self, address: u8) -> io::Result<u8> {
        let mut board = self.simulator.board();
        self.start(&mut board, address)?;
        let register =
            (board.expander == Some(Expander::Mcp23008)).then(|| board.state.registers.next_register());
        let byte = match register {
            None | Some(GPIO) => pack((0..8).map(|bit| board.sense(bit))) as u8,
            Some(register) => board.state.registers.mcp23008[usize::from(register)],
        };
        board.state.now += self.byte_time;
        Ok(byte)
    }
}
