//! The `[i2c]` table.

use std::path::PathBuf;

use anyhow::Result;

use super::module::ModuleConfig;
use super::reader::{ConfigTable, ConfigValue};
use super::{address, pins};
use crate::error::{excerpt, suggest};
use crate::hardware::bus::Role;
use crate::hardware::bus::i2c::expander::{EXPANDERS, PCF8574};
use crate::hardware::bus::i2c::{Backpack, USUAL_BUS, WRITE_ONLY_ADDRESS};
use crate::hd44780::Geometry;
use crate::hd44780::controller::Interface;

const KEYS: [&str; 6] = ["bus", "address", "backpack", "backlight_active_low", "khz", "read"];
/// The cure for a module at the write-only address that is being driven as a backpack.
pub const NAME_THE_MODEL: &str = "a Grove, Waveshare, DFRobot or AQM module has no backpack: give its `model` under \
    [display], as in `model = \"grove-lcd\"`, or run `lcdctl setup`";

/// A display's place on an I2C bus.
#[derive(Clone)]
pub struct I2cConfig {
    pub bus: PathBuf,
    pub address: u8,
    /// `None` for a controller that speaks I2C itself.
    pub backpack: Option<Backpack>,
    /// The bus's clock. Without it, the device tree is asked.
    pub khz: Option<u32>,
}

impl I2cConfig {
    /// Reads the table. Also returns whether reading from the module is on.
    pub(super) fn read(root: &ConfigTable, module: &ModuleConfig) -> Result<(Self, bool)> {
        let table = &root.any_table_or_empty("i2c")?.checked(&KEYS, pins::cure_for_unknown_key)?;
        let is_direct = module.controller.kind.interface == Interface::I2c;
        let usual_address =
            module.board().map(|board| board.address).or(is_direct.then_some(WRITE_ONLY_ADDRESS));
        let address = match (table.get("address"), usual_address) {
            (None, Some(address)) => address,
            _ => address::read(&table.require("address", "0x27")?)?,
        };
        if is_direct {
            refuse_backpack_keys(table, module)?;
        }
        let backpack = if is_direct { None } else { Some(backpack(table, module)?) };
        let khz = table.read("khz", |value| value.integer(10..=1000))?;
        let read =
            pins::may_read(table, backpack.as_ref().is_some_and(|backpack| backpack.pins.rw.is_some()))?;
        Ok((Self { bus: table.read_or("bus", USUAL_BUS.into(), bus)?, address, backpack, khz }, read))
    }

    /// Whether it is a backpack at the address at which a read could hang another kind of module.
    pub fn is_a_backpack_that_is_never_read(&self) -> bool {
        self.backpack.is_some() && self.address == WRITE_ONLY_ADDRESS
    }
}

/// The warnings for a backpack that is never read. `wants_reading` says that the file has `read = true`.
pub(super) fn write_only_warnings(root: &ConfigTable, wants_reading: bool) -> Result<Vec<String>> {
    let table = root.any_table_or_empty("i2c")?;
    let warning = |cause: &str, cure: &str| format!("{}\nhelp: {cure}", table.origin.quote(cause));
    let mut warnings = Vec::new();
    if table.get("backpack").is_none() {
        let cure = format!("{NAME_THE_MODEL}; for a PCF8574A, add `backpack = \"pcf8574\"` under [i2c]");
        warnings.push(warning("the display at 0x3E is taken for one with a backpack", &cure));
    }
    if wants_reading {
        let cure = "remove `read` and any `busy_flag`, or give the backpack another address with its jumpers";
        warnings.push(warning("reading stays off, since a read at 0x3E hangs some modules", cure));
    }
    Ok(warnings)
}

/// Reads a `bus`, which is a number or a path, as a device node.
pub fn bus(value: &ConfigValue) -> Result<PathBuf> {
    match value.as_text() {
        Some(number) if number.parse::<u16>().is_ok() => Ok(format!("/dev/i2c-{number}").into()),
        Some(path) => Ok(PathBuf::from("/dev").join(path)),
        None => Ok(format!("/dev/i2c-{}", value.integer(0..=u16::MAX)?).into()),
    }
}

fn refuse_backpack_keys(table: &ConfigTable, module: &ModuleConfig) -> Result<()> {
    let name = module.controller.kind.name;
    if let Some(value) = table.get("backpack").or(table.get("backlight_active_low")) {
        return Err(
            value.error(format!("the {name} speaks I2C itself, and has no backpack"), "remove this key")
        );
    }
    let cause = format!("the {name} is write-only, and a read can hang it");
    table.flag_if_on("read")?.map_or(Ok(()), |value| Err(value.error(cause, "remove `read`")))
}

fn backpack(table: &ConfigTable, module: &ModuleConfig) -> Result<Backpack> {
    let mut backpack = match table.get("backpack") {
        Some(map) if map.as_text().is_none() => pin_map(&map, &module.geometry)?,
        named => {
            let usual = module.board().and_then(|board| board.backpack).unwrap_or("pcf8574");
            let name = named.as_ref().and_then(ConfigValue::as_text).unwrap_or(usual);
            let origin = named.as_ref().map_or(&table.origin, |value| &value.origin);
            if module.geometry.controllers() == 2 {
                let cure = "give `backpack` as a pin map with `e2`";
                return Err(origin.error("this size needs two E pins, and that backpack has one", cure));
            }
            Backpack::named(&part_number(name)).ok_or_else(|| {
                let cure = match part_number(name).as_str() {
                    "mcp23017" => {
                        "its boards are wired in many ways: use `adafruit-plate`, or give a pin map"
                            .to_owned()
                    }
                    name if ["mcp23s", "piface"].iter().any(|start| name.starts_with(start)) => {
                        format!("SPI displays are not supported: {}", pins::SUPPORTED_WIRINGS)
                    }
                    _ => suggest(name, &Backpack::names()),
                };
                origin.error(format!("there is no backpack {:?}", excerpt(name)), cure)
            })?
        }
    };
    let active_low = &mut backpack.pins.backlight_active_low;
    *active_low = table.read_or("backlight_active_low", *active_low, ConfigValue::boolean)?;
    Ok(backpack)
}

fn pin_map(value: &ConfigValue, geometry: &Geometry) -> Result<Backpack> {
    let table = value.table(&[&pins::KEYS[..], &["chip"]].concat())?;
    let expanders: Vec<_> = EXPANDERS.iter().map(|&expander| (expander.name, expander)).collect();
    let expander = table.read_or("chip", &PCF8574, |value| value.choice_by(&expanders, part_number))?;
    let last_bit = expander.streams.len() as u8 * 8 - 1;
    refuse_masks(&table, geometry, last_bit)?;
    let bit = |value: &ConfigValue| value.integer(0..=last_bit);
    let pins = pins::read(&table, geometry, &[4], bit)?.map(|bit| bit.value);
    Ok(Backpack { expander, pins, has_keys: false })
}

/// Fails if the map gives each pin as a mask, as LCDd does. Some masks would pass for bit numbers, so the cure
/// is the whole map.
fn refuse_masks(table: &ConfigTable, geometry: &Geometry, last_bit: u8) -> Result<()> {
    let Ok(masks) = pins::read(table, geometry, &[4], |value| value.integer(0..=u16::MAX)) else {
        return Ok(());
    };
    let masks = masks.map(|mask| mask.value);
    let are_masks = masks.wired().all(|(_, mask)| mask.is_power_of_two());
    if !are_masks || masks.wired().all(|(_, &mask)| mask <= last_bit.into()) {
        return Ok(());
    }
    let bits = masks.map(|mask| mask.ilog2());
    let singles = bits.wired().filter(|(role, _)| !matches!(role, Role::Data(_)));
    let keys: String = singles.map(|(role, bit)| format!("{} = {bit}, ", role.key())).collect();
    Err(table.error(
        "the pin map has masks, and lcdctl takes bit numbers",
        format!("write {keys}data = {:?}", bits.data),
    ))
}

/// A chip's name without the letters for its variant and package: a PCF8574AT is a `pcf8574`.
pub fn part_number(name: &str) -> String {
    let name = name.to_lowercase();
    let is_variant_of = |chip: &&str| {
        name.strip_prefix(chip).is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    EXPANDERS.iter().map(|expander| expander.name).find(is_variant_of).map_or(name.clone(), str::to_owned)
}
