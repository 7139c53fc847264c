//! A field's options, and a reading shown by them.

use super::value::{Mistake, Reading};
use crate::charset::Speller;
use crate::error::{excerpt, suggest};
use crate::screen::{Cell, cut, graphics};
use crate::text::layout::{Align, fit};
use crate::text::number::{Number, the_number_in};

/// Stands for a value that is not known yet, or cannot be had.
const PLACEHOLDER: &str = "--";
/// Cells shown of any one value.
const VALUE_LIMIT: usize = 256;

#[derive(Debug, Default)]
pub struct FieldFormat {
    width: Option<usize>,
    align: Option<Align>,
    decimals: Option<usize>,
    /// The bar's width.
    bar: Option<usize>,
    max: Option<f64>,
    fahrenheit: bool,
    /// A part of the value would pass for another, as a part of an address does.
    pub is_never_cut: bool,
}

impl FieldFormat {
    pub fn parse<'a>(options: impl Iterator<Item = &'a str>) -> Result<Self, Mistake> {
        let mut format = Self::default();
        for option in options {
            let (name, argument) = option
                .split_once('=')
                .map_or((option, ""), |(name, argument)| (name.trim(), argument.trim()));
            let wrong = |wanted: &str| {
                (format!("`{}` needs {wanted}", excerpt(option)), format!("write it as `{name}=5`"))
            };
            let count = |least: usize, most: usize| {
                let count = argument.parse().ok().filter(|count| (least..=most).contains(count));
                count.map(Some).ok_or_else(|| wrong(&format!("a number from {least} to {most}")))
            };
            match (name, argument) {
                ("left", "") => format.align = Some(Align::Left),
                ("center", "") => format.align = Some(Align::Center),
                ("right", "") => format.align = Some(Align::Right),
                ("fahrenheit", "") => format.fahrenheit = true,
                ("width", _) => format.width = count(1, 80)?,
                ("decimals", _) => format.decimals = count(0, 9)?,
                ("bar", _) => format.bar = count(1, 80)?,
                ("max", _) => {
                    let max = graphics::bar_maximum(argument);
                    format.max = Some(max.ok_or_else(|| wrong("a number above 0"))?);
                }
                _ => {
                    let known =
                        ["width=N", "left", "center", "right", "decimals=N", "fahrenheit", "bar=N", "max=N"];
                    return Err((
                        format!("there is no option `{}`", excerpt(option)),
                        suggest(option, &known),
                    ));
                }
            }
        }
        match format {
            Self { align: Some(_), width: None, .. } => {
                Err(("there is no width to align in".to_owned(), "add `|width=N`".to_owned()))
            }
            Self { max: Some(_), bar: None, .. } => {
                Err(("`max` is the end of a bar".to_owned(), "add `|bar=N`".to_owned()))
            }
            _ => Ok(format),
        }
    }

    pub fn needs_a_number(&self) -> bool {
        self.decimals.is_some() || self.bar.is_some() || self.fahrenheit
    }

    /// Numbers stand at the right of their width, and text at the left.
    pub fn cells(&self, reading: Option<&Reading>, speller: Speller) -> Vec<Cell> {
        let text = reading.and_then(|reading| self.text(reading));
        let cells = speller.text(text.as_deref().unwrap_or(PLACEHOLDER), VALUE_LIMIT + cut::LOOKAHEAD);
        let Some(width) = self.width.or(self.bar) else { return cut::marked(&cells, VALUE_LIMIT) };
        let is_number = text.is_some()
            && self.bar.is_none()
            && (self.needs_a_number() || reading.is_some_and(is_only_a_number));
        // The first digits of a number would pass for a smaller one.
        if cells.len() > width && (is_number || self.is_never_cut && text.is_some()) {
            return vec![Cell::Char('#'); width];
        }
        let align = self.align.unwrap_or(if is_number { Align::Right } else { Align::Left });
        fit(&cut::marked(&cells, width), width, align, Cell::BLANK)
    }

    fn text(&self, reading: &Reading) -> Option<String> {
        let Number { mut value, decimals } = match reading {
            Reading::Text(text) if !self.needs_a_number() => return Some(text.clone()),
            Reading::Bytes(bytes) if self.bar.is_none() => return Some(scaled(*bytes, self.decimals)),
            Reading::Text(text) => the_number_in(text)?,
            &Reading::Number(value, decimals) => Number { value, decimals },
            &Reading::Bytes(value) => Number { value, decimals: 0 },
        };
        if self.fahrenheit {
            value = value * 1.8 + 32.0;
        }
        Some(match self.bar {
            Some(width) => graphics::bar(value / self.max.unwrap_or(100.0), width),
            None => rounded(value, self.decimals.unwrap_or(decimals)),
        })
    }
}

fn is_only_a_number(reading: &Reading) -> bool {
    let Reading::Text(text) = reading else { return true };
    text.trim_end_matches('%').trim().replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite)
}

/// Zero has no sign.
fn rounded(number: f64, decimals: usize) -> String {
    let text = format!("{number:.decimals$}");
    if text.trim_matches(['-', '0', '.']).is_empty() { text.replace('-', "") } else { text }
}

/// At most four cells by default: `512`, `1.2k`, `34M`.
fn scaled(mut amount: f64, decimals: Option<usize>) -> String {
    let mut prefix = "";
    for next in ["k", "M", "G", "T"] {
        if amount >= 999.5 {
            (amount, prefix) = (amount / 1000.0, next);
        }
    }
    let decimals = decimals.unwrap_or(usize::from(amount < 9.95 && !prefix.is_empty()));
    format!("{amount:.decimals$}{prefix}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_take_at_most_four_cells() {
        for (bytes, text) in
            [(0.0, "0"), (999.4, "999"), (999.6, "1.0k"), (9_960.0, "10k"), (34e6, "34M"), (1.25e9, "1.2G")]
        {
            assert_eq!(scaled(bytes, None), text);
        }
    }
}
