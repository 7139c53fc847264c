//! A screen that shows the row order, the width and the ROM.

use crate::content::charset::Rom;
use crate::content::screen::Cell;
use crate::hd44780::Geometry;

/// Two codes that no two ROMs show alike.
const ROM_SAMPLE: [u8; 2] = [0x5c, 0xe1];

/// The picture's rows. Each has its letter, the ROM's sample, digits that count the columns, and `>` in the
/// last.
pub fn rows(glass: Geometry) -> Vec<Vec<Cell>> {
    let row = |letter: u8| {
        let mut cells: Vec<Cell> =
            (1..glass.columns).map(|column| Cell::Char(char::from(b'0' + (column % 10) as u8))).collect();
        cells.push(Cell::Char('>'));
        let start = [Cell::Char(letter.into())].into_iter().chain(ROM_SAMPLE.map(Cell::Code));
        for (cell, marker) in cells.iter_mut().zip(start) {
            *cell = marker;
        }
        cells
    };
    (b'A'..).take(glass.rows).map(row).collect()
}

/// The name of each ROM that is known well enough, and what it shows in columns 2 and 3.
pub fn rom_samples() -> Vec<(&'static str, String)> {
    let sample = |(name, rom): (&'static str, Rom)| {
        Some((name, ROM_SAMPLE.iter().map(|&code| rom.character(code)).collect::<Option<_>>()?))
    };
    Rom::NAMED.into_iter().filter_map(sample).collect()
}
