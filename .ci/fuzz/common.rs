//! What several fuzz targets share.

use lcdctl::internals::*;

/// Takes lines all the way to a frame, with the ROM and the layout that `choices` picks.
pub fn print(lines: &[Vec<Piece>], choices: u8) {
    let geometry = Geometry { columns: 8, rows: 4, split: false, font: Font::Normal };
    let rom = Rom::NAMED[usize::from(choices) % Rom::NAMED.len()].1;
    let mut screen = Screen::new(geometry);
    let cells: Vec<_> = lines.iter().map(|line| Speller::new(rom, &screen).pieces(line, LINE_LIMIT)).collect();
    assert!(!cells.iter().flatten().any(|cell| matches!(cell, Cell::Char(c) if c.is_control())));
    let chosen = |bit: u8| choices >> bit & 1 == 1;
    let (column, width) = (chosen(5).then_some(6), chosen(6).then_some(1));
    screen.print(&cells, &Placement { column, width, wrap: chosen(7), ..Placement::default() });
    assert!(screen.is_valid() && frame(&screen, rom, &Frame::cleared(&geometry)).fits(&geometry));
}
