//! Turns each grapheme into cells that this display can show.

use anyhow::Result;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

use super::substitute::transliteration;
use super::{Rom, Source, source};
use crate::error::{self, excerpt};
use crate::screen::{Cell, LINE_LIMIT, Screen};
use crate::text::{self, Piece};

const TAB_STOP: usize = 4;

pub struct Speller<'a> {
    pub rom: Rom,
    /// For the user's glyphs.
    pub screen: &'a Screen,
}

impl Speller<'_> {
    /// A line's cells, of which only about `limit` are wanted.
    pub fn pieces(&self, line: &[Piece], limit: usize) -> Vec<Cell> {
        let mut cells = Vec::new();
        for piece in line {
            match *piece {
                _ if cells.len() >= limit => break,
                Piece::Text(ref text) => self.append(text, limit, &mut cells),
                Piece::Slot(slot) => cells.push(Cell::Slot(slot)),
                Piece::Code(code) => {
                    cells.push(
                        self.screen
                            .geometry
                            .font
                            .slot(code)
                            .map_or(Cell::Code(code), |slot| Cell::Slot(slot as u8)),
                    );
                }
            }
        }
        cells
    }

    /// The cells of text that has been through [`text::clean`].
    pub fn text(&self, text: &str, limit: usize) -> Vec<Cell> {
        let mut cells = Vec::new();
        self.append(text, limit, &mut cells);
        cells
    }

    fn append(&self, text: &str, limit: usize, cells: &mut Vec<Cell>) {
        // Some graphemes take no cell, and this runs under the lock.
        for grapheme in text.graphemes(true).take(limit.max(LINE_LIMIT)) {
            if cells.len() >= limit {
                break;
            }
            self.grapheme(grapheme, cells);
        }
    }

    fn grapheme(&self, grapheme: &str, cells: &mut Vec<Cell>) {
        let mut characters = grapheme.chars();
        let Some(base) = characters.next() else { return };
        match self.screen.slot_for(grapheme) {
            // A cell holds one character, so a longer alias is remembered by its slot.
            Some(slot) if !characters.as_str().is_empty() => return cells.push(Cell::Slot(slot as u8)),
            _ if base == '\t' => cells.resize((cells.len() / TAB_STOP + 1) * TAB_STOP, Cell::BLANK),
            _ => self.character(base, cells),
        }
        // Of the rest, only a kana's voicing mark has a cell; other marks and emoji modifiers are dropped.
        cells.extend(characters.find_map(|mark| self.voicing_mark(mark)));
    }

    fn character(&self, c: char, cells: &mut Vec<Cell>) {
        if self.screen.slot_for(c.encode_utf8(&mut [0; 4])).is_some() {
            return cells.push(Cell::Char(c));
        }
        if let Some(kana) = self.half_width_kana(c) {
            return cells.push(Cell::Char(kana));
        }
        if !matches!(source(c, self.rom), Source::Missing) {
            return cells.push(Cell::Char(c));
        }
        if is_combining_mark(c) || c == '\u{200d}' {
            return;
        }
        let parts: Vec<char> = c.nfkd().collect();
        match transliteration(c) {
            _ if parts != [c] && parts.iter().all(|&part| self.has_cell_or_is_mark(part)) => {
                for part in parts {
                    match self.voicing_mark(part) {
                        Some(mark) => cells.push(mark),
                        None => self.character(part, cells),
                    }
                }
            }
            Some(ascii) => cells.extend(ascii.chars().filter(|c| !c.is_control()).map(Cell::Char)),
            None => cells.push(Cell::Char('?')),
        }
    }

    fn has_cell_or_is_mark(&self, c: char) -> bool {
        is_combining_mark(c)
            || self.half_width_kana(c).is_some()
            || !matches!(source(c, self.rom), Source::Missing)
    }

    /// The ROM's own katakana for a full-width kana of either script.
    fn half_width_kana(&self, c: char) -> Option<char> {
        let katakana = match c {
            'ぁ'..='ゖ' => char::from_u32(u32::from(c) + 0x60)?,
            '、'..='ー' => c,
            _ => return None,
        };
        self.rom.character(self.rom.code(katakana)?)
    }

    fn voicing_mark(&self, mark: char) -> Option<Cell> {
        let half_width = match mark {
            '\u{3099}' | 'ﾞ' => 'ﾞ',
            '\u{309a}' | 'ﾟ' => 'ﾟ',
            _ => return None,
        };
        self.rom.code(half_width).map(|_| Cell::Char(half_width))
    }
}

/// `text` as the one grapheme that a user's glyph stands for.
pub fn alias(text: &str) -> Result<String> {
    let grapheme = text::clean(text);
    if grapheme.graphemes(true).count() == 1 && grapheme.len() <= 64 && !grapheme.trim().is_empty() {
        return Ok(grapheme);
    }
    let cause = format!("--as needs one visible character, not {:?}", excerpt(text));
    Err(error::usage(cause, "name the character that should show this glyph, as in `--as ♥`"))
}
