//! Decimal numbers that add up with no error of rounding.

/// The most decimals that a number may have.
const DECIMALS: usize = 9;
/// The most digits before the point.
const DIGITS: usize = 18;

/// A number as it was written.
#[derive(Clone, Copy, Debug)]
pub struct Exact {
    pub billionths: i128,
    pub decimals: usize,
}

impl Exact {
    /// Parses a number such as `-2.50`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let is_sound = digits.contains(|c: char| c.is_ascii_digit())
            && whole.bytes().chain(fraction.bytes()).all(|digit| digit.is_ascii_digit())
            && whole.len() <= DIGITS
            && fraction.len() <= DECIMALS;
        match format!("{whole}{fraction:0<DECIMALS$}").parse::<i128>() {
            Ok(size) if is_sound => Ok(Self {
                billionths: if text.starts_with('-') { -size } else { size },
                decimals: fraction.len(),
            }),
            _ => Err(format!(
                "give a number such as 5 or -2.5, with at most {DIGITS} digits and {DECIMALS} decimals"
            )),
        }
    }
}

/// Writes a number with at least so many `decimals`, and with more only if it needs them.
pub fn written(billionths: i128, decimals: usize) -> String {
    let digits = format!("{:0>width$}", billionths.abs(), width = DECIMALS + 1);
    let (whole, fraction) = digits.split_at(digits.len() - DECIMALS);
    let fraction = &fraction[..fraction.trim_end_matches('0').len().max(decimals)];
    let sign = if billionths < 0 { "-" } else { "" };
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{sign}{whole}{point}{fraction}")
}
