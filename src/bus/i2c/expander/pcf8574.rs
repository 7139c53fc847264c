//! The PCF8574 has no registers. It powers up with every pin high.

use anyhow::Result;

use super::kind::{Expander, Found};
use crate::bus::i2c::Target;

pub static PCF8574: Expander = Expander { name: "pcf8574", streams: &[&[]], survey, direct: None, levels };

fn survey(chip: &Target, _: u16) -> Result<Found> {
    Ok(Found { levels: levels(chip)?, is_set_up: true, foreign: 0 })
}

fn levels(chip: &Target) -> Result<u16> {
    chip.read().map(u16::from)
}
