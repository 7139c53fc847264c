//! Bars and big digits. They are ordinary text made of block characters, so they share its slots.

use crate::hd44780::GLYPH_WIDTH;

/// A cell with none to all of its columns lit.
const FILLS: [char; GLYPH_WIDTH + 1] = [' ', '▏', '▍', '▋', '▊', '█'];

/// `width` cells filled from the left to the nearest column of dots. `fraction` is clamped to 0..=1.
pub fn bar(fraction: f64, width: usize) -> String {
    let lit = (fraction.clamp(0.0, 1.0) * (width * GLYPH_WIDTH) as f64).round() as usize;
    (0..width).map(|cell| FILLS[lit.saturating_sub(cell * GLYPH_WIDTH).min(GLYPH_WIDTH)]).collect()
}

/// The value of a full bar, if `text` is a number that can be one.
pub fn bar_maximum(text: &str) -> Option<f64> {
    text.parse().ok().filter(|max: &f64| max.is_finite() && *max > 0.0)
}

/// `🮀` is a bar at the top and another at the bottom.
const DIGITS: [[&str; 10]; 2] = [
    ["█▔█", "▔█ ", "🮀🮀█", "▔🮀█", "█▂█", "█🮀🮀", "█🮀🮀", "▔▔█", "█🮀█", "█🮀█"],
    ["█▂█", "▂█▂", "█▂▂", "▂▂█", "  █", "▂▂█", "█▂█", "  █", "█▂█", "▂▂█"],
];

/// The two rows that show `text`, or the first character that has no big form.
pub fn big(text: &str) -> Result<[String; 2], char> {
    let mut rows = [String::new(), String::new()];
    let mut after_wide = false;
    for c in text.chars() {
        let shape = match (c, c.to_digit(10)) {
            (_, Some(digit)) => DIGITS.map(|row| row[digit as usize]),
            (':', _) => ["·", "·"],
            ('.', _) => [" ", "."],
            ('-' | '−', _) => ["▂▂", "  "],
            (' ', _) => [" ", " "],
            _ => return Err(c),
        };
        // Punctuation is its own gap, which is what fits 12:34 on 16 columns.
        let is_wide = !":. ".contains(c);
        for (row, part) in rows.iter_mut().zip(shape) {
            row.push_str(if after_wide && is_wide { " " } else { "" });
            row.push_str(part);
        }
        after_wide = is_wide;
    }
    Ok(rows)
}
