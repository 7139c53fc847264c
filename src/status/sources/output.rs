//! Turns a command's output or a file's contents into the user's value.

use std::borrow::Cow;

use crate::config::status::{Parse, Recipe};
use crate::content::text::{self, decode::decode_output};
use crate::status::data::document::Document;
use crate::status::data::{Gaps, Missing, Reading, Style, numerals};

/// The most bytes that are read for a value that is the first line of its output.
pub const LIMIT: usize = 64 * 1024;
/// The most characters that are kept of a one-line value.
const MOST_CHARACTERS: usize = 1024;

/// The error for output that is longer than `limit`.
pub fn too_long(limit: usize) -> Missing {
    if limit == LIMIT {
        Missing::because("it printed more than 64 KiB, which only a value with `parse` or `pattern` may")
    } else {
        Missing::because(format!("it is longer than {} MiB", limit >> 20))
    }
}

/// The first line that is not blank, decoded, cleaned and trimmed.
pub fn first_line(bytes: &[u8]) -> String {
    shown_part(&decode_output(bytes))
}

fn shown_part(text: &str) -> String {
    let line = text::lines(text).map(text::clean).find(|line| !line.trim().is_empty()).unwrap_or_default();
    line.trim().chars().take(MOST_CHARACTERS).collect()
}

/// Extracts a text or a document from `bytes`, by the recipe's `pattern` and `parse`. It also knows a 1-Wire
/// thermometer's file.
pub fn pick_out(recipe: &Recipe, bytes: &[u8]) -> Result<Document, Missing> {
    // Plain ASCII skips decoding and cleaning, which would be costly for a stream that floods.
    let is_plain = bytes.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\n'));
    let mut output = match std::str::from_utf8(bytes) {
        Ok(text) if is_plain => Cow::Borrowed(text),
        _ => decode_output(bytes).into(),
    };
    if recipe.pattern.is_some() && !is_plain {
        output = text::lines(&output).map(text::clean).collect::<Vec<_>>().join("\n").into();
    }
    let one_wire = one_wire_temperature(&output)?;
    let no_match = || Missing::because("its `pattern` matches nothing");
    let part = match (&recipe.pattern, recipe.parse) {
        (Some(pattern), Some(Parse::Groups)) => {
            return Ok(table_of_groups(pattern.find_named(&output).ok_or_else(no_match)?).into());
        }
        (Some(pattern), _) => pattern.find(&output).ok_or_else(no_match)?,
        (None, _) => one_wire.unwrap_or(&output),
    };
    match recipe.parse {
        Some(Parse::Document(kind)) => kind.parse(part),
        _ => Ok(Reading::of_text(shown_part(part)).into()),
    }
}

fn table_of_groups(groups: Vec<(String, Option<&str>)>) -> Reading {
    let entry = |(name, text): (String, Option<&str>)| match text {
        Some(text) => (name.into(), Reading::of_text(shown_part(text))),
        None => (name.into(), Reading::Missing(Missing::because("its group took no part in the match"))),
    };
    Reading::of_table(groups.into_iter().map(entry).collect(), Gaps::Allowed)
}

/// `reading` after the value's `scale` and `offset`.
pub fn scaled(reading: Reading, recipe: &Recipe) -> Result<Reading, Missing> {
    if !recipe.is_scaled() {
        return Ok(reading);
    }
    let number = match &reading {
        Reading::Number(number) => number.decimal(),
        other => other.sole_number(|number| number.value())?,
    };
    let scale = recipe.scale.unwrap_or(1.0);
    let offset = recipe.offset.unwrap_or(0.0);
    let result = number.value * scale + offset;
    if !result.is_finite() {
        return Err(Missing::because("it is too large to scale"));
    }
    let own_decimals = if recipe.scale.is_none() { number.decimals } else { 0 };
    let decimals = own_decimals.max(usize::from(scale.fract() != 0.0 || offset.fract() != 0.0));
    // When the offset cancels the number, only a rounding error is left, which must show as zero.
    let result = if result.abs() <= offset.abs() * 1e-12 { 0.0 } else { result };
    Ok(Reading::of_float(result, Style::Decimals(numerals::decimals_to_show(result, decimals))))
}

/// The thousandths of a degree in a 1-Wire thermometer's `w1_slave`, if that is what `output` is.
fn one_wire_temperature(output: &str) -> Result<Option<&str>, Missing> {
    let mut lines = output.lines().map(str::trim).filter(|line| !line.is_empty());
    let Some((registers, check)) = lines.next().and_then(|line| line.split_once(" : crc=")) else {
        return Ok(None);
    };
    if !check.ends_with("YES") {
        return Err(Missing::because("the sensor's checksum is wrong; check its wires"));
    }
    // Two false readings pass the checksum: that of a bus held low, and the 85 °C of a sensor that has just
    // been powered.
    let bytes: Vec<&str> = registers.split(' ').collect();
    if bytes.iter().all(|&byte| byte == "00") || matches!(bytes[..], ["50", "05", _, _, _, _, "0c", ..]) {
        return Err(Missing::because(
            "the sensor has not measured anything; check its power and pull-up resistor",
        ));
    }
    Ok(lines.next().and_then(|line| line.split_once("t=")).map(|(_, thousandths)| thousandths))
}
