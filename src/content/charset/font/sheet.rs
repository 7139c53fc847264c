//! The font's sheets, read while lcdctl is compiled so that no call pays for it.
//!
//! A sheet is a comment and then strips, apart by blank lines. A strip is a line of names over
//! eight lines of dots.

use crate::hd44780::Glyph;

/// One glyph of a sheet.
#[derive(Clone, Copy)]
pub struct NamedDots {
    /// The name's bytes, of which there are at most eight, as one number.
    name: u64,
    rows: [u8; 8],
}

/// The glyph with this name.
pub fn find(entries: &[NamedDots], name: &str) -> Option<Glyph> {
    let name = name.bytes().fold(0, |number, byte| number << 8 | u64::from(byte));
    entries.iter().find(|entry| entry.name == name).map(|entry| Glyph::from_rows(&entry.rows))
}

/// How many glyphs the sheets hold.
pub const fn count(sheets: &[&str]) -> usize {
    read(sheets, &mut [])
}

/// The sheets' glyphs. `N` must be their [`count`].
pub const fn parse<const N: usize>(sheets: &[&str]) -> [NamedDots; N] {
    let mut entries = [NamedDots { name: 0, rows: [0; 8] }; N];
    read(sheets, &mut entries);
    entries
}

/// Fills as many `entries` as there is room for, and returns how many glyphs there are.
const fn read(mut sheets: &[&str], entries: &mut [NamedDots]) -> usize {
    // `first` is the strip's first glyph, and `index` the glyph that the current word belongs to.
    let (mut first, mut index) = (0, 0);
    let mut count = 0;
    while let [sheet, later @ ..] = sheets {
        // This is the line within the strip, where 0 is the names. It is `None` in the comment.
        let mut line: Option<usize> = None;
        let mut bytes = sheet.as_bytes();
        let mut previous = 0;
        while let [byte, rest @ ..] = bytes {
            match (*byte, line) {
                (b'\n', _) if previous == b'\n' => (line, first, index) = (Some(0), count, count),
                (b'\n', Some(number)) => (line, index) = (Some(number + 1), first),
                (b' ', _) if previous != b' ' => index += 1,
                (b' ', _) | (_, None) => {}
                (_, Some(0)) => {
                    count = index + 1;
                    if index < entries.len() {
                        entries[index].name = entries[index].name << 8 | *byte as u64;
                    }
                }
                (_, Some(row)) if index < entries.len() => {
                    entries[index].rows[row - 1] = entries[index].rows[row - 1] << 1 | (*byte == b'#') as u8;
                }
                _ => {}
            }
            bytes = rest;
            previous = *byte;
        }
        sheets = later;
    }
    count
}
