//! From what a command printed or a file holds to the user's value.

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::config::status::UserValue;
use crate::content::text::number::SoleNumber;
use crate::content::text::{self, decode::decode_output};
use crate::status::value::{Reading, numerals};

/// The most bytes that are read for a value that is not a document.
pub const LIMIT: usize = 64 * 1024;
/// Characters kept of the value.
const LINE_LIMIT: usize = 1024;

/// The error for output that is longer than `limit`.
pub fn too_long(limit: usize) -> anyhow::Error {
    let size = if limit == LIMIT {
        "64 KiB, which only a value with `parse` may".to_owned()
    } else {
        format!("{} MiB", limit >> 20)
    };
    anyhow!("it printed more than {size}")
}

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
    let cleaned: String;
    let part = match &user.pattern {
        Some(pattern) => {
            cleaned = text::lines(&output).map(text::clean).collect::<Vec<_>>().join("\n");
            pattern.find(&cleaned).context("its `pattern` matches nothing")?
        }
        None => one_wire.unwrap_or(&output),
    };
    match user.parse {
        Some(kind) => kind.parse(part),
        None => scaled(Reading::Text(shown_part(part)), user),
    }
}

/// `reading` after the value's `scale` and `offset`.
pub fn scaled(reading: Reading, user: &UserValue) -> Result<Reading> {
    if user.scale.is_none() && user.offset.is_none() {
        return Ok(reading);
    }
    let number = match reading.decimal() {
        Some(number) => number,
        None => {
            let text = reading.shown().context("a list or a table cannot be scaled")?;
            SoleNumber::of(&text)
                .and_then(|number| number.value())
                .map_err(|fault| anyhow!(fault.explain(&text)))?
        }
    };
    let scale = user.scale.unwrap_or(1.0);
    let offset = user.offset.unwrap_or(0.0);
    let result = number.value * scale + offset;
    ensure!(result.is_finite(), "it is too large to scale");
    let own_decimals = if user.scale.is_none() { number.decimals } else { 0 };
    let decimals = own_decimals.max(usize::from(scale.fract() != 0.0 || offset.fract() != 0.0));
    // Where the offset cancels the number, all that is left is an error of rounding.
    let result = if result.abs() <= offset.abs() * 1e-12 { 0.0 } else { result };
    Ok(Reading::number(result, numerals::decimals_to_show(result, decimals)))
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
