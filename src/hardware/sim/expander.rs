//! The port expanders' registers. They share no constant with the driver.

use serde::{Deserialize, Serialize};

/// The expanders that have a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExpanderModel {
    Pcf8574,
    Mcp23008,
    Mcp23017,
}

// These are an MCP23008's registers. An MCP23017 has the same for each of its ports.
const IODIR: usize = 0;
const IPOL: usize = 1;
const GPINTEN: usize = 2;
const IOCON: usize = 5;
const GPPU: usize = 6;
const INTF: usize = 7;
const INTCAP: usize = 8;
const GPIO: usize = 9;
const OLAT: usize = 10;
const COUNT: usize = 11;
const SEQOP: u8 = 0x20;
const BANK: u8 = 0x80;

type Port = [u8; COUNT];

/// The state of whichever expander the board has.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct Registers {
    pcf8574_latch: u8,
    /// An MCP23008's registers, which also serve as an MCP23017's port A.
    mcp23008: Port,
    port_b: Port,
    pointer: u8,
    /// The bits of port A whose keys are pressed, which pulls them to ground.
    closed_keys: u8,
}

impl Default for Registers {
    /// The state at power-on: every pin of a PCF8574 is high, and every pin of the others is an input.
    fn default() -> Self {
        let mut port = [0; COUNT];
        port[IODIR] = 0xff;
        Self { pcf8574_latch: 0xff, mcp23008: port, port_b: port, pointer: 0, closed_keys: 0 }
    }
}

impl Registers {
    fn port(&mut self, port: usize) -> &mut Port {
        if port == 0 { &mut self.mcp23008 } else { &mut self.port_b }
    }

    /// Presses or releases the key on a bit of port A. If its interrupt is enabled, the first change
    /// sets INTF and copies the port to INTCAP.
    pub fn set_key(&mut self, bit: u32, is_closed: bool) {
        let before = self.closed_keys;
        self.closed_keys = before & !(1 << bit) | u8::from(is_closed) << bit;
        let port = &mut self.mcp23008;
        let changed = (before ^ self.closed_keys) & port[GPINTEN];
        if changed != 0 && port[INTF] == 0 {
            port[INTF] = changed;
            port[INTCAP] = (port[GPPU] & !self.closed_keys) ^ port[IPOL];
        }
    }

    /// A port pin's level, and whether it is driven hard.
    pub fn pin(&self, expander: ExpanderModel, bit: u32) -> (bool, bool) {
        let register = |address: usize| {
            u16::from_le_bytes([self.mcp23008[address], self.port_b[address]]) >> bit & 1 == 1
        };
        match expander {
            // A PCF8574's high level is only a weak pull-up.
            ExpanderModel::Pcf8574 => {
                (self.pcf8574_latch >> bit & 1 == 1, self.pcf8574_latch >> bit & 1 == 0)
            }
            _ if register(IODIR) => (register(GPPU) && u16::from(self.closed_keys) >> bit & 1 == 0, false),
            _ => (register(OLAT), true),
        }
    }

    /// The port and the register that the pointer names, if any. The pointer then moves on.
    fn next(&mut self, expander: ExpanderModel) -> Option<(usize, usize)> {
        let at = self.pointer;
        let control = self.mcp23008[IOCON];
        let stays = control & SEQOP != 0;
        let is_paired = expander == ExpanderModel::Mcp23017 && control & BANK == 0;
        self.pointer = match (is_paired, stays) {
            (true, true) => at ^ 1,
            (false, true) => at,
            (_, false) => at.wrapping_add(1),
        };
        let (port, register) = if is_paired { (at % 2, at / 2) } else { (at >> 4, at & 0x0f) };
        let ports = if expander == ExpanderModel::Mcp23017 { 2 } else { 1 };
        (port < ports && usize::from(register) < COUNT).then_some((port.into(), register.into()))
    }

    /// Takes the byte at `index` of a message.
    pub fn write(&mut self, expander: ExpanderModel, index: usize, byte: u8) {
        if expander == ExpanderModel::Pcf8574 {
            self.pcf8574_latch = byte;
        } else if index == 0 {
            self.pointer = byte;
        } else if let Some((port, register)) = self.next(expander) {
            match register {
                IOCON => (self.mcp23008[IOCON], self.port_b[IOCON]) = (byte, byte),
                GPIO => self.port(port)[OLAT] = byte,
                _ => self.port(port)[register] = byte,
            }
        }
    }

    /// Gives the next byte of a read. `pins` gives the levels on a port.
    pub fn read(&mut self, expander: ExpanderModel, pins: impl FnOnce(u32) -> u8) -> u8 {
        if expander == ExpanderModel::Pcf8574 {
            return pins(0);
        }
        let Some((index, register)) = self.next(expander) else { return 0 };
        let port = self.port(index);
        // Reading the pins or their capture ends the interrupt.
        if register == GPIO || register == INTCAP {
            port[INTF] = 0;
        }
        if register == GPIO { pins(index as u32) ^ port[IPOL] & port[IODIR] } else { port[register] }
    }
}
