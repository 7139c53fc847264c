//! An I2C address, which people copy from `i2cdetect` without its 0x, or from a datasheet shifted by a bit.

use anyhow::Result;

use super::reader::ConfigValue;
use crate::hardware::bus::i2c::scan::is_display_address;

/// The address of SparkFun's SerLCD, which is also 0x39 with the read bit added.
const SERLCD: u8 = 0x72;

/// What to add to a cure if `address` is that of a kind of display that lcdctl cannot drive.
pub fn note_on_other_products(address: u8) -> &'static str {
    if address == SERLCD { "; but SparkFun's SerLCD is at 0x72, and is not supported" } else { "" }
}

/// The address that was probably meant by `written`, and the reason to give the user.
pub fn meant_by(written: &str) -> Option<(u8, &'static str)> {
    let digits = written.trim_matches(['"', '\'']).trim_end_matches(['h', 'H']);
    let prefixed = digits.strip_prefix("0x").or(digits.strip_prefix("0X"));
    let as_hex = u8::from_str_radix(prefixed.unwrap_or(digits), 16).ok();
    let as_read = if prefixed.is_some() { as_hex } else { digits.parse().ok().or(as_hex) };
    if let Some(address) = as_read.filter(|&address| is_display_address(address)) {
        return Some((address, "an address is a bare number"));
    }
    if let Some(address) = as_hex.filter(|&address| is_display_address(address)) {
        return Some((address, "`i2cdetect` prints hexadecimal without the 0x"));
    }
    if let Some(address) = as_read.map(|shifted| shifted >> 1).filter(|&address| is_display_address(address))
    {
        return Some((address, "datasheets often give the address with the read bit added"));
    }
    as_hex
        .filter(|address| (0x08..=0x77).contains(address))
        .map(|address| (address, "an address is a bare number"))
}

/// Reads an address, and warns if it is probably not the one that was meant.
pub fn read(value: &ConfigValue) -> Result<u8> {
    let meant = meant_by(value.as_text().unwrap_or(value.as_written()));
    let cure = |(address, reason): (u8, &str)| {
        format!("{reason}: write `address = {address:#04x}`{}", note_on_other_products(address << 1))
    };
    let Ok(address) = value.integer(0x08..=0x77) else {
        let cure = meant
            .map_or("write it as `i2cdetect -y 1` shows it, with 0x before and no quotes".to_owned(), cure);
        return Err(value.error("an I2C address must be a number from 0x08 to 0x77", cure));
    };
    if let Some(meant) = meant.filter(|&(meant, _)| meant != address && is_display_address(meant)) {
        value.origin.warn(format!("{address:#04X} is not an address that such displays have"), cure(meant));
    }
    Ok(address)
}

/// The cure for a line such as `address = 3f`, which is not TOML.
pub fn cure_for_line(line: &str) -> Option<String> {
    let written = line.strip_prefix("address")?.trim_start().strip_prefix('=')?.split_whitespace().next()?;
    meant_by(written).map(|(address, _)| format!("write `address = {address:#04x}`"))
}
