//! The `[i2c]` table.

use std::path::PathBuf;

use anyhow::Result;

use super::reader::Value;
use super::{address, pins};
use crate::bus::i2c::{Backpack, Expander, NAMED_BACKPACKS};
use crate::error::{excerpt, suggest};
use crate::hd44780::Geometry;

#[derive(Clone)]
pub struct I2cConfig {
    pub bus: PathBuf,
    pub address: u8,
    pub backpack: Backpack,
    /// `None` asks the device tree.
    pub khz: Option<u32>,
    /// A warning that the address is probably a slip.
    pub doubt: Option<String>,
}

impl I2cConfig {
    /// Also returns whether reading is on.
    pub(super) fn read(value: &Value, geometry: &Geometry) -> Result<(Self, bool)> {
        let table = value.table(&["bus", "address", "backpack", "backlight_active_low", "khz", "read"])?;
        let bus = table.read_or("bus", "/dev/i2c-1".into(), |value| match value.as_text() {
            Some(number) if number.parse::<u16>().is_ok() => Ok(format!("/dev/i2c-{number}").into()),
            Some(path) => Ok(PathBuf::from("/dev").join(path)),
            None => Ok(format!("/dev/i2c-{}", value.integer(0..=u16::MAX)?).into()),
        })?;
        let (address, doubt) = address::read(&table.require("address", "0x27")?)?;
        let mut backpack = match table.get("backpack") {
            Some(map) if map.as_text().is_none() => pin_map(&map, geometry)?,
            named => {
                let name = named.as_ref().and_then(Value::as_text).unwrap_or("pcf8574");
                let origin = named.as_ref().map_or(table.origin(), |value| &value.origin);
                if geometry.controllers() == 2 {
                    return Err(origin.error(
                        "this size needs two E pins, and that backpack has one",
                        "give `backpack` as a pin map with `e2`",
                    ));
                }
                Backpack::named(&part_number(name)).ok_or_else(|| {
                    origin.error(
                        format!("there is no backpack {:?}", excerpt(name)),
                        suggest(name, &NAMED_BACKPACKS),
                    )
                })?
            }
        };
        let active_low = &mut backpack.pins.backlight_active_low;
        *active_low = table.read_or("backlight_active_low", *active_low, Value::boolean)?;
        let khz = table.read_or("khz", None, |value| value.integer(10..=1000).map(Some))?;
        let read = pins::may_read(&table, backpack.pins.rw.is_some())?;
        Ok((Self { bus, address, backpack, khz, doubt }, read))
    }
}

fn pin_map(value: &Value, geometry: &Geometry) -> Result<Backpack> {
    let table = value.table(&[&pins::KEYS[..], &["chip"]].concat())?;
    let expanders = [("pcf8574", Expander::Pcf8574), ("mcp23008", Expander::Mcp23008)];
    Ok(Backpack {
        expander: table
            .read_or("chip", Expander::Pcf8574, |value| value.choice_by(&expanders, part_number))?,
        pins: pins::read(&table, geometry, &[4], |bit| bit.integer(0..=7))?.map(|bit| bit.value),
    })
}

/// A chip's name without the letters for its variant and package: a PCF8574AT is a `pcf8574`.
fn part_number(name: &str) -> String {
    let name = name.to_lowercase();
    let known = ["pcf8574", "mcp23008"].into_iter().find(|chip| {
        name.strip_prefix(chip).is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
    });
    known.map_or(name.clone(), str::to_owned)
}
