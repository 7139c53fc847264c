//! The MCP23008 port expander. It powers up with every pin an input.

use anyhow::Result;

use super::{Expander, PortState};
use crate::hardware::bus::i2c::Target;

const IODIR: u8 = 0x00;
const IOCON: u8 = 0x05;
const GPPU: u8 = 0x06;
const GPIO: u8 = 0x09;
/// In IOCON: keeps the register pointer still, so that bytes can be streamed to the port.
const SEQOP: u8 = 0x20;

/// The MCP23008. It is what is left when a chip is neither of the others.
pub static MCP23008: Expander = Expander {
    name: "mcp23008",
    addresses: &[0x20..=0x27],
    streams: &[&[GPIO]],
    is_match: |_| Ok(true),
    prepare,
    set_directions: Some(set_directions),
    levels,
};

fn prepare(chip: &Target, _: u16) -> Result<PortState> {
    let found = PortState { is_set_up: chip.register(IODIR)? == 0, levels: levels(chip)?, foreign: 0 };
    chip.write(&[IOCON, SEQOP])?;
    Ok(found)
}

/// Sets the pins' directions. A backpack has no other use for its spare pin, so that is an output too.
fn set_directions(chip: &Target, _: u16, inputs: u16) -> Result<()> {
    chip.write(&[GPPU, inputs as u8])?;
    chip.write(&[IODIR, inputs as u8])
}

fn levels(chip: &Target) -> Result<u16> {
    chip.register(GPIO).map(u16::from)
}
