//! The PCF8574 has no registers. It powers up with every pin high.

use anyhow::Result;

use super::kind::{Expander, PortState};
use crate::bus::i2c::Target;

pub static PCF8574: Expander =
    Expander { name: "pcf8574", streams: &[&[]], prepare, set_directions: None, levels };

fn prepare(chip: &Target, _: u16) -> Result<PortState> {
    Ok(PortState { levels: levels(chip)?, is_set_up: true, foreign: 0 })
}

fn levels(chip: &Target) -> Result<u16> {
    chip.read().map(u16::from)
}
