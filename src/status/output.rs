//! From what a command printed or a file holds to the user's value.

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::config::status::UserValue;
use crate::status::reading::Reading;
use crate::text::number::{Decimal, SoleNumber};
use crate::text::{self, decode::decode_output};

/// The most bytes that are read from a value's file or command.
pub const LIMIT: usize = 64 * 1024;
/// Characters kept of the value.
const LINE_LIMIT: usize = 1024;

/// The first line with anything to see on it.
pub fn first_line(bytes: &[u8]) -> String {
    shown_part(&decode_output(bytes))
}

fn shown_part(text: &str) -> String {
    let line = text::lines(text).map(text::clean).find(|line| !line.trim().is_empty()).unwrap_or_default();
    line.trim().chars().take(LINE_LIMIT).collect()
}

/// The reading of the value `user`, given its output.
pub fn reading(user: &UserValue, bytes: &[u8]) -> Result<Reading> {
    let output = decode_output(bytes);
    let one_wire = one_wire_temperature(&output)?;
    let text = match &user.pattern {
        Some(pattern) => {
            let lines: Vec<String> = text::lines(&output).map(text::clean).collect();
            let cleaned = lines.join("\n");
            shown_part(pattern.find(&cleaned).context("its `pattern` matches nothing")?)
        }
        None => shown_part(one_wire.unwrap_or(&output)),
    };
    if user.scale.is_none() && user.offset.is_none() {
        return Ok(Reading::Text(text));
    }
    let number = SoleNumber::of(&text).and_then(|number| number.value());
    scaled(number.map_err(|fault| anyhow!(fault.explain(&text)))?, user)
}

/// `number` after the value's `scale` and `offset`.
fn scaled(number: Decimal, user: &UserValue) -> Result<Reading> {
    let (scale, offset) = (user.scale.unwrap_or(1.0), user.offset.unwrap_or(0.0));
    let result = number.value * scale + offset;
    ensure!(result.is_finite(), "it is too large to scale");
    let own_decimals = if user.scale.is_none() { number.decimals } else { 0 };
    let mut decimals = own_decimals.max(usize::from(scale.fract() != 0.0 || offset.fract() != 0.0));
    // Where the offset cancels the number, all that is left is an error of rounding.
    let is_zero = result.abs() <= offset.abs() * 1e-12;
    while !is_zero && (result.abs() * 10f64.powi(decimals as i32)).round_ties_even() == 0.0 {
        decimals += 1;
    }
    Ok(Reading::number(result, decimals))
}

/// The thousandths of a degree in a 1-Wire thermometer's `w1_slave`, if that is what `output` is.
fn one_wire_temperature(output: &str) -> Result<Option<&str>> {
    let mut lines = output.lines().map(str::trim).filter(|line| !line.is_empty());
    let Some((registers, check)) = lines.next().and_then(|line| line.split_once(" : crc=")) else {
        return Ok(None);
    };
    if !check.ends_with("YES") {
        bail!("the sensor's checksum is wrong; check its wires");
    }
    // Two false readings pass the checksum: that of a bus held low, and the 85 °C of a sensor that has just
    // been powered.
    let bytes: Vec<&str> = registers.split(' ').collect();
    if bytes.iter().all(|&byte| byte == "00") || matches!(bytes[..], ["50", "05", _, _, _, _, "0c", ..]) {
        bail!("the sensor has not measured anything; check its power and pull-up resistor");
    }
    Ok(lines.next().and_then(|line| line.split_once("t=")).map(|(_, thousandths)| thousandths))
}
