//! The MCP23017. Its register pointer stays put only with BANK = 1, so lcdctl keeps it that way.
//! Pins that the map does not name are left as they are.

use anyhow::Result;

use super::{Expander, PortState};
use crate::hardware::bus::i2c::Target;

// Port A's registers with BANK = 1.
const IODIR: u8 = 0x00;
const IPOL: u8 = 0x01;
const GPINTEN: u8 = 0x02;
const DEFVAL: u8 = 0x03;
const INTCON: u8 = 0x04;
const IOCON: u8 = 0x05;
const GPPU: u8 = 0x06;
const INTF: u8 = 0x07;
const INTCAP: u8 = 0x08;
const GPIO: u8 = 0x09;
const OLAT: u8 = 0x0a;
/// How much further port B's are.
const PORT_B: u8 = 0x10;

const IOCON_IN_BANK_0: u8 = 0x0a;
/// In IOCON: each port's registers lie together.
const BANK: u8 = 0x80;
/// In IOCON: the register pointer does not move on after each byte.
const SEQOP: u8 = 0x20;
/// The value of IOCON with which bytes can be streamed to one port.
const STREAMING: u8 = BANK | SEQOP;

pub static MCP23017: Expander = Expander {
    name: "mcp23017",
    addresses: &[0x20..=0x27],
    streams: &[&[GPIO], &[GPIO + PORT_B]],
    is_match,
    prepare,
    set_directions: Some(set_directions),
    levels,
};

/// Tells it from an MCP23008 by the addresses that both have, since the datasheet does not say what the smaller
/// chip does with others. Only an MCP23008 takes address 0x05 for IOCON while BANK is clear. So SEQOP is
/// written there, and two reads show whether the pointer stays put.
fn is_match(chip: &Target) -> Result<bool> {
    let control = chip.register(IOCON)?;
    if control & BANK != 0 {
        return Ok(true);
    }
    // With BANK = 0 these two are an MCP23017's IPOLA and IPOLB. They move no pin on either chip.
    let first = chip.register(GPINTEN)?;
    let second = chip.register(DEFVAL)?;
    chip.write(&[IOCON, SEQOP])?;
    chip.write(&[DEFVAL, !first])?;
    let has_moved = chip.register(GPINTEN)? != chip.read()?;
    chip.write(&[DEFVAL, second])?;
    chip.write(&[IOCON, control])?;
    Ok(has_moved)
}

/// Sets IOCON for streaming, and returns whether it was so already.
fn choose_bank(chip: &Target) -> Result<bool> {
    // With BANK = 1 it shows at both ports' addresses, which with BANK = 0 are two unrelated registers.
    let was_streaming = pair(chip, IOCON)? == u16::from_le_bytes([STREAMING; 2]);
    if !was_streaming {
        // The first write ends in BANK = 0 from either bank. If that was the bank already, it only turns
        // port B's interrupts off.
        chip.write(&[IOCON, 0])?;
        chip.write(&[IOCON_IN_BANK_0, STREAMING])?;
    }
    Ok(was_streaming)
}

fn prepare(chip: &Target, outputs: u16) -> Result<PortState> {
    // Another bank means that another driver has been at the module, or that power was lost.
    let is_set_up = choose_bank(chip)? && pair(chip, IODIR)? & outputs == 0;
    // The latches are read, since reading the pins would discard a key press that the chip is keeping.
    let levels = pair(chip, OLAT)?;
    Ok(PortState { levels, is_set_up, foreign: levels & !outputs })
}

fn set_directions(chip: &Target, outputs: u16, inputs: u16) -> Result<()> {
    change(chip, IPOL, 0, inputs)?;
    change(chip, GPPU, inputs, 0)?;
    change(chip, IODIR, inputs, outputs)
}

fn levels(chip: &Target) -> Result<u16> {
    pair(chip, GPIO)
}

/// Makes port A's `keys` inputs whose first change the chip keeps until it is read.
pub fn watch_keys(chip: &Target, keys: u8) -> Result<()> {
    choose_bank(chip)?;
    set_directions(chip, 0, keys.into())?;
    change(chip, INTCON, 0, keys.into())?;
    chip.write(&[GPINTEN, keys])?;
    // This read discards any change from before.
    key_levels(chip).map(drop)
}

/// Whether the chip is still as [`watch_keys`] left it. It is not after a power cycle, or another driver.
pub fn is_watching(chip: &Target, keys: u8) -> Result<bool> {
    Ok(chip.register(IOCON)? == STREAMING && chip.register(GPINTEN)? == keys)
}

/// Whether a key has moved since port A was last read.
pub fn has_key_changed(chip: &Target) -> Result<bool> {
    Ok(chip.register(INTF)? != 0)
}

/// Port A as it was at the change.
pub fn captured_key_levels(chip: &Target) -> Result<u8> {
    chip.register(INTCAP)
}

/// Port A as it is now.
pub fn key_levels(chip: &Target) -> Result<u8> {
    chip.register(GPIO)
}

fn pair(chip: &Target, register: u8) -> Result<u16> {
    Ok(u16::from_le_bytes([chip.register(register)?, chip.register(register + PORT_B)?]))
}

/// Sets and clears bits in both ports' `register`.
fn change(chip: &Target, register: u8, set: u16, clear: u16) -> Result<()> {
    let ports =
        [register, register + PORT_B].into_iter().zip(set.to_le_bytes().into_iter().zip(clear.to_le_bytes()));
    for (register, (set, clear)) in ports.filter(|(_, (set, clear))| set | clear != 0) {
        chip.write(&[register, chip.register(register)? & !clear | set])?;
    }
    Ok(())
}
