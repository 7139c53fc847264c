//! lcdctl has no library, so the modules that do no I/O are compiled into this one.
#![allow(dead_code)]

#[path = "../../src/charset/mod.rs"]
pub mod charset;
#[path = "../../src/error.rs"]
pub mod error;
#[path = "../../src/hd44780/mod.rs"]
pub mod hd44780;
#[path = "../../src/screen/mod.rs"]
pub mod screen;
#[path = "../../src/text/mod.rs"]
pub mod text;
#[path = "../../src/value/mod.rs"]
pub mod value;

use charset::{Rom, Speller};
use hd44780::{Font, Frame, Geometry};
use screen::{Cell, LINE_LIMIT, Placement, Screen};

/// Takes lines all the way to a frame, with the ROM and the layout that `choices` picks.
pub fn print(lines: &[Vec<text::Piece>], choices: u8) {
    let geometry = Geometry { columns: 8, rows: 4, split: false, font: Font::Normal };
    let rom = Rom::NAMED[usize::from(choices) % Rom::NAMED.len()].1;
    let mut screen = Screen::new(geometry);
    let cells: Vec<_> = lines.iter().map(|line| Speller::new(rom, &screen).pieces(line, LINE_LIMIT)).collect();
    assert!(!cells.iter().flatten().any(|cell| matches!(cell, Cell::Char(c) if c.is_control())));
    let chosen = |bit: u8| choices >> bit & 1 == 1;
    let (column, width) = (chosen(5).then_some(6), chosen(6).then_some(1));
    screen.print(&cells, &Placement { column, width, wrap: chosen(7), ..Placement::default() });
    assert!(screen.is_valid() && charset::frame(&screen, rom, &Frame::cleared(&geometry)).fits(&geometry));
}
