//! A field's options, and how they show a reading.

use anyhow::Result;

use super::reading::Reading;
use crate::charset::Speller;
use crate::error::{self, excerpt, suggest};
use crate::screen::{Cell, cut, graphics};
use crate::text::layout::{Align, fit};
use crate::text::number::{self, Decimal, NoValue, SoleNumber};

/// What a field shows for a value that is not known yet, or cannot be had.
const PLACEHOLDER: &str = "--";
/// The most cells that one value takes.
const VALUE_LIMIT: usize = 256;
const OPTIONS: [&str; 9] =
    ["width=N", "left", "center", "right", "decimals=N", "fahrenheit", "bytes", "bar=N", "max=N"];

/// The options of one field, which follow its `|` signs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FieldFormat {
    width: Option<usize>,
    align: Option<Align>,
    decimals: Option<usize>,
    /// The bar's width in cells.
    bar: Option<usize>,
    max: Option<f64>,
    fahrenheit: bool,
    bytes: bool,
    /// The value shows whole or as `###`, because a part of an address would pass for another.
    pub is_never_cut: bool,
}

impl FieldFormat {
    /// Reads options such as `width=5`.
    pub fn parse(options: &[&str]) -> Result<Self> {
        let mut format = Self { bytes: options.contains(&"bytes"), ..Self::default() };
        for &option in options {
            let (name, argument) = option.split_once('=').unwrap_or((option, ""));
            let (name, argument) = (name.trim(), argument.trim());
            let wrong = |wanted: &str| {
                error::usage(
                    format!("`{}` needs {wanted}", excerpt(option)),
                    format!("write it as `{name}=5`"),
                )
            };
            let count = |least: usize, most: usize| match argument.parse() {
                Ok(count) if (least..=most).contains(&count) => Ok(Some(count)),
                _ => Err(wrong(&format!("a number from {least} to {most}"))),
            };
            match (name, argument) {
                ("left", "") => format.align = Some(Align::Left),
                ("center", "") => format.align = Some(Align::Center),
                ("right", "") => format.align = Some(Align::Right),
                ("fahrenheit", "") => format.fahrenheit = true,
                ("bytes", "") => {}
                ("width", _) => format.width = count(1, 80)?,
                ("decimals", _) => format.decimals = count(0, 9)?,
                ("bar", _) => format.bar = count(1, 80)?,
                ("max", _) => {
                    let size = SoleNumber::of(argument)
                        .and_then(|size| size.bytes())
                        .ok()
                        .filter(|&size| size > 0.0);
                    let max = if format.bytes { size } else { graphics::bar_maximum(argument) };
                    format.max = Some(max.ok_or_else(|| wrong("a number above 0, or with `bytes` a size"))?);
                }
                _ => {
                    let cause = format!("there is no option `{}`", excerpt(option));
                    return Err(error::usage(cause, suggest(option, &OPTIONS)));
                }
            }
        }
        let (cause, cure) = match format {
            Self { align: Some(_), width: None, .. } => ("there is no width to align in", "add `|width=N`"),
            Self { max: Some(_), bar: None, .. } => ("`max` is the end of a bar", "add `|bar=N`"),
            Self { bytes: true, fahrenheit: true, .. } => {
                ("a size is no temperature", "remove `bytes` or `fahrenheit`")
            }
            _ => return Ok(format),
        };
        Err(error::usage(cause, cure))
    }

    /// Whether the options make sense only for a number.
    pub fn needs_a_number(&self) -> bool {
        self.decimals.is_some() || self.bar.is_some() || self.fahrenheit || self.bytes
    }

    /// The cells that show `reading`. A number stands at the right of its width, and text at the left.
    pub fn cells(&self, reading: Option<&Reading>, speller: Speller) -> Vec<Cell> {
        let text = reading.and_then(|reading| self.text(reading).ok());
        let cells = speller.text(text.as_deref().unwrap_or(PLACEHOLDER), VALUE_LIMIT + number::CONTEXT);
        let Some(width) = self.width.or(self.bar) else { return cut::marked(&cells, VALUE_LIMIT) };
        let is_number = text.is_some()
            && self.bar.is_none()
            && (self.needs_a_number() || reading.is_some_and(Reading::is_number));
        // The first digits of a number would pass for a smaller one.
        if cells.len() > width && (is_number || self.is_never_cut && text.is_some()) {
            return vec![Cell::Char('#'); width];
        }
        let align = self.align.unwrap_or(if is_number { Align::Right } else { Align::Left });
        fit(&cut::marked(&cells, width), width, align, Cell::BLANK)
    }

    /// The number in `text` that these options would show.
    pub fn number_in(&self, text: &str) -> Result<Decimal, NoValue> {
        let number = SoleNumber::of(text)?;
        if self.bytes {
            Ok(Decimal { value: number.bytes()?, decimals: 0 })
        } else if self.bar.is_some() {
            number.bar_value()
        } else {
            number.value()
        }
    }

    fn text(&self, reading: &Reading) -> Result<String, NoValue> {
        let Decimal { value, decimals } = match *reading {
            Reading::Text(ref text) if !self.needs_a_number() => return Ok(text.clone()),
            Reading::Text(ref text) => self.number_in(text)?,
            Reading::Number(number) => number,
            Reading::Rate(value) => Decimal { value, decimals: 0 },
        };
        let value = if self.fahrenheit { value * 1.8 + 32.0 } else { value };
        Ok(match (self.bar, reading) {
            (Some(width), _) => graphics::bar(value / self.max.unwrap_or(100.0), width),
            _ if self.bytes => size(value, self.decimals),
            (None, Reading::Rate(_)) => rate(value, self.decimals),
            (None, _) => rounded(value, self.decimals.unwrap_or(decimals)),
        })
    }
}

/// `number` with so many decimals. Zero has no sign.
fn rounded(number: f64, decimals: usize) -> String {
    // Past 2^53 an `f64` lacks the last digits, and writing them out would invent some.
    if number.abs() >= 2f64.powi(53) {
        return format!("{number:.6e}");
    }
    let text = format!("{number:.decimals$}");
    if text.trim_matches(['-', '0', '.']).is_empty() { text.replace('-', "") } else { text }
}

/// Bytes a second in powers of 1000, by default in at most four cells: `512`, `1.2k`, `34M`.
fn rate(mut amount: f64, decimals: Option<usize>) -> String {
    let mut prefix = "";
    for next in ["k", "M", "G", "T"] {
        if amount >= 999.5 {
            (amount, prefix) = (amount / 1000.0, next);
        }
    }
    rounded(amount, decimals.unwrap_or(usize::from(amount < 9.95 && !prefix.is_empty()))) + prefix
}

/// Bytes as `df -h` prints them: in powers of 1024, rounded up, with one decimal below 10.
fn size(bytes: f64, decimals: Option<usize>) -> String {
    let (mut amount, mut prefix) = (bytes.abs(), "");
    for next in ["K", "M", "G", "T", "P", "E"] {
        if amount > 1023.0 {
            (amount, prefix) = (amount / 1024.0, next);
        }
    }
    let decimals = decimals.unwrap_or(usize::from(amount <= 9.9 && !prefix.is_empty()));
    // The margin keeps an error in the last bit from rounding 1.1 up to 1.2.
    let steps = 10f64.powi(decimals as i32);
    rounded(((amount * steps * (1.0 - 1e-14)).ceil() / steps).copysign(bytes), decimals) + prefix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_take_at_most_four_cells() {
        for (bytes, text) in
            [(0.0, "0"), (999.4, "999"), (999.6, "1.0k"), (9_960.0, "10k"), (34e6, "34M"), (1.25e9, "1.2G")]
        {
            assert_eq!(rate(bytes, None), text);
        }
    }

    #[test]
    fn sizes_agree_with_numfmt_which_rounds_as_df_does() {
        let mut random = fastrand::Rng::with_seed(1024);
        let edges = [0, 1023, 1024, 1025, 10_137, 10_138, 10_240, 1_047_552, 1_047_553, 1 << 20];
        let counts: Vec<u64> =
            (0..500).map(|_| random.u64(..1 << 44) >> random.u8(..44)).chain(edges).collect();
        let mut numfmt = std::process::Command::new("numfmt");
        numfmt.env("LC_ALL", "C").arg("--to=iec").args(counts.iter().map(u64::to_string));
        let wanted = String::from_utf8(numfmt.output().unwrap().stdout).unwrap();
        let sizes: Vec<String> = counts.iter().map(|&count| size(count as f64, None)).collect();
        assert_eq!(sizes, wanted.lines().collect::<Vec<_>>());
    }
}
