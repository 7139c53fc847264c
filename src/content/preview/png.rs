//! The glass, dot by dot.

use anyhow::Result;

use super::Picture;
use crate::hd44780::{GLYPH_WIDTH, Position};

/// Pixels from one dot to the next; the last of them is the gap.
const PITCH: usize = 6;
/// Dots of bezel, and of plain glass inside it.
const BEZEL: usize = 2;
const MARGIN: usize = 3;

/// Indices into the palette.
#[derive(Clone, Copy)]
enum PaletteIndex {
    Glass,
    DarkDot,
    LitDot,
    Bezel,
}

/// The picture as a PNG file.
pub fn encode(picture: &Picture) -> Result<Vec<u8>> {
    let geometry = picture.geometry;
    // Cells stand one dot apart.
    let cell_width = GLYPH_WIDTH + 1;
    let cell_height = geometry.font.height() + 1;
    let extent = |cells: usize, size: usize| (cells * size - 1 + 2 * (BEZEL + MARGIN)) * PITCH;
    let width = extent(geometry.columns, cell_width);
    let height = extent(geometry.rows, cell_height);

    let mut pixels = vec![PaletteIndex::Bezel as u8; width * height];
    let mut fill = |left: usize, top: usize, across: usize, down: usize, ink: PaletteIndex| {
        for line in pixels.chunks_mut(width).skip(top).take(down) {
            line[left..left + across].fill(ink as u8);
        }
    };
    let bezel = BEZEL * PITCH;
    fill(bezel, bezel, width - 2 * bezel, height - 2 * bezel, PaletteIndex::Glass);
    for position @ Position { row, column } in geometry.positions() {
        let dots = picture.dots(&picture.rows[row][column]);
        let cursor = picture.cursor_at(position);
        for (x, y) in (0..GLYPH_WIDTH).flat_map(|x| (0..geometry.font.height()).map(move |y| (x, y))) {
            // A blinking cursor is caught while its cell is solid.
            let in_cursor = cursor.blinks() || cursor.underlines() && y + 1 == geometry.font.height();
            let ink = if picture.on && (dots.is_lit(x, y) || in_cursor) {
                PaletteIndex::LitDot
            } else {
                PaletteIndex::DarkDot
            };
            let pixel = |cell: usize, size: usize, dot: usize| (BEZEL + MARGIN + cell * size + dot) * PITCH;
            fill(pixel(column, cell_width, x), pixel(row, cell_height, y), PITCH - 1, PITCH - 1, ink);
        }
    }

    let colours = picture.colours();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette([colours.glass, colours.dark_dot, colours.lit_dot, [28, 28, 32]].concat());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(file)
}
