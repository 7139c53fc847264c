//! A picture of the glass: for the terminal, as JSON and as a PNG.

pub mod json;
pub mod png;
pub mod terminal;

use crate::content::charset::{self, DotSource, Rom, font};
use crate::content::screen::{Backlight, Cell, Colour, Screen};
use crate::hd44780::{CursorStyle, Frame, Geometry, Glyph, Position};

/// Red, green and blue.
pub type Rgb = [u8; 3];

/// The colours of a kind of module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tint {
    /// White dots on blue.
    Blue,
    /// Dark dots on yellow-green.
    Green,
}

/// The colours that a picture is drawn in.
pub struct Colours {
    pub glass: Rgb,
    pub dark_dot: Rgb,
    pub lit_dot: Rgb,
}

/// One cell of the glass.
pub struct ShownCell {
    pub code: u8,
    /// What a person would read there. A glyph with no character is its slot's number in a circle.
    pub text: String,
    pub slot: Option<usize>,
}

/// One glyph slot that is in use.
pub struct ShownGlyph {
    pub slot: usize,
    pub dots: Glyph,
    pub character: Option<String>,
    pub is_user_defined: bool,
}

/// What a person would see on the module.
pub struct Picture {
    pub geometry: Geometry,
    pub rows: Vec<Vec<ShownCell>>,
    pub glyphs: Vec<ShownGlyph>,
    pub on: bool,
    /// Where the cursor is, if it is on the glass.
    pub cursor: Option<Position>,
    pub cursor_style: CursorStyle,
    pub backlight: Backlight,
    pub has_colours: bool,
    pub rom: Rom,
    pub tint: Tint,
}

impl Picture {
    /// The picture of `frame`. `screen` tells which of several characters a code was meant as.
    pub fn new(frame: &Frame, screen: &Screen, rom: Rom, tint: Tint) -> Self {
        let geometry = screen.geometry();
        let glyphs: Vec<ShownGlyph> = (frame.slots.iter().zip(&screen.text.glyphs).enumerate())
            .filter_map(|(slot, (loaded, users))| {
                let loaded = loaded.as_ref()?;
                let users = users.as_ref().filter(|users| users.dots == loaded.dots);
                let character =
                    users.map_or(loaded.stands_for.map(String::from), |users| users.alias.clone());
                Some(ShownGlyph { slot, dots: loaded.dots, character, is_user_defined: users.is_some() })
            })
            .collect();
        let meant = screen.shown();
        let cell = |position: Position| {
            let place = geometry.place(position, frame.shift);
            let code = frame.codes[place];
            let slot = geometry.font.slot(frame.codes[place]);
            let is_shown = |c: char| match charset::source(c, rom) {
                DotSource::Rom(wanted) => wanted == code,
                DotSource::Drawn(drawn, _) => {
                    slot.and_then(|slot| frame.slots[slot]?.stands_for) == Some(drawn)
                }
                DotSource::Missing => false,
            };
            let text = match (meant[place], slot) {
                (Cell::Char(c), _) if is_shown(c) => c.to_string(),
                (_, Some(slot)) => {
                    let glyph = glyphs.iter().find(|glyph| glyph.slot == slot);
                    glyph
                        .and_then(|glyph| glyph.character.clone())
                        .unwrap_or_else(|| slot_marker(slot).to_string())
                }
                (_, None) => rom.character(code).unwrap_or(' ').to_string(),
            };
            ShownCell { code, text, slot }
        };
        let rows = (0..geometry.rows)
            .map(|row| (0..geometry.columns).map(|column| cell(Position { row, column })).collect())
            .collect();
        Self {
            geometry,
            rows,
            glyphs,
            on: frame.on,
            cursor: geometry.position(frame.cursor, frame.shift),
            cursor_style: frame.cursor_style,
            backlight: screen.light(),
            has_colours: false,
            rom,
            tint,
        }
    }

    /// One padded line for each row.
    pub fn lines(&self) -> Vec<String> {
        self.rows.iter().map(|row| row.iter().map(|cell| cell.text.as_str()).collect()).collect()
    }

    fn dots(&self, cell: &ShownCell) -> Glyph {
        match cell.slot {
            Some(slot) => self.glyphs.iter().find(|glyph| glyph.slot == slot).map(|glyph| glyph.dots),
            None => self.rom.character(cell.code).and_then(font::pictured),
        }
        .unwrap_or_default()
    }

    /// The cursor's style at `position`: off everywhere but under it.
    fn cursor_at(&self, position: Position) -> CursorStyle {
        if self.on && self.cursor == Some(position) { self.cursor_style } else { CursorStyle::Off }
    }

    /// The colour that was chosen for a light that has any.
    fn chosen_colour(&self) -> Option<Colour> {
        if self.has_colours { self.backlight.colour } else { None }
    }

    fn colours(&self) -> Colours {
        let (lit, unlit): ([Rgb; 3], [Rgb; 3]) = match (self.chosen_colour(), self.tint) {
            // A coloured light gives dark dots on glass of its colour.
            (Some(Colour(light)), _) => {
                let share = |eighths: u16| light.map(|level| (u16::from(level) * eighths / 8) as u8);
                ([light, share(7), [10, 10, 14]], [[56, 58, 60], [50, 52, 54], [10, 10, 14]])
            }
            (None, Tint::Blue) => {
                ([[24, 64, 224], [20, 54, 200], [232, 242, 255]], [[10, 16, 52], [8, 13, 44], [70, 82, 128]])
            }
            (None, Tint::Green) => (
                [[156, 204, 32], [144, 191, 30], [22, 44, 14]],
                [[104, 118, 66], [97, 110, 61], [24, 34, 22]],
            ),
        };
        let percent = u32::from(self.backlight.percent());
        let mix = |n: usize| {
            std::array::from_fn(|channel| {
                ((u32::from(lit[n][channel]) * percent + u32::from(unlit[n][channel]) * (100 - percent))
                    / 100) as u8
            })
        };
        Colours { glass: mix(0), dark_dot: mix(1), lit_dot: mix(2) }
    }
}

fn slot_marker(slot: usize) -> char {
    ['⓪', '①', '②', '③', '④', '⑤', '⑥', '⑦'][slot]
}
