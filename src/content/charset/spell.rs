//! Turns each grapheme into cells that this display can show.

use anyhow::Result;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;

use super::line::SpeltLine;
use super::transliterate::{NEGATION, is_han, is_kana, is_pictograph, transliteration};
use super::{DotSource, Rom, source};
use crate::content::screen::{Cell, LINE_LIMIT, Screen, cut};
use crate::content::text::{self, Piece};
use crate::error::{self, excerpt};

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋";
/// Other scripts' forms of a number's own punctuation, which may stay a part of it.
const NUMBER_SIGNS: &str = "．，﹒﹐٫٬−";
const UNKNOWN: Cell = Cell::Char('?');

/// The means to turn text into cells for one display.
#[derive(Clone, Copy)]
pub struct Speller<'a> {
    rom: Rom,
    /// The screen, for the glyphs that the user has defined.
    screen: &'a Screen,
    /// The line has kana, so its Chinese characters are not to be read as Mandarin.
    is_japanese: bool,
}

impl<'a> Speller<'a> {
    /// A speller for a display with this ROM and this screen's glyphs.
    pub fn new(rom: Rom, screen: &'a Screen) -> Self {
        Self { rom, screen, is_japanese: false }
    }

    /// This speller, having seen `text`, which is another part of the line that it will spell.
    pub fn with_context(self, text: &str) -> Self {
        let has_kana = || !text.is_ascii() && text.chars().take(LINE_LIMIT).any(is_kana);
        Self { is_japanese: self.is_japanese || has_kana(), ..self }
    }

    /// A line's cells, of which only about `limit` are wanted. A mark stands for the rest.
    pub fn pieces(self, pieces: &[Piece], limit: usize) -> Vec<Cell> {
        let speller = pieces.iter().fold(self, |speller, piece| match piece {
            Piece::Text(text) => speller.with_context(text),
            _ => speller,
        });
        let mut line = SpeltLine::default();
        for piece in pieces {
            if line.cells.len() >= limit {
                break;
            }
            match *piece {
                Piece::Text(ref text) => speller.append(text, limit, &mut line),
                Piece::Slot(slot) => line.push(Cell::Slot(slot)),
                Piece::Code(code) => {
                    let slot = self.screen.geometry().font.slot(code);
                    line.push(slot.map_or(Cell::Code(code), |slot| Cell::Slot(slot as u8)));
                }
            }
        }
        line.cells
    }

    /// Spells `piece` onto the end of `cells`, whose last digits it must not run into.
    pub fn after(self, cells: &mut Vec<Cell>, piece: &Piece) {
        let spelt = self.pieces(std::slice::from_ref(piece), LINE_LIMIT);
        let starts_with_a_stand_in = matches!(piece, Piece::Text(text) if !text.starts_with(|c: char| c.is_ascii() || self.has_dots(c)));
        if starts_with_a_stand_in
            && [cells.last(), spelt.first()].iter().all(|cell| cell.is_some_and(|cell| cell.is_digit()))
        {
            cells.push(Cell::BLANK);
        }
        cells.extend(spelt);
    }

    /// The cells of text that has been through [`text::clean`].
    pub fn text(self, text: &str, limit: usize) -> Vec<Cell> {
        let mut line = SpeltLine::default();
        self.with_context(text).append(text, limit, &mut line);
        line.cells
    }

    fn append(&self, text: &str, limit: usize, line: &mut SpeltLine) {
        let has_aliases = self.screen.text.glyphs.iter().flatten().any(|glyph| glyph.alias.is_some());
        if !has_aliases && text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            for c in text.chars().take(limit) {
                line.push(Cell::Char(c));
            }
            if text.len() > limit {
                line.push(cut::MARK);
            }
            return;
        }
        let mut done = 0;
        // The graphemes are limited too, since some take no cell and this runs under the lock.
        for (start, grapheme) in text.grapheme_indices(true).take(limit.max(LINE_LIMIT)) {
            if line.cells.len() >= limit {
                return line.push(cut::MARK);
            }
            if start >= done {
                done = start + self.raised_or_lowered(&text[start..], line);
                if done == start {
                    self.grapheme(grapheme, line);
                }
            }
        }
    }

    /// Spells an exponent or an index at the start of `text` as a whole. Returns its length in bytes.
    fn raised_or_lowered(&self, text: &str, line: &mut SpeltLine) -> usize {
        for (members, prefix) in [(SUPERSCRIPTS, "^"), (SUBSCRIPTS, "")] {
            let run = &text[..text.len() - text.trim_start_matches(|c| members.contains(c)).len()];
            if run.is_empty() {
                continue;
            }
            if run.chars().all(|c| self.has_dots(c)) {
                for c in run.chars() {
                    line.push(Cell::Char(c));
                }
            } else {
                let plain = run.nfkd().map(|c| if c == '−' { '-' } else { c });
                let cells: Vec<Cell> = prefix.chars().chain(plain).map(Cell::Char).collect();
                if prefix.is_empty() { line.index(&cells) } else { line.stand_in(&cells) }
            }
            return run.len();
        }
        0
    }

    fn grapheme(&self, grapheme: &str, line: &mut SpeltLine) {
        let mut characters = grapheme.chars();
        let Some(base) = characters.next() else { return };
        match self.screen.text.slot_for(grapheme) {
            // A cell holds one character, so a longer alias is remembered by its slot.
            Some(slot) if !characters.as_str().is_empty() => return line.push(Cell::Slot(slot as u8)),
            _ if base == '\t' => return line.tab(),
            _ if !base.is_alphanumeric() && characters.as_str().contains(NEGATION) => {
                line.push(Cell::Char('!'))
            }
            _ => {}
        }
        self.character(base, line);
        // An emoji is one picture, however many parts it has. In other clusters every letter counts.
        if !is_pictograph(base) {
            for c in characters.filter(|&c| !is_pictograph(c)).take(LINE_LIMIT) {
                let length = line.cells.len();
                self.character(c, line);
                let was_dropped = line.cells.len() == length && !is_accent(c);
                if was_dropped && base.is_ascii() {
                    line.push(UNKNOWN);
                }
            }
        }
    }

    fn character(&self, c: char, line: &mut SpeltLine) {
        if let Some(cell) = self.own_cell(c) {
            return line.push(cell);
        }
        let cells = self.stand_in(c);
        let category = c.general_category();
        let stays_in_its_number = NUMBER_SIGNS.contains(c)
            || matches!(category, GeneralCategory::DecimalNumber | GeneralCategory::DashPunctuation);
        if stays_in_its_number {
            for cell in cells {
                line.push(cell);
            }
        } else if !cells.is_empty() {
            line.stand_in(&cells);
        }
    }

    fn has_dots(&self, c: char) -> bool {
        self.screen.text.slot_for(c.encode_utf8(&mut [0; 4])).is_some()
            || source(c, self.rom) != DotSource::Missing
    }

    /// The cell that shows `c` as itself, if this display has one.
    fn own_cell(&self, c: char) -> Option<Cell> {
        let is_user_defined = self.screen.text.slot_for(c.encode_utf8(&mut [0; 4])).is_some();
        let kana = if is_user_defined { None } else { self.half_width_kana(c).map(Cell::Char) };
        kana.or_else(|| self.voicing_mark(c)).or_else(|| self.has_dots(c).then_some(Cell::Char(c)))
    }

    /// The cells that stand in for a character that has no dots. Only a combining mark may get none.
    fn stand_in(&self, c: char) -> Vec<Cell> {
        let ascii = |text: String| text.chars().map(Cell::Char).collect();
        if is_accent(c) {
            return Vec::new();
        }
        if is_combining_mark(c) {
            // Such a mark may be a vowel sign of an Indian script.
            let sound = transliteration(c).filter(|text| text.chars().all(|c| c.is_ascii_alphabetic()));
            let takes_room = c.general_category() == GeneralCategory::SpacingMark;
            return sound.map_or_else(|| Vec::from_iter(takes_room.then_some(UNKNOWN)), ascii);
        }
        if self.is_japanese && is_han(c) {
            return vec![UNKNOWN];
        }
        if let [base, NEGATION] = *c.nfd().collect::<Vec<char>>() {
            let positive = self.own_cell(base).map_or_else(|| self.stand_in(base), |cell| vec![cell]);
            return [vec![Cell::Char('!')], positive].concat();
        }
        self.by_parts(c).or_else(|| transliteration(c).map(ascii)).unwrap_or_else(|| vec![UNKNOWN])
    }

    /// Spells a character by its parts, as `ﬁ` by `fi` and `℃` by `°C`, if each can be shown. A lone accent
    /// is left out of this, since its parts are a blank and a mark.
    fn by_parts(&self, c: char) -> Option<Vec<Cell>> {
        let parts = c.nfkd().filter(|&part| !is_accent(part) || self.voicing_mark(part).is_some());
        let cells: Vec<Cell> = parts.map(|part| self.own_cell(part)).collect::<Option<_>>()?;
        (cells.first().is_some_and(|&first| first != Cell::BLANK)).then_some(cells)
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

/// Whether `c` is a mark or joiner that only adorns its letter, and can be left out.
fn is_accent(c: char) -> bool {
    matches!(c,
        '\u{300}'..='\u{36f}' | '\u{483}'..='\u{489}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}' | '\u{200d}'
        | '\u{20d0}'..='\u{20ff}' | '\u{3099}' | '\u{309a}' | '\u{fe20}'..='\u{fe2f}')
}

/// Checks that `text` is one grapheme, which a user's glyph can stand for, and returns it clean.
pub fn alias(text: &str) -> Result<String> {
    let grapheme = text::clean(text);
    if grapheme.graphemes(true).count() == 1 && grapheme.len() <= 64 && !grapheme.trim().is_empty() {
        return Ok(grapheme);
    }
    let cause = format!("--as needs one visible character, not {:?}", excerpt(text));
    Err(error::usage(cause, "name the character that should show this glyph, as in `--as ♥`"))
}
