//! A module seen from its connector: levels and times in, bytes and datasheet violations out.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::controller::{ControllerModel, Family};

/// A time on the virtual clock, in nanoseconds.
pub type Nanos = u64;

// Each is the strictest figure among the datasheets. The driver has its own copy, so that a mistake there
// shows here.
const E_CYCLE: Nanos = 1200;
const E_HIGH: Nanos = 450;
const ADDRESS_SETUP: Nanos = 100;
const DATA_SETUP: Nanos = 195;
const HOLD: Nanos = 20;
const READ_DELAY: Nanos = 360;
const POWER_ON: Nanos = 40_000_000;

/// The levels on the module's pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Levels {
    pub data: u8,
    pub rs: bool,
    pub rw: bool,
    pub e: [bool; 2],
    pub lit: bool,
}

/// How long the controller is busy after an instruction, and after Clear or Home.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Speed {
    pub instruction_us: u64,
    pub clear_us: u64,
}

/// A rule of the datasheets that was broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    PoweringOn,
    Busy,
    EnableCycle,
    EnablePulse,
    AddressSetup,
    AddressHold,
    DataSetup,
    DataHold,
    ReadDelay,
    ReadAfterWrite,
    NoSuchAddress,
    Contention,
    Widened,
    ReadOfWriteOnly,
    LightChipAsleep,
    OtherDeviceWritten,
    Short,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::PoweringOn => "strobed within 40 ms of power-on",
            Self::Busy => "strobed while busy",
            Self::EnableCycle => "E rose too soon after its last rise",
            Self::EnablePulse => "E was not high for long enough",
            Self::AddressSetup => "RS or R/W changed too shortly before E rose",
            Self::AddressHold => "RS or R/W changed while E was high, or as it fell",
            Self::DataSetup => "the data changed too shortly before E fell",
            Self::DataHold => "the data changed as E fell",
            Self::ReadDelay => "read before the data was valid",
            Self::ReadAfterWrite => "read after a write without setting the address",
            Self::NoSuchAddress => "used a display address that does not exist",
            Self::Contention => "both ends drove the data lines",
            Self::Widened => "a WS0010 on four data lines was put in 8-bit mode",
            Self::ReadOfWriteOnly => "a write-only controller was read, which can hang it",
            Self::OtherDeviceWritten => "a register of another device was written",
            Self::Short => "a key joined a line that was driven high to one that was driven low",
            Self::LightChipAsleep => "the light chip was set before it had woken",
        })
    }
}

/// What the module has seen, since the simulator was built.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Counts {
    pub strobes: u64,
    pub clears: u64,
    /// Times that a lit display was turned off.
    pub blanks: u64,
    pub light_edges: u64,
    pub rw_rises: u64,
    /// Changes from 4-bit to 8-bit mode.
    #[serde(default)]
    pub widenings: u64,
}

/// One controller and the state of its bus interface.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Unit {
    pub controller: ControllerModel,
    /// The first half of a byte, while the second is awaited.
    pub half: Option<u8>,
    /// Instruction nibbles in a row that were 0.
    #[serde(default)]
    pub zeros: u8,
    output: Option<u8>,
    busy_until: Nanos,
    rose_at: Nanos,
    fell_at: Nanos,
}

/// A module with one or two controllers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Module {
    pub units: [Unit; 2],
    pub levels: Levels,
    pub speed: Speed,
    pub counts: Counts,
    powered_at: Nanos,
    address_changed_at: Nanos,
    data_changed_at: Nanos,
    #[serde(skip)]
    pub violations: Vec<Violation>,
}

impl Module {
    /// A module that gets power at `now`, with its pins at `levels`.
    pub fn powered_on(family: Family, levels: Levels, speed: Speed, now: Nanos) -> Self {
        let controller = ControllerModel::powered_on(family);
        let unit = Unit { controller, busy_until: now + POWER_ON, ..Unit::default() };
        Self { units: [unit.clone(), unit], levels, speed, powered_at: now, ..Self::default() }
    }

    /// Changes the pins to `levels`, all at the same instant.
    pub fn drive(&mut self, levels: Levels, now: Nanos) {
        let before = std::mem::replace(&mut self.levels, levels);
        self.counts.light_edges += u64::from(before.lit != levels.lit);
        self.counts.rw_rises += u64::from(!before.rw && levels.rw);
        let address_changed = (before.rs, before.rw) != (levels.rs, levels.rw);
        let data_changed = before.data != levels.data;

        for index in 0..2 {
            if before.e[index] && !levels.e[index] {
                self.fall(index, before, now);
            }
            let just_fell = now.saturating_sub(self.units[index].fell_at) < HOLD && now >= HOLD;
            self.record_if(address_changed && (before.e[index] || just_fell), Violation::AddressHold);
            self.record_if(data_changed && !before.rw && just_fell, Violation::DataHold);
        }
        if address_changed {
            self.address_changed_at = now;
        }
        if data_changed {
            self.data_changed_at = now;
        }
        for index in (0..2).filter(|&index| !before.e[index] && levels.e[index]) {
            self.rise(index, now);
        }
    }

    /// Records a violation of `rule` if it is `broken`.
    pub fn record_if(&mut self, broken: bool, rule: Violation) {
        if broken {
            self.violations.push(rule);
        }
    }

    /// Whether a controller is driving the data lines.
    pub fn is_driving(&self) -> bool {
        self.units.iter().any(|unit| unit.output.is_some())
    }

    /// What the host reads on DB7 to DB0, if a controller drives them.
    pub fn sample(&mut self, now: Nanos) -> Option<u8> {
        let (output, rose_at) = self.units.iter().find_map(|unit| Some((unit.output?, unit.rose_at)))?;
        self.record_if(now < rose_at + READ_DELAY, Violation::ReadDelay);
        Some(output)
    }

    fn rise(&mut self, index: usize, now: Nanos) {
        self.record_if(now < self.address_changed_at + ADDRESS_SETUP, Violation::AddressSetup);
        self.record_if(now < self.units[index].rose_at + E_CYCLE, Violation::EnableCycle);
        self.units[index].rose_at = now;
        if !self.levels.rw {
            return;
        }
        self.record_if(self.is_driving(), Violation::Contention);
        let Unit { controller, busy_until, half, .. } = &mut self.units[index];
        let busy = now < *busy_until;
        let readable = controller.readable;
        let is_second = half.is_some();
        let byte =
            if self.levels.rs { *controller.addressed() } else { u8::from(busy) << 7 | controller.address };
        self.units[index].output = Some(if is_second { byte << 4 } else { byte });
        self.record_if(self.levels.rs && busy, Violation::Busy);
        self.record_if(self.levels.rs && !readable, Violation::ReadAfterWrite);
    }

    fn fall(&mut self, index: usize, pins: Levels, now: Nanos) {
        self.record_if(now < self.units[index].rose_at + E_HIGH, Violation::EnablePulse);
        self.record_if(!pins.rw && now < self.data_changed_at + DATA_SETUP, Violation::DataSetup);
        self.counts.strobes += 1;
        self.units[index].fell_at = now;
        self.units[index].output = None;
        self.latch(index, pins, now);
    }

    /// Whether the controller is still busy, which is recorded as a violation.
    fn is_busy(&mut self, index: usize, now: Nanos) -> bool {
        let is_busy = now < self.units[index].busy_until;
        let is_powering_on = now < self.powered_at + POWER_ON;
        self.record_if(is_busy, if is_powering_on { Violation::PoweringOn } else { Violation::Busy });
        is_busy
    }

    /// Takes what is on the pins, as one controller does when its E falls.
    pub fn latch(&mut self, index: usize, pins: Levels, now: Nanos) {
        if !pins.rw && self.is_busy(index, now) {
            return;
        }
        let Unit { controller, half, zeros, .. } = &mut self.units[index];
        let is_oled = controller.family == Family::Ws0010;
        *zeros = if pins.rs || pins.rw || pins.data >> 4 != 0 { 0 } else { zeros.saturating_add(1) };
        match half.take() {
            // Five zeros leave a WS0010 waiting for the second half of a byte.
            _ if is_oled && *zeros >= 5 && !controller.eight_bit => *half = Some(0),
            Some(upper) => self.take(index, pins, upper | pins.data >> 4, now),
            None if controller.eight_bit => self.take(index, pins, pins.data, now),
            None => *half = Some(pins.data & 0xf0),
        }
    }

    /// Takes a whole byte from a controller's own I2C interface.
    pub fn receive(&mut self, rs: bool, byte: u8, now: Nanos) {
        self.counts.strobes += 1;
        if !self.is_busy(0, now) {
            self.take(0, Levels { rs, ..Levels::default() }, byte, now);
        }
    }

    fn take(&mut self, index: usize, pins: Levels, byte: u8, now: Nanos) {
        let Unit { controller, busy_until, .. } = &mut self.units[index];
        let was_narrow = !controller.eight_bit;
        let was_on = controller.on;
        let address_exists = controller.address_exists();
        match (pins.rs, pins.rw) {
            (false, true) => return,
            (false, false) => controller.execute(byte),
            (true, false) => controller.store(byte),
            (true, true) => controller.step(controller.increment),
        }
        let is_slow = !pins.rs && (0x01..=0x03).contains(&byte);
        *busy_until = now + 1000 * if is_slow { self.speed.clear_us } else { self.speed.instruction_us };
        self.counts.clears += u64::from(!pins.rs && byte == 0x01);
        self.counts.blanks += u64::from(was_on && !controller.on);
        self.counts.widenings += u64::from(was_narrow && controller.eight_bit);
        self.record_if(pins.rs && !address_exists, Violation::NoSuchAddress);
    }

    /// The controller and the address behind a cell of a `columns` by `rows` glass, unless it is dark.
    pub fn cell(
        &self,
        (columns, rows, split): (usize, usize, bool),
        row: usize,
        column: usize,
    ) -> Option<(&ControllerModel, u8)> {
        let (index, line, x) = match row {
            0 if split => (0, column / 8, column % 8),
            0 | 1 => (0, row, column),
            _ if columns > 20 && rows > 2 => (1, row - 2, column),
            _ => (0, row - 2, columns + column),
        };
        let controller = &self.units[index].controller;
        Some((controller, controller.shown_address(line, x)?))
    }
}
