//! The cure for lines that are written as other libraries label a Pi's pins, such as `"P1-40"`.

use anyhow::Result;

use super::line::{LineFinder, LineName};
use super::reader::Located;
use crate::hardware::bus::gpio::Numbering;

/// How such labels start, and what the number after that is.
const PREFIXES: [(&str, Numbering); 7] = [
    ("P1", Numbering::Board),
    ("J8", Numbering::Board),
    ("PIN", Numbering::Board),
    ("BOARD", Numbering::Board),
    ("PHYS", Numbering::Board),
    ("WPI", Numbering::WiringPi),
    ("BCM", Numbering::Gpio),
];

/// Fails if a Pi lacks one of a table's `lines`, each given with its key, because that is such a label. The one cure
/// has all the lines, since a new `numbering` changes what every number in the table means.
pub fn refuse(lines: &[(&str, &Located<LineName>)], finder: &mut LineFinder) -> Result<()> {
    let first_label = lines.iter().find_map(|&(_, line)| Some((line, read_label(&line.value)?.0)));
    let Some((line, numbering)) = first_label else { return Ok(()) };
    // On other boards, lines really have such names.
    if finder.count_of_pi_lines().is_none() || finder.find(line).is_ok() {
        return Ok(());
    }
    let mut cure = format!("in that table, write `numbering = {:?}`", numbering.name());
    for of_one_key in lines.chunk_by(|first, second| first.0 == second.0) {
        let numbers: Vec<_> =
            of_one_key.iter().map(|(_, line)| in_numbering(&line.value, numbering)).collect();
        let value =
            if let [number] = &numbers[..] { number.clone() } else { format!("[{}]", numbers.join(", ")) };
        cure += &format!(", `{} = {value}`", of_one_key[0].0);
    }
    Err(line.origin.error(format!("{} is a pin's label, and no line has that name", line.value), cure))
}

/// The numbering and the number in `line`, if it is a label.
fn read_label(line: &LineName) -> Option<(Numbering, u32)> {
    let label = match line {
        LineName::Name(name) => name.to_ascii_uppercase(),
        LineName::OnChip(chip, offset) => format!("{}:{offset}", chip.to_ascii_uppercase()),
        LineName::Offset(_) | LineName::Header { .. } => return None,
    };
    PREFIXES.iter().find_map(|&(prefix, numbering)| {
        let digits = label.strip_prefix(prefix)?.trim_start_matches(['-', '_', '.', ':', ' ']);
        // `P14` is not pin 4 of the header P1.
        let is_apart = digits.len() + prefix.len() < label.len() || prefix.ends_with(char::is_alphabetic);
        if is_apart { Some((numbering, digits.parse().ok()?)) } else { None }
    })
}

/// `line` as a table with this `numbering` gives it.
fn in_numbering(line: &LineName, numbering: Numbering) -> String {
    let gpio = match read_label(line) {
        Some((own, number)) if own == numbering => return number.to_string(),
        Some((own, number)) => own.gpio(number).ok(),
        None => line.pi_gpio(None),
    };
    gpio.map_or_else(|| line.as_toml(), |gpio| LineName::of_gpio(gpio, numbering).as_toml())
}
