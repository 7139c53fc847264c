//! The `[backlight]` table.

use std::path::PathBuf;

use anyhow::Result;

use super::i2c;
use super::models::Model;
use super::module::ModuleConfig;
use super::reader::{ConfigTable, ConfigValue};
use crate::hardware::light::chips::{CHIPS, LightChip};
use crate::hardware::light::{FittedChip, LightCandidates, PwmChannel};

pub const KEYS: [&str; 7] = ["driver", "timeout", "address", "bus", "chip", "channel", "active_low"];

/// What switches or dims the backlight.
#[derive(Clone)]
pub enum LightDriver {
    /// A GPIO line or a backpack's bits, if the wiring names any.
    Wired,
    /// A light chip. Without a `bus`, it is on the display's.
    Chip {
        candidates: LightCandidates,
        bus: Option<PathBuf>,
    },
    Pwm(PwmChannel),
}

#[derive(Clone, Copy)]
enum Named {
    None,
    Pwm,
    Chip(&'static LightChip),
}

impl LightDriver {
    /// Reads the table, for the product that `module` names.
    pub(super) fn read(table: &ConfigTable, module: &ModuleConfig) -> Result<Self> {
        let chips = CHIPS.iter().map(|&chip| (chip.name, Named::Chip(chip)));
        let drivers: Vec<_> = [("pwm", Named::Pwm), ("none", Named::None)].into_iter().chain(chips).collect();
        let named = table.read("driver", |value| value.choice(&drivers))?;
        let chips_of_model = module.model.map_or(&[][..], Model::light_chips);
        let (driver, its_keys): (Self, &[&str]) = match named {
            Some(Named::Pwm) => (Self::Pwm(pwm_channel(table)?), &["chip", "channel", "active_low"]),
            Some(Named::Chip(chip)) => (chip_light(table, Some(chip), module)?, &["address", "bus"]),
            None if !chips_of_model.is_empty() => (chip_light(table, None, module)?, &["address", "bus"]),
            None | Some(Named::None) => (Self::Wired, &[]),
        };
        let mut foreign_keys = vec!["address", "bus", "chip", "channel", "active_low"];
        foreign_keys.retain(|key| !its_keys.contains(key));
        match table.first_of(&foreign_keys) {
            Some((key, value)) => Err(value.error(
                format!("this backlight's driver has no `{key}`"),
                "`driver = \"pwm\"` takes `chip`, `channel` and `active_low`, and a light chip takes `address` and `bus`",
            )),
            None => Ok(driver),
        }
    }
}

fn pwm_channel(table: &ConfigTable) -> Result<PwmChannel> {
    let chip = |value: &ConfigValue| match value.as_integer() {
        Some(number) => Ok(format!("pwmchip{number}")),
        None => Ok(value.text()?.trim_end_matches('/').rsplit('/').next().unwrap_or_default().to_owned()),
    };
    Ok(PwmChannel {
        chip: table.read("chip", chip)?,
        channel: table.read_or("channel", 0, |value| value.integer(0..=1023))?,
        active_low: table.read_or("active_low", false, ConfigValue::boolean)?,
    })
}

/// The model's light chips, as far as the table leaves them open.
fn chip_light(
    table: &ConfigTable,
    chip: Option<&'static LightChip>,
    module: &ModuleConfig,
) -> Result<LightDriver> {
    let address = table.read("address", |value| value.integer(0x08..=0x77))?;
    let mut chips = module.board().map_or(Vec::new(), |board| board.light_chips.to_vec());
    chips.retain(|fitted| chip.is_none_or(|chip| chip.name == fitted.chip.name));
    match (chip, address) {
        // The product's own colours and current still hold for its chip at another address.
        (Some(chip), Some(address)) => {
            chips = vec![FittedChip { address, ..chips.pop().unwrap_or(FittedChip::rgb(chip, address)) }];
        }
        _ => chips.retain(|fitted| address.is_none_or(|address| address == fitted.address)),
    }
    if chips.is_empty() {
        return Err(table.error(
            "a light chip needs both `driver` and `address`",
            "write them as `driver = \"pca9633\"` and `address = 0x62`",
        ));
    }
    let is_open = chip.is_none() && address.is_none();
    let may_be_absent = is_open && module.board().is_some_and(|board| board.may_have_no_chip);
    Ok(LightDriver::Chip {
        candidates: LightCandidates { chips, may_be_absent, is_named: address.is_some() },
        bus: table.read("bus", i2c::bus)?,
    })
}
