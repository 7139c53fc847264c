//! The registers of a PCF8574 and of an MCP23008.

use serde::{Deserialize, Serialize};

use crate::bus::i2c::Expander;
use crate::bus::i2c::mcp23008::{GPPU, IOCON, IODIR, OLAT, SEQOP};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Registers {
    pub pcf8574_latch: u8,
    pub mcp23008: [u8; 11],
    pub pointer: u8,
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
    pub fn next_register(&mut self) -> u8 {
        let register = self.pointer % 11;
        self.pointer = register + u8::from(self.mcp23008[usize::from(IOCON)] & SEQOP == 0);
        register
    }
}
