//! The module's bus through a port expander. Strobes are queued and sent in few transfers;
//! each byte reaches the pins in turn, so short waits are made of repeated bytes.

use std::time::Duration;

use anyhow::Result;

use super::{Backpack, MESSAGE_LIMIT, Target};
use crate::hardware::bus::parallel::{Parallel, Strobes};
use crate::hardware::bus::{Claimed, Clock};
use crate::hd44780::{Controllers, Register, Width};

/// The longest wait that is made of padding. A longer one ends the transfer, and leaves the I2C bus to
/// others.
const LONGEST_PADDING: Duration = Duration::from_micros(500);

/// Takes over the expander, with the red, green and blue lights `lit` from the first byte on.
pub fn claim<'a>(
    chip: &'a Target,
    backpack: &'a Backpack,
    clock: &'a dyn Clock,
    lit: [bool; 3],
    power_on: Duration,
) -> Result<Claimed<'a>> {
    let found = (backpack.expander.prepare)(chip, backpack.outputs())?;
    let steady = backpack.light_levels(lit) | found.foreign;
    let mut bus = PortStrobes {
        chip,
        backpack,
        clock,
        byte_time: chip.byte_time(),
        steady,
        port: steady,
        sent: found.levels,
        queue: Vec::with_capacity(256),
        owed: Duration::ZERO,
    };
    // Power-up, a kill or another driver leaves the expander not set up, or E high.
    let may_be_disturbed = !found.is_set_up || found.levels & bus.enable_bits(Controllers::first(2)) != 0;
    // A chip that cannot tell is left to the periodic refresh, or every update would be a slow one.
    let disturbed = may_be_disturbed && chip.is_readable();
    if disturbed {
        clock.wait(power_on);
    }
    if may_be_disturbed {
        // E falls first and alone. A PCF8574 powers up with every pin high, which is a read.
        bus.push(found.levels & bus.address_bits() | bus.data_bits(0xff) | steady);
    }
    bus.push(steady);
    if !found.is_set_up {
        if let Some(set_directions) = backpack.expander.set_directions {
            bus.flush()?;
            set_directions(chip, backpack.outputs(), 0)?;
        }
    }
    Ok(Claimed { bus: Box::new(Parallel(bus)), disturbed })
}

struct PortStrobes<'a> {
    chip: &'a Target,
    backpack: &'a Backpack,
    clock: &'a dyn Clock,
    byte_time: Duration,
    /// The lights' and other programs' bits, which every byte carries.
    steady: u16,
    /// What the pins will hold once the queue is sent.
    port: u16,
    /// What they hold now.
    sent: u16,
    queue: Vec<u16>,
    /// How long after the last fall of E the next one may come.
    owed: Duration,
}

impl PortStrobes<'_> {
    fn rw_bit(&self) -> u16 {
        self.backpack.pins.rw.map_or(0, |bit| 1 << bit)
    }

    fn address_bits(&self) -> u16 {
        1 << self.backpack.pins.rs | self.rw_bit()
    }

    fn enable_bits(&self, which: Controllers) -> u16 {
        let pins = &self.backpack.pins;
        u16::from(which.contains(0)) << pins.e | pins.e2.map_or(0, |bit| u16::from(which.contains(1)) << bit)
    }

    fn data_bits(&self, data: u8) -> u16 {
        (4..8).zip(&self.backpack.pins.data).map(|(n, bit)| u16::from(data >> n & 1) << bit).sum()
    }

    /// The port with E low.
    fn resting(&self, register: Register, rw: u16, data: u8) -> u16 {
        u16::from(register == Register::Data) << self.backpack.pins.rs
            | rw
            | self.data_bits(data)
            | self.steady
    }

    fn push(&mut self, port: u16) {
        self.port = port;
        self.queue.push(port);
        self.owed = self.owed.saturating_sub(self.byte_time);
    }

    /// Queues the rise of E, after enough padding that the wait is over `edges` bytes later, counting the
    /// rise.
    fn raise(&mut self, which: Controllers, resting: u16, edges: u32) -> Result<()> {
        if self.owed > LONGEST_PADDING {
            self.wait_out()?;
        }
        if (self.port ^ resting) & self.address_bits() != 0 {
            self.push(resting);
        }
        while self.owed > self.byte_time * edges {
            self.push(resting);
        }
        self.push(resting | self.enable_bits(which));
        Ok(())
    }

    /// Makes the data pins inputs for reading, or outputs again. An expander that drives its outputs both
    /// ways needs that while R/W is high.
    fn set_data_direction(&mut self, reading: bool) -> Result<()> {
        let Some(set_directions) = self.backpack.expander.set_directions else { return Ok(()) };
        if reading == (self.port & self.rw_bit() != 0) {
            return Ok(());
        }
        let inputs = if reading { self.data_bits(0xff) } else { 0 };
        if !reading {
            self.push(self.port & !self.rw_bit());
        }
        self.flush()?;
        set_directions(self.chip, self.backpack.outputs() & !inputs, inputs)
    }

    fn wait_out(&mut self) -> Result<()> {
        self.flush()?;
        self.clock.wait(std::mem::take(&mut self.owed));
        Ok(())
    }

    /// Sends the queue. Each state goes to the ports that it changes, with E's port first. Padding goes to
    /// E's port.
    fn flush(&mut self) -> Result<()> {
        let streams = self.backpack.expander.streams;
        let enables = self.enable_bits(Controllers::first(2));
        let e_port = usize::from(self.backpack.pins.e / 8);
        let mut message = Vec::with_capacity(MESSAGE_LIMIT);
        let mut open_port = e_port;
        for state in self.queue.drain(..) {
            let changed = (self.sent ^ state).to_le_bytes();
            self.sent = state;
            for port in [e_port, 1 - e_port] {
                let is_padding = port == e_port && changed == [0, 0];
                if changed[port] == 0 && !is_padding {
                    continue;
                }
                // A rise of E leaves room for its fall, so that a kill between messages finds no strobe half done.
                let is_full = message.len() + 1 + usize::from(state & enables != 0) > MESSAGE_LIMIT;
                if !message.is_empty() && (is_full || port != open_port) {
                    self.chip.write(&message)?;
                    message.clear();
                }
                if message.is_empty() {
                    message.extend_from_slice(streams[port]);
                    open_port = port;
                }
                message.push(state.to_le_bytes()[port]);
            }
        }
        if message.is_empty() { Ok(()) } else { self.chip.write(&message) }
    }
}

impl Strobes for PortStrobes<'_> {
    fn width(&self) -> Width {
        Width::Four
    }

    fn strobe(&mut self, to: Controllers, register: Register, data: u8) -> Result<()> {
        self.set_data_direction(false)?;
        // The controller takes a write when E falls, so the rise and the fall both count as waiting.
        let resting = self.resting(register, 0, data);
        self.raise(to, resting, 2)?;
        self.push(resting);
        Ok(())
    }

    fn sample(&mut self, from: usize, register: Register) -> Result<u8> {
        self.set_data_direction(true)?;
        // A PCF8574's pin is an input while its latch holds 1.
        let resting = self.resting(register, self.rw_bit(), 0xff);
        self.raise(Controllers::only(from), resting, 1)?;
        self.flush()?;
        let port = (self.backpack.expander.levels)(self.chip)?;
        self.push(resting);
        Ok((4..8).zip(&self.backpack.pins.data).map(|(n, bit)| ((port >> bit & 1) as u8) << n).sum())
    }

    fn pause(&mut self, time: Duration) {
        self.owed = self.owed.max(time);
    }

    fn finish(&mut self) -> Result<()> {
        self.set_data_direction(false)?;
        if self.port & self.rw_bit() != 0 {
            self.push(self.steady);
        }
        self.wait_out()
    }
}
