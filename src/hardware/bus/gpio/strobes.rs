//! The module's parallel bus on GPIO lines.

use std::time::Duration;

use anyhow::Result;

use super::{GpioWiring, Lines, Mode, Pull, header, pack};
use crate::hardware::bus::parallel::{Parallel, Strobes};
use crate::hardware::bus::{Claimed, Clock};
use crate::hd44780::timing::{ADDRESS_SETUP, E_CYCLE, E_HIGH, HOLD};
use crate::hd44780::{Controllers, Register, Width};

/// How long before the controller is ready E may rise. The controller takes a write only when E falls, so
/// this hides one system call, and the pulse itself, in the wait.
const EARLY_RISE: Duration = Duration::from_micros(5);

/// Claims the bus lines, all low. They are pulled down too, so E stays low if the kernel lets it float.
pub fn claim<'a>(wiring: &'a GpioWiring, clock: &'a dyn Clock) -> Result<Claimed<'a>> {
    let pins = &wiring.pins;
    let enables: Vec<u32> = [Some(pins.e), pins.e2].into_iter().flatten().collect();
    // Claiming an E that stands high is itself a strobe.
    let standing = wiring.request(&enables, Mode::AsIs, None)?.get();
    let disturbed = standing.map_err(|reason| wiring.failure(&reason))? != 0;

    // With E and E2 on two chips, one request could move RS before the second has fallen.
    if disturbed && wiring.chips.chips.len() > 1 {
        drop(wiring.request(&enables, Mode::Output(0), Some(Pull::Down))?);
    }
    let offsets: Vec<u32> = enables.iter().copied().chain([pins.rs]).chain(pins.rw).collect();
    let control = wiring.request(&offsets, Mode::Output(0), Some(Pull::Down))?;
    let data = wiring.request(&pins.data, Mode::Output(0), Some(Pull::Down))?;
    let now = clock.now();
    let bus = LineStrobes {
        wiring,
        clock,
        control,
        rs_bit: enables.len(),
        address: 0,
        data: Some(data),
        driven: Some(0),
        posts_writes: wiring.chips.chips.iter().any(|chip| chip.info().label == header::RP1),
        fell_at: now,
        next_rise: now + E_CYCLE,
        ready_at: now,
    };
    Ok(Claimed { bus: Box::new(Parallel(bus)), disturbed })
}

struct LineStrobes<'a> {
    wiring: &'a GpioWiring,
    clock: &'a dyn Clock,
    /// The E lines, RS and R/W, in that order. They stay outputs while the data lines change direction.
    control: Box<dyn Lines>,
    rs_bit: usize,
    /// The levels of RS and R/W, as bits of `control`.
    address: u32,
    data: Option<Box<dyn Lines>>,
    /// The levels on the data lines, or `None` while they are inputs.
    driven: Option<u32>,
    /// The chip queues writes, as a Pi 5's does, and may deliver them 50 ns apart. A read waits for the
    /// queue.
    posts_writes: bool,
    fell_at: Duration,
    /// The earliest time at which the bus timing lets E rise again.
    next_rise: Duration,
    /// When the controller is done with the last instruction.
    ready_at: Duration,
}

impl LineStrobes<'_> {
    fn set_control(&mut self, enables: u32) -> Result<()> {
        let mut result = self.control.set(self.address | enables);
        if self.posts_writes {
            result = result.and_then(|()| self.control.get().map(drop));
        }
        result.map_err(|reason| self.wiring.failure(&reason))
    }

    fn set_address(&mut self, register: Register, reading: bool) -> Result<()> {
        let address = pack([register == Register::Data, reading]) << self.rs_bit;
        if address != self.address {
            self.address = address;
            self.set_control(0)?;
            self.next_rise = self.next_rise.max(self.clock.now() + ADDRESS_SETUP);
        }
        Ok(())
    }

    /// Drives the data lines, or with `None` makes them inputs.
    fn set_data(&mut self, levels: Option<u32>) -> Result<()> {
        match (&mut self.data, self.driven, levels) {
            (Some(_), driven, _) if driven == levels => {}
            (Some(data), Some(_), Some(levels)) => {
                let mut result = data.set(levels);
                // Reading the control lines waits only for their own chip's queue.
                if self.posts_writes && self.wiring.chips.chips.len() > 1 {
                    result = result.and_then(|()| data.get().map(drop));
                }
                result.map_err(|reason| self.wiring.failure(&reason))?;
            }
            _ => {
                // Only a new request changes the direction. Inputs are pulled up, so that a missing module
                // reads as busy.
                self.data = None;
                let (mode, pull) =
                    levels.map_or((Mode::Input, Pull::Up), |levels| (Mode::Output(levels), Pull::Down));
                self.data = Some(self.wiring.request(&self.wiring.pins.data, mode, Some(pull))?);
            }
        }
        self.driven = levels;
        Ok(())
    }

    /// Raises E, and returns once it has been high long enough. That also covers data set-up and the read
    /// delay.
    fn raise(&mut self, which: Controllers, early: Duration) -> Result<()> {
        self.clock.wait_until(self.next_rise.max(self.ready_at.saturating_sub(early)));
        self.set_control(pack([which.contains(0), which.contains(1)]))?;
        let rose_at = self.clock.now();
        self.next_rise = rose_at + E_CYCLE;
        self.clock.wait_until((rose_at + E_HIGH).max(self.ready_at));
        Ok(())
    }

    fn lower(&mut self) -> Result<()> {
        self.set_control(0)?;
        self.fell_at = self.clock.now();
        self.clock.wait_until(self.fell_at + HOLD);
        Ok(())
    }
}

impl Strobes for LineStrobes<'_> {
    fn width(&self) -> Width {
        self.wiring.pins.width()
    }

    fn strobe(&mut self, to: Controllers, register: Register, data: u8) -> Result<()> {
        self.set_address(register, false)?;
        self.set_data(Some(u32::from(data) >> self.wiring.pins.lowest_data_pin()))?;
        self.raise(to, EARLY_RISE)?;
        self.lower()
    }

    fn sample(&mut self, from: usize, register: Register) -> Result<u8> {
        self.set_data(None)?;
        self.set_address(register, true)?;
        self.raise(Controllers::only(from), Duration::ZERO)?;
        let levels = self.data.as_mut().map_or(Ok(0), |data| data.get());
        self.lower()?;
        let levels = levels.map_err(|reason| self.wiring.failure(&reason))?;
        Ok((levels << self.wiring.pins.lowest_data_pin()) as u8)
    }

    fn pause(&mut self, time: Duration) {
        self.ready_at = self.ready_at.max(self.fell_at + time);
    }

    fn finish(&mut self) -> Result<()> {
        if self.driven.is_none() {
            self.set_address(Register::Instruction, false)?;
            self.set_data(Some(0))?;
        }
        self.clock.wait_until(self.ready_at);
        Ok(())
    }
}
