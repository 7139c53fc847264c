//! The Pi plate's keys. No interrupt wire reaches the Pi, so they are polled; the chip keeps a
//! press that falls between two polls.

use std::time::Duration;

use anyhow::Result;

use super::ClaimedKeys;
use super::switch::Switch;
use crate::hardware::bus::i2c::Target;
use crate::hardware::bus::i2c::expander::mcp23017;
use crate::key::{Button, KeyEvent};
use crate::os::monotonic;

/// The keys, from bit 0 of port A upwards.
const KEYS: [Button; 5] = [Button::Select, Button::Right, Button::Down, Button::Up, Button::Left];
const MASK: u8 = 0x1f;
/// The time between polls. At four bytes a poll, they take under 2% of a 100 kHz bus.
const POLL: Duration = Duration::from_millis(20);
/// How often to make sure that the chip has not lost power.
const CHECK: Duration = Duration::from_millis(500);

/// A function that runs its argument while no other process is talking to the chip.
pub type RunLocked = Box<dyn Fn(&dyn Fn() -> Result<()>) -> Result<()>>;

/// The plate's five keys.
pub struct PlateKeys {
    chip: Target,
    run_locked: RunLocked,
    switches: Vec<Switch>,
    polled_at: Duration,
    checked_at: Duration,
    /// The chip did not answer, and must be set up again.
    is_lost: bool,
}

impl PlateKeys {
    /// Sets the chip up to watch the keys.
    pub fn claim(chip: Target, run_locked: RunLocked) -> Result<Self> {
        let switches = Vec::new();
        let now = monotonic();
        let mut keys = Self { chip, run_locked, switches, polled_at: now, checked_at: now, is_lost: false };
        keys.set_up().map(|()| keys)
    }

    fn set_up(&mut self) -> Result<()> {
        (self.run_locked)(&|| mcp23017::watch_keys(&self.chip, MASK))?;
        let levels = mcp23017::key_levels(&self.chip)?;
        let switch = |(bit, button): (u8, Button)| {
            Switch::new(button.into(), "the plate".to_owned(), levels >> bit & 1 == 0, monotonic())
        };
        self.switches = (0..).zip(KEYS).map(switch).collect();
        Ok(())
    }

    fn poll(&mut self, events: &mut Vec<KeyEvent>) -> Result<()> {
        let has_changed = mcp23017::has_key_changed(&self.chip)?;
        let before = std::mem::replace(&mut self.polled_at, monotonic());
        let is_busy = has_changed || !self.switches.iter().all(Switch::is_at_rest);
        if !is_busy && !self.is_lost && self.polled_at < self.checked_at + CHECK {
            return Ok(());
        }
        let mut samples = Vec::new();
        if has_changed {
            samples.push((mcp23017::captured_key_levels(&self.chip)?, before));
        }
        // Reading the port makes the chip forget a change, so it is left alone while all is quiet.
        if is_busy {
            // The chip has no clock. If this poll is late, a key that is down may have been so since the poll was due.
            samples.push((mcp23017::key_levels(&self.chip)?, self.polled_at.min(before + POLL)));
        }
        // A chip that has been reset has other registers at those addresses, which read as presses.
        self.checked_at = self.polled_at;
        if self.is_lost || !mcp23017::is_watching(&self.chip, MASK)? {
            return self.set_up();
        }
        for (levels, at) in samples {
            for (bit, switch) in self.switches.iter_mut().enumerate() {
                switch.observe(levels >> bit & 1 == 0, at, events);
            }
        }
        Ok(())
    }
}

impl ClaimedKeys for PlateKeys {
    /// Polls the keys if that is due. A plate that is unplugged is no error: it has no presses, and may come
    /// back.
    fn read(&mut self, events: &mut Vec<KeyEvent>) -> Result<Option<Duration>> {
        let period = |is_lost: bool| if is_lost { CHECK } else { POLL };
        if monotonic() >= self.polled_at + period(self.is_lost) {
            self.is_lost = self.poll(events).is_err();
            if self.is_lost {
                self.polled_at = monotonic();
            }
        }
        Ok(Some(self.polled_at + period(self.is_lost)))
    }
}
