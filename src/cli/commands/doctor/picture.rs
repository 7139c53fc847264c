//! `doctor --pattern`.

use anyhow::Result;

use crate::cli::{output, test_picture};
use crate::runtime::Context;

/// Puts the test picture on the screen, and says how to read it.
pub fn show(context: &mut Context) -> Result<()> {
    let columns = context.geometry().columns;
    let rows = context.geometry().rows;
    output::write("\n")?;
    context.edit(|screen| {
        screen.text.home();
        screen.text.on = true;
        screen.lighting.backlight.set(100);
        for (row, cells) in test_picture::rows(screen.geometry()).iter().enumerate() {
            screen.text.set_row(row, cells);
        }
    })?;

    let letters: Vec<String> = (b'A'..).take(rows).map(|letter| char::from(letter).to_string()).collect();
    let roms: Vec<String> =
        test_picture::rom_samples().iter().map(|(name, sample)| format!("{sample} is \"{name}\"")).collect();
    output::write(format!(
        "The display now shows a test pattern; `lcdctl clear` removes it. To read it:\n\
         Rows   They start with {} from the top, at the left edge. If one is missing or\n\
         \x20      indented, correct `display.rows` and `display.columns`.\n\
         Width  Digits count the columns, and > is column {columns}, at the right edge. If it is not,\n\
         \x20      correct `display.columns`. A 16x1 that shows only 8 needs the other `display.layout`.\n\
         ROM    Columns 2 and 3 give `display.rom`: {}.\n\
         Blank, or a row of blocks? Turn the contrast knob from end to end, then check the wires.\n",
        letters.join(", "),
        roms.join(", "),
    ))
}
