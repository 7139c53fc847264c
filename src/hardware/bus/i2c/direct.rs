//! The bus of a controller that speaks I2C itself. There is no harmless byte to pad a wait with, so
//! bytes share a message only if the clock is slow enough to do the waiting.

use std::time::Duration;

use anyhow::{Result, bail};

use super::{MESSAGE_LIMIT, Target};
use crate::hardware::bus::{Claimed, Clock};
use crate::hd44780::{Bus, Controllers, Realignment, Register, Timing, Width};

/// In a control byte: one byte follows, and then another control byte. Without it, all the rest do.
const CO: u8 = 0x80;
/// In a control byte: what follows is data, and not an instruction.
const RS: u8 = 0x40;
/// How many bytes pass before a new message takes effect: the address, the control byte and the byte itself.
const LEAD_IN: u32 = 3;

/// The controller's bus. It sends nothing yet.
pub fn claim<'a>(chip: &'a Target, clock: &'a dyn Clock) -> Claimed<'a> {
    let bus = DirectBus {
        chip,
        clock,
        message: Vec::new(),
        register: Register::Instruction,
        owed: Duration::ZERO,
        has_sent: false,
    };
    Claimed { bus: Box::new(bus), disturbed: false }
}

/// Checks that the chip answers, by sending a control byte with nothing after it. That does nothing, and any
/// adapter will send it.
pub fn probe(chip: &Target) -> Result<()> {
    chip.write(&[0])
}

struct DirectBus<'a> {
    chip: &'a Target,
    clock: &'a dyn Clock,
    message: Vec<u8>,
    /// Where the message's last bytes go.
    register: Register,
    /// How long after the last byte the next may arrive.
    owed: Duration,
    has_sent: bool,
}

impl DirectBus<'_> {
    fn send(&mut self, leaving: Duration) -> Result<()> {
        if !self.message.is_empty() {
            self.chip.write(&self.message)?;
            self.message.clear();
            self.has_sent = true;
        }
        self.clock.wait(self.owed.saturating_sub(leaving));
        Ok(())
    }
}

impl Bus for DirectBus<'_> {
    fn width(&self) -> Width {
        Width::Eight
    }

    fn write(&mut self, _: Controllers, register: Register, byte: u8) -> Result<()> {
        let control = if register == Register::Data { RS } else { 0 };
        let byte_time = self.chip.byte_time();
        let can_stream = self.owed <= byte_time && (1..MESSAGE_LIMIT).contains(&self.message.len());
        if can_stream && register == self.register {
            self.message.push(byte);
        } else if can_stream && self.message.len() == 2 {
            // An address and the text that goes there can share a message, with a control byte each.
            self.message[0] |= CO;
            self.message.extend([control, byte]);
        } else {
            self.send(byte_time * LEAD_IN)?;
            self.message.extend([control, byte]);
        }
        self.register = register;
        self.owed = Duration::ZERO;
        Ok(())
    }

    fn read(&mut self, _: usize, _: Register) -> Result<u8> {
        bail!("this controller is write-only")
    }

    fn realign(&mut self, _: Controllers, _: Realignment, _: &Timing) -> Result<()> {
        Ok(())
    }

    fn pause(&mut self, time: Duration) {
        self.owed = self.owed.max(time);
    }

    fn finish(&mut self) -> Result<()> {
        // A call that changes nothing must still fail if the module is not there.
        if !self.has_sent && self.message.is_empty() {
            probe(self.chip)?;
        }
        self.send(Duration::ZERO)
    }
}
