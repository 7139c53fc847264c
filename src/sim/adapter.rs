//! An I2C bus with a PCF8574 or an MCP23008 in front of the simulated module.

use std::io;

use super::board::{Board, Simulator};
use super::module::Nanos;
use crate::bus::gpio::pack;
use crate::bus::i2c::mcp23008::{GPIO, OLAT};
use crate::bus::i2c::{Adapter, Expander};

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
