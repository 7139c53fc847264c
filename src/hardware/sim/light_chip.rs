//! The light chips' registers, and the light that they give.

use serde::{Deserialize, Serialize};

use super::module::Nanos;

/// The light chips that have a model here.
pub const MODELLED_CHIPS: [&str; 4] = ["pca9633", "sgm31323", "sn3193", "dfrobot-v2"];
const PCA9633_WAKES_IN: Nanos = 500_000;

// The registers share no constant with the driver. Each triple is for red, green and blue.
const PCA9633_MODE1: usize = 0x00;
const PCA9633_SLEEP: u8 = 0x10;
const PCA9633_PWM: [usize; 3] = [0x04, 0x03, 0x02];
const PCA9633_LEDOUT: usize = 0x08;
/// The first of its four bus addresses, and their values at power-on.
const PCA9633_SUBADR1: usize = 0x09;
const PCA9633_BUS_ADDRESSES: [u8; 4] = [0xe2, 0xe4, 0xe8, 0xe0];
const SGM31323_CHANNEL_CONTROL: usize = 0x04;
const SGM31323_IOUT: [usize; 3] = [0x06, 0x07, 0x08];
const SN3193_SHUTDOWN: usize = 0x00;
const SN3193_ENABLED: u8 = 0x20;
const SN3193_PWM: [usize; 3] = [0x06, 0x05, 0x04];
const SN3193_DATA_UPDATE: usize = 0x07;
const SN3193_LED_CONTROL: usize = 0x1d;
const SN3193_RESET: usize = 0x2f;
const DFROBOT_V2_LEVELS: [usize; 3] = [0x01, 0x02, 0x03];

/// One light chip's state.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LightChipModel {
    /// The driver's name for it.
    pub chip: String,
    pub address: u8,
    registers: [u8; 32],
    /// An SN3193's levels, as of the last write to its update register.
    latched: [u8; 3],
    awake_at: Nanos,
    /// Red, green and blue from 0 to 255.
    pub rgb: [u8; 3],
}

impl LightChipModel {
    /// The chip as it is after power-on.
    pub fn powered_on(chip: &str, address: u8) -> Self {
        let mut registers = [0; 32];
        // The PCA9633 is asleep, and the SN3193 shut down.
        registers[0] = 0x11;
        Self { chip: chip.to_owned(), address, registers, latched: [0; 3], awake_at: 0, rgb: [0; 3] }
    }

    /// Reads a register, if the chip is one that can be read.
    pub fn read(&self, register: u8) -> Option<u8> {
        let register = usize::from(register);
        // The bus addresses are not kept among the registers, since a board that 0.2.0 stored lacks them.
        let fixed = register.checked_sub(PCA9633_SUBADR1).and_then(|index| PCA9633_BUS_ADDRESSES.get(index));
        if self.chip == "pca9633" { fixed.or(self.registers.get(register)).copied() } else { None }
    }

    /// Writes a register. Returns false if the chip was not ready for it.
    pub fn write(&mut self, register: u8, value: u8, now: Nanos) -> bool {
        match (self.chip.as_str(), usize::from(register)) {
            ("pca9633", PCA9633_MODE1) if self.registers[PCA9633_MODE1] & PCA9633_SLEEP != 0 => {
                self.awake_at = now + PCA9633_WAKES_IN;
            }
            ("pca9633", level) if PCA9633_PWM.contains(&level) && now < self.awake_at => return false,
            ("sn3193", SN3193_DATA_UPDATE) => {
                self.latched = SN3193_PWM.map(|register| self.registers[register])
            }
            ("sn3193", SN3193_RESET) => *self = Self::powered_on(&self.chip, self.address),
            _ => {}
        }
        if let Some(stored) = self.registers.get_mut(usize::from(register)) {
            *stored = value;
        }
        self.rgb = [0, 1, 2].map(|channel| self.level(channel));
        true
    }

    fn level(&self, channel: usize) -> u8 {
        let registers = &self.registers;
        match self.chip.as_str() {
            "pca9633" if registers[PCA9633_MODE1] & PCA9633_SLEEP != 0 => 0,
            // LEDOUT has two bits for each output: off, fully on, or by its PWM register.
            "pca9633" => match registers[PCA9633_LEDOUT] >> (2 * (2 - channel)) & 3 {
                0 => 0,
                1 => 255,
                _ => registers[PCA9633_PWM[channel]],
            },
            "sgm31323" if registers[SGM31323_CHANNEL_CONTROL] >> (2 * channel) & 3 == 0 => 0,
            // Its full level is 192, and 0 still glows.
            "sgm31323" => (u32::from(registers[SGM31323_IOUT[channel]].clamp(1, 192)) * 255 / 192) as u8,
            "sn3193" if registers[SN3193_SHUTDOWN] != SN3193_ENABLED => 0,
            "sn3193" if registers[SN3193_LED_CONTROL] >> (2 - channel) & 1 == 0 => 0,
            "sn3193" => self.latched[channel],
            "dfrobot-v2" => registers[DFROBOT_V2_LEVELS[channel]],
            _ => 0,
        }
    }
}
