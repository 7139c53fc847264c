//! Screen to frame: a code for every cell, and the sharing of the glyph slots.

use super::substitute::{one_cell, slot_priority, twin};
use super::{Rom, font};
use crate::content::screen::{Cell, Screen};
use crate::hd44780::{BLANK, Font, Frame, Geometry, Glyph, LoadedGlyph, MAX_SLOTS, Place, Position};

/// Where a character's dots come from, when the user has no glyph for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DotSource {
    Rom(u8),
    /// They come from lcdctl's font, under this character. Characters that look the same share it.
    Drawn(char, Glyph),
    Missing,
}

/// Finds the dots for `c` on a display with this ROM.
pub fn source(c: char, rom: Rom) -> DotSource {
    match rom.code(c).or_else(|| rom.code(twin(c))) {
        Some(code) => DotSource::Rom(code),
        None => font::drawn(twin(c)).map_or(DotSource::Missing, |glyph| DotSource::Drawn(twin(c), glyph)),
    }
}

/// What a cell needs from the controller.
#[derive(Clone, Copy)]
enum Need {
    Code(u8),
    UserSlot(usize),
    AnySlot { glyph: LoadedGlyph, character: char },
    Missing(char),
}

/// The frame that shows `screen`. A character keeps its slot in `before`, unless another needs one more.
pub fn frame(screen: &Screen, rom: Rom, before: &Frame) -> Frame {
    let geometry = screen.geometry();
    let font = geometry.font;
    let (cells, (on, cursor_style, shift)) = (screen.shown(), screen.modes());
    let mut needs = Vec::with_capacity(cells.len());
    // Most of a screen is runs of blanks.
    for run in cells.chunk_by(|first, second| first == second) {
        needs.resize(needs.len() + run.len(), need(run[0], screen, rom));
    }

    let mut slots: [Option<LoadedGlyph>; MAX_SLOTS] = [None; MAX_SLOTS];
    for (slot, glyph) in slots.iter_mut().zip(&screen.text.glyphs).take(font.slots()) {
        *slot = (glyph.as_ref()).map(|glyph| LoadedGlyph {
            dots: glyph.dots,
            stands_for: glyph.alias.as_ref().and_then(|alias| alias.parse().ok()),
        });
    }
    // Most screens need only the ROM.
    if needs.iter().any(|need| !matches!(need, Need::Code(_))) {
        let on_glass = geometry.positions().map(|position| needs[geometry.place(position, shift)]);
        share_out(&mut slots[..font.slots()], on_glass, before);
    }

    let stand_in = |c: char, place: Place| {
        rom.code(one_cell(c, digits_beside(place, &cells, geometry, shift))).unwrap_or(b'?')
    };
    let code = |(place, need): (Place, &Need)| match *need {
        Need::Code(code) => code,
        Need::UserSlot(slot) => font.code(slot),
        Need::AnySlot { glyph, character } => {
            let slot = slots.iter().position(|&slot| slot == Some(glyph));
            slot.map_or_else(|| stand_in(character, place), |slot| font.code(slot))
        }
        Need::Missing(c) => stand_in(c, place),
    };
    let codes = needs.iter().enumerate().map(code).collect();
    Frame { codes, slots, on, cursor: screen.text.cursor, cursor_style, shift }
}

/// Whether the cells to the left and the right of `place` on the glass hold digits.
fn digits_beside(place: Place, cells: &[Cell], geometry: Geometry, shift: usize) -> [bool; 2] {
    let Some(position) = geometry.position(place, shift) else { return [false; 2] };
    [position.column.wrapping_sub(1), position.column + 1].map(|column| {
        column < geometry.columns && cells[geometry.place(Position { column, ..position }, shift)].is_digit()
    })
}

fn need(cell: Cell, screen: &Screen, rom: Rom) -> Need {
    let font = screen.geometry().font;
    let c = match cell {
        Cell::Code(code) => return Need::Code(code),
        Cell::Slot(slot) if usize::from(slot) < font.slots() => return Need::UserSlot(slot.into()),
        Cell::Slot(_) => return Need::Code(BLANK),
        Cell::Char(c) => c,
    };
    if let Some(slot) = screen.text.slot_for(c.encode_utf8(&mut [0; 4])) {
        return Need::UserSlot(slot);
    }
    match source(c, rom) {
        DotSource::Rom(code) => Need::Code(code),
        DotSource::Drawn(drawn, dots) => {
            let glyph = LoadedGlyph { dots: stretched(drawn, dots, font), stands_for: Some(drawn) };
            Need::AnySlot { glyph, character: c }
        }
        DotSource::Missing => Need::Missing(c),
    }
}

/// The dots for a tall cell. Blocks are drawn down to its last row, as the ROM's solid block is.
fn stretched(c: char, mut dots: Glyph, font: Font) -> Glyph {
    if ('▀'..='▟').contains(&c) {
        let foot = dots.0[7];
        dots.0[8..font.height()].fill(foot);
    }
    dots
}

/// Gives the `slots` that the user has not filled to the cells that need them.
fn share_out(slots: &mut [Option<LoadedGlyph>], needs: impl Iterator<Item = Need>, before: &Frame) {
    let mut wanted: Vec<LoadedGlyph> = Vec::new();
    for need in needs {
        match need {
            // A slot that is printed before it is defined is reserved, so that it shows a blank and not some
            // other letter.
            Need::UserSlot(slot) => {
                slots[slot].get_or_insert(LoadedGlyph { dots: Glyph::default(), stands_for: None });
            }
            Need::AnySlot { glyph, .. } if !wanted.contains(&glyph) => wanted.push(glyph),
            _ => {}
        }
    }
    allocate(slots, wanted, before);
}

/// Fills the free `slots` with `wanted`, as far as they go.
fn allocate(slots: &mut [Option<LoadedGlyph>], mut wanted: Vec<LoadedGlyph>, before: &Frame) {
    let free = slots.iter().filter(|slot| slot.is_none()).count();
    if wanted.len() > free {
        // Among characters of equal priority, one that has a slot already keeps it.
        wanted.sort_by_cached_key(|&glyph| {
            (glyph.stands_for.map(slot_priority), !before.slots.contains(&Some(glyph)))
        });
        wanted.truncate(free);
    }
    for (slot, old) in slots.iter_mut().zip(before.slots).filter(|(slot, _)| slot.is_none()) {
        *slot = wanted.iter().position(|&glyph| Some(glyph) == old).map(|index| wanted.remove(index));
    }
    // Slots are given out from the top, since users count up from 0. Idle ones come first, since they can be
    // loaded unseen.
    let mut free: Vec<usize> = (0..slots.len()).rev().filter(|&slot| slots[slot].is_none()).collect();
    free.sort_by_key(|&slot| before.slots[slot].is_some());
    for (slot, glyph) in free.into_iter().zip(wanted) {
        slots[slot] = Some(glyph);
    }
}
