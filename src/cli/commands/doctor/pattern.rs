//! A test screen that shows the row order, the width and the ROM.

use anyhow::Result;

use crate::charset::Rom;
use crate::cli::{Context, output};
use crate::screen::Cell;

/// Two codes that no two ROMs show alike.
const ROM_SAMPLE: [u8; 2] = [0x5c, 0xe1];

pub fn show(mut context: Context) -> Result<()> {
    let (columns, rows) = (context.geometry().columns, context.geometry().rows);
    output::write("\n")?;
    context.edit(|screen| {
        screen.home();
        screen.on = true;
        screen.backlight.set(100);
        for row in 0..rows {
            let mut cells: Vec<Cell> =
                (1..=columns).map(|column| Cell::Char(char::from(b'0' + (column % 10) as u8))).collect();
            cells[columns - 1] = Cell::Char('>');
            let start =
                [Cell::Char(char::from(b'A' + row as u8))].into_iter().chain(ROM_SAMPLE.map(Cell::Code));
            cells.iter_mut().zip(start).for_each(|(cell, marker)| *cell = marker);
            screen.set_row(row, &cells);
        }
    })?;

    let letters: Vec<String> = (b'A'..).take(rows).map(|letter| char::from(letter).to_string()).collect();
    let roms = Rom::NAMED.into_iter().filter(|&(_, rom)| rom != Rom::Ascii).map(|(name, rom)| {
        let sample: String = ROM_SAMPLE.iter().filter_map(|&code| rom.character(code)).collect();
        format!("{sample} is \"{name}\"")
    });
    output::write(format!(
        "The display now shows a test pattern; `lcdctl clear` removes it. To read it:\n\
         Rows   They start with {} from the top, at the left edge. If one is missing or\n\
         \x20      indented, correct `display.rows` and `display.columns`.\n\
         Width  Digits count the columns, and > is column {columns}, at the right edge. If it is not,\n\
         \x20      correct `display.columns`. A 16x1 that shows only 8 needs the other `display.layout`.\n\
         ROM    Columns 2 and 3 give `display.rom`: {}.\n\
         Blank, or a row of blocks? Turn the contrast knob from end to end, then check the wires.\n",
        letters.join(", "),
        roms.collect::<Vec<_>>().join(", "),
    ))
}
