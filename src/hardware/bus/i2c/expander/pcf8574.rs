//! The PCF8574 port expander. It has no registers, and powers up with every pin high.

use anyhow::Result;

use super::{Expander, PortState};
use crate::hardware::bus::i2c::Target;

/// The PCF8574, and the PCF8574A, which differs only in its addresses.
pub static PCF8574: Expander = Expander {
    name: "pcf8574",
    addresses: &[0x20..=0x27, 0x38..=0x3f],
    streams: &[&[]],
    is_match,
    prepare,
    set_directions: None,
    levels,
};

/// The bits that are E on one or another of the common backpacks.
const E_BITS: u8 = 0x14;
/// The bits that are the light on one or another.
const LIGHT_BITS: u8 = 0x88;
/// Patterns that raise only RS and data lines on those backpacks.
const HARMLESS_PATTERNS: [u8; 3] = [0x01, 0x41, 0x00];

/// A PCF8574 reads back each byte that it is sent. A chip with registers takes a lone byte for a
/// register's address, and so changes nothing.
fn is_match(chip: &Target) -> Result<bool> {
    let found = chip.read()?;
    // E falls first and alone, as the module's timing demands.
    chip.write(&[found & !E_BITS])?;
    for pattern in HARMLESS_PATTERNS {
        if chip.register(pattern | found & LIGHT_BITS)? & !LIGHT_BITS != pattern {
            return Ok(false);
        }
    }
    Ok(true)
}

fn prepare(chip: &Target, _: u16) -> Result<PortState> {
    // One that must not be read is treated as if it had just got power, which is harmless in any other state.
    let levels = if chip.is_readable() { levels(chip)? } else { 0xff };
    Ok(PortState { levels, is_set_up: true, foreign: 0 })
}

fn levels(chip: &Target) -> Result<u16> {
    chip.read().map(u16::from)
}
