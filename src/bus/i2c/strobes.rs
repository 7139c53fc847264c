//! The module's bus through a port expander. Strobes are queued and sent in few transfers;
//! each byte reaches the pins in turn, so short waits are made of repeated bytes.

use std::time::Duration;

use anyhow::Result;

use super::{Expander, MESSAGE_LIMIT, Wiring, mcp23008};
use crate::bus::parallel::{Parallel, Strobes};
use crate::bus::{Claimed, Clock};
use crate::hd44780::{Controllers, Register, Width};

/// A longer wait ends the transfer and leaves the I2C bus to others.
const LONGEST_PADDING: Duration = Duration::from_micros(500);

/// Takes over the expander, with the backlight `lit` from the first byte on.
pub fn claim<'a>(
    wiring: &'a Wiring,
    clock: &'a dyn Clock,
    lit: bool,
    power_on: Duration,
) -> Result<Claimed<'a>> {
    let pins = &wiring.backpack.pins;
    let light = pins.backlight.map_or(0, |bit| u8::from(pins.backlight_level(lit)) << bit);
    let mut bus = Serial { wiring, clock, light, port: light, queue: Vec::new(), owed: Duration::ZERO };
    let disturbed = bus.take_over(power_on)?;
    Ok(Claimed { bus: Box::new(Parallel(bus)), disturbed })
}

struct Serial<'a> {
    wiring: &'a Wiring,
    clock: &'a dyn Clock,
    /// The backlight's bit, which every byte carries.
    light: u8,
    /// What the port will hold once the queue is sent.
    port: u8,
    queue: Vec<u8>,
    /// How long after the last fall of E the next one may come.
    owed: Duration,
}

impl Serial<'_> {
    /// Leaves E and R/W low. Returns whether the expander was found as power-up or a kill leaves it.
    fn take_over(&mut self, power_on: Duration) -> Result<bool> {
        let pins = &self.wiring.backpack.pins;
        let unconfigured = self.is_mcp23008() && self.read_register(mcp23008::IODIR)? != 0;
        let found = self.read_port()?;
        let disturbed = unconfigured || found & self.enable_bits(Controllers::first(2)) != 0;
        if disturbed {
            self.clock.wait(power_on);
        }
        if self.is_mcp23008() {
            self.write_register(mcp23008::IOCON, mcp23008::SEQOP)?;
        }
        if disturbed {
            // E falls first and alone. A PCF8574 powers up with every pin high, which is a read.
            self.push(found & (1 << pins.rs | self.rw_bit()) | self.data_bits(0xff) | self.light);
        }
        self.push(self.light);
        if unconfigured {
            self.flush()?;
            self.write_register(mcp23008::IODIR, 0)?;
        }
        Ok(disturbed)
    }

    fn is_mcp23008(&self) -> bool {
        self.wiring.backpack.expander == Expander::Mcp23008
    }

    fn rw_bit(&self) -> u8 {
        self.wiring.backpack.pins.rw.map_or(0, |bit| 1 << bit)
    }

    fn enable_bits(&self, which: Controllers) -> u8 {
        let pins = &self.wiring.backpack.pins;
        u8::from(which.contains(0)) << pins.e | pins.e2.map_or(0, |bit| u8::from(which.contains(1)) << bit)
    }

    fn data_bits(&self, data: u8) -> u8 {
        (4..8).zip(&self.wiring.backpack.pins.data).map(|(n, bit)| (data >> n & 1) << bit).sum()
    }

    /// The port with E low.
    fn resting(&self, register: Register, rw: u8, data: u8) -> u8 {
        u8::from(register == Register::Data) << self.wiring.backpack.pins.rs
            | rw
            | self.data_bits(data)
            | self.light
    }

    fn byte_time(&self) -> Duration {
        // Eight bits and the acknowledge.
        Duration::from_millis(9) / self.wiring.khz
    }

    fn push(&mut self, port: u8) {
        self.port = port;
        self.queue.push(port);
        self.owed = self.owed.saturating_sub(self.byte_time());
    }

    /// Queues the rise of E so that `edges` more bytes, counting that one, pay what is owed.
    fn raise(&mut self, which: Controllers, resting: u8, edges: u32) -> Result<()> {
        if self.owed > LONGEST_PADDING {
            self.wait_out()?;
        }
        let address_bits = 1 << self.wiring.backpack.pins.rs | self.rw_bit();
        if (self.port ^ resting) & address_bits != 0 {
            self.push(resting);
        }
        while self.owed > self.byte_time() * edges {
            self.push(resting);
        }
        self.push(resting | self.enable_bits(which));
        Ok(())
    }

    /// An MCP23008 drives its outputs both ways, so its data pins must be inputs while R/W is high.
    fn turn_round(&mut self, reading: bool) -> Result<()> {
        if !self.is_mcp23008() || reading == (self.port & self.rw_bit() != 0) {
            return Ok(());
        }
        let inputs = if reading { self.data_bits(0xff) } else { 0 };
        if !reading {
            self.push(self.port & !self.rw_bit());
        }
        self.flush()?;
        self.write_register(mcp23008::GPPU, inputs)?;
        self.write_register(mcp23008::IODIR, inputs)
    }

    fn wait_out(&mut self) -> Result<()> {
        self.flush()?;
        self.clock.wait(std::mem::take(&mut self.owed));
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let register: &[u8] = if self.is_mcp23008() { &[mcp23008::GPIO] } else { &[] };
        let queue = std::mem::take(&mut self.queue);
        let (room, enables) = (MESSAGE_LIMIT - register.len(), self.enable_bits(Controllers::first(2)));
        let mut rest = queue.as_slice();
        while !rest.is_empty() {
            // A message ends with E low, so that a kill between two leaves no strobe half done.
            let length = match rest.get(room - 1) {
                Some(last) if last & enables != 0 => room - 1,
                _ => room.min(rest.len()),
            };
            self.transfer(&[register, &rest[..length]].concat())?;
            rest = &rest[length..];
        }
        Ok(())
    }

    fn transfer(&self, bytes: &[u8]) -> Result<()> {
        self.wiring.adapter.write(self.wiring.address, bytes).map_err(|reason| self.wiring.failure(&reason))
    }

    fn write_register(&self, register: u8, value: u8) -> Result<()> {
        self.transfer(&[register, value])
    }

    fn read_register(&self, register: u8) -> Result<u8> {
        self.transfer(&[register])?;
        self.receive()
    }

    fn read_port(&self) -> Result<u8> {
        if self.is_mcp23008() { self.read_register(mcp23008::GPIO) } else { self.receive() }
    }

    fn receive(&self) -> Result<u8> {
        self.wiring.adapter.read(self.wiring.address).map_err(|reason| self.wiring.failure(&reason))
    }
}

impl Strobes for Serial<'_> {
    fn width(&self) -> Width {
        Width::Four
    }

    fn strobe(&mut self, to: Controllers, register: Register, data: u8) -> Result<()> {
        self.turn_round(false)?;
        // The controller takes a write when E falls, so the rise and the fall both count as waiting.
        let resting = self.resting(register, 0, data);
        self.raise(to, resting, 2)?;
        self.push(resting);
        Ok(())
    }

    fn sample(&mut self, from: usize, register: Register) -> Result<u8> {
        self.turn_round(true)?;
        // A PCF8574's pin is an input while its latch holds 1.
        let resting = self.resting(register, self.rw_bit(), 0xff);
        self.raise(Controllers::only(from), resting, 1)?;
        self.flush()?;
        let port = self.read_port()?;
        self.push(resting);
        Ok((4..8).zip(&self.wiring.backpack.pins.data).map(|(n, bit)| (port >> bit & 1) << n).sum())
    }

    fn pause(&mut self, time: Duration) {
        self.owed = self.owed.max(time);
    }

    fn finish(&mut self) -> Result<()> {
        self.turn_round(false)?;
        if self.port & self.rw_bit() != 0 {
            self.push(self.light);
        }
        self.wait_out()
    }
}
