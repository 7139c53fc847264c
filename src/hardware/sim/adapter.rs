//! An I2C bus with the simulated display on it, and perhaps a light chip.

use std::io;
use std::rc::Rc;

use rustix::io::Errno;

use super::board::{SimBoard, Simulator};
use super::module::{Nanos, Violation};
use crate::hardware::bus::gpio::pack;
use crate::hardware::bus::i2c::Adapter;

/// In a control byte: one byte follows, and then another control byte.
const CO: u8 = 0x80;
/// In a control byte: what follows is data, and not an instruction.
const RS: u8 = 0x40;
/// The most bytes in one message, which is a CP2112's limit.
const LONGEST_MESSAGE: usize = 61;

impl Simulator {
    /// An I2C bus at this clock, with the display at the address `display`.
    pub fn adapter(&self, display: Option<u8>, khz: u32) -> Rc<dyn Adapter> {
        Rc::new(SimulatedAdapter {
            simulator: self.clone(),
            display,
            byte_time: 9_000_000 / Nanos::from(khz),
        })
    }
}

struct SimulatedAdapter {
    simulator: Simulator,
    /// The address of the backpack, or of the controller itself.
    display: Option<u8>,
    byte_time: Nanos,
}

impl SimulatedAdapter {
    /// Sends the address. Returns whether it is the display's rather than the light chip's.
    fn start(&self, board: &mut SimBoard, address: u8) -> io::Result<bool> {
        board.process_is_alive()?;
        board.state.now += self.byte_time;
        let is_light_chip =
            board.state.light_chip.as_ref().is_some_and(|light_chip| light_chip.address == address);
        let is_display = Some(address) == self.display;
        let faults = &board.state.faults;
        let answers =
            if is_display { !faults.unplugged } else { is_light_chip && !faults.light_chip_is_missing };
        if answers { Ok(is_display) } else { Err(Errno::REMOTEIO.into()) }
    }

    fn write_to_light_chip(&self, board: &mut SimBoard, bytes: &[u8]) {
        board.state.now += self.byte_time * bytes.len() as Nanos;
        let (Some(light_chip), &[register, value]) = (&mut board.state.light_chip, bytes) else { return };
        let was_ready = light_chip.write(register, value, board.state.now);
        board.state.module.record_if(!was_ready, Violation::LightChipAsleep);
        board.note_colour();
    }

    /// Delivers a message of control bytes and what follows them to a controller that speaks I2C.
    fn write_to_controller(&self, board: &mut SimBoard, bytes: &[u8]) -> io::Result<()> {
        let mut control = None;
        for &byte in bytes {
            board.process_is_alive()?;
            board.state.now += self.byte_time;
            let Some(given) = control else {
                control = Some(byte);
                continue;
            };
            board.state.module.receive(given & RS != 0, byte, board.state.now);
            if given & CO != 0 {
                control = None;
            }
        }
        Ok(())
    }
}

impl Adapter for SimulatedAdapter {
    fn write(&self, address: u8, bytes: &[u8]) -> io::Result<()> {
        let mut board = self.simulator.board();
        if bytes.len() > LONGEST_MESSAGE {
            return Err(Errno::OPNOTSUPP.into());
        }
        if board.state.faults.other_devices.contains(&address) {
            board.state.module.record_if(bytes.len() > 1, Violation::OtherDeviceWritten);
            return Ok(());
        }
        if !self.start(&mut board, address)? {
            self.write_to_light_chip(&mut board, bytes);
            return Ok(());
        }
        let Some(expander) = board.expander else { return self.write_to_controller(&mut board, bytes) };
        for (index, &byte) in bytes.iter().enumerate() {
            board.process_is_alive()?;
            board.state.registers.write(expander, index, byte);
            board.propagate(self.byte_time);
        }
        Ok(())
    }

    fn read(&self, address: u8) -> io::Result<u8> {
        let mut board = self.simulator.board();
        if !self.start(&mut board, address)? {
            return Err(Errno::REMOTEIO.into());
        }
        let Some(expander) = board.expander else {
            board.state.module.record_if(true, Violation::ReadOfWriteOnly);
            return Err(Errno::TIMEDOUT.into());
        };
        board.read_contacts();
        let mut registers = board.state.registers;
        let byte = registers.read(expander, |port| pack((0..8).map(|bit| board.sense(port * 8 + bit))) as u8);
        board.state.registers = registers;
        board.state.now += self.byte_time;
        Ok(byte)
    }

    fn read_register(&self, address: u8, register: u8) -> io::Result<u8> {
        self.write(address, &[register])?;
        if Some(address) == self.display {
            return self.read(address);
        }
        let state = &self.simulator.board().state;
        if state.faults.other_devices.contains(&address) {
            return Ok(0);
        }
        state.light_chip.as_ref().and_then(|chip| chip.read(register)).ok_or(Errno::REMOTEIO.into())
    }
}
