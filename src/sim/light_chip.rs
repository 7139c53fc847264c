//! The light chips' registers, and the light that they give.

use serde::{Deserialize, Serialize};

use super::module::Nanos;

/// The light chips that have a model here.
pub const MODELLED_CHIPS: [&str; 4] = ["pca9633", "sgm31323", "sn3193", "dfrobot-v2"];
const PCA9633_WAKES_IN: Nanos = 500_000;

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
    pub fn powered_on(chip: &str, address: u8) -> Self {
        let mut registers = [0; 32];
        // The PCA9633 is asleep, and the SN3193 shut down.
        registers[0] = 0x11;
        Self { chip: chip.to_owned(), address, registers, latched: [0; 3], awake_at: 0, rgb: [0; 3] }
    }

    /// Returns false if the chip was not ready for it.
    pub fn write(&mut self, register: u8, value: u8, now: Nanos) -> bool {
        match (self.chip.as_str(), register) {
            ("pca9633", 0) if self.registers[0] & 0x10 != 0 => self.awake_at = now + PCA9633_WAKES_IN,
            ("pca9633", 2..=5) if now < self.awake_at => return false,
            ("sn3193", 0x07) => self.latched = [6, 5, 4].map(|register| self.registers[register]),
            ("sn3193", 0x2f) => *self = Self::powered_on(&self.chip, self.address),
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
            "pca9633" if registers[0] & 0x10 != 0 => 0,
            "pca9633" => match registers[8] >> (2 * (2 - channel)) & 3 {
                0 => 0,
                1 => 255,
                _ => registers[4 - channel],
            },
            "sgm31323" if registers[4] >> (2 * channel) & 3 == 0 => 0,
            // Full is 192, and 0 still glows.
            "sgm31323" => (u32::from(registers[6 + channel].clamp(1, 192)) * 255 / 192) as u8,
            "sn3193" if registers[0] != 0x20 || registers[0x1d] >> (2 - channel) & 1 == 0 => 0,
            "sn3193" => self.latched[channel],
            "dfrobot-v2" => registers[1 + channel],
            _ => 0,
        }
    }
}
