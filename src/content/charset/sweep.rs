//! Every assigned character of the Basic Multilingual Plane, between digits and between letters.

use unicode_normalization::UnicodeNormalization;
use unicode_properties::{
    GeneralCategory as Category, GeneralCategoryGroup as Group, UnicodeGeneralCategory,
};

use super::{Rom, Speller, frame};
use crate::content::screen::{Screen, UserGlyph};
use crate::content::text::clean;
use crate::hd44780::{Frame, Geometry, Glyph};

const GLASS: Geometry = Geometry::plain(40, 1);
/// Stands for a drawn glyph in what [`shown`] returns.
const DRAWN: char = '\u{fffc}';

/// What the module's codes read as.
fn shown(text: &str, rom: Rom, blank: &Screen) -> String {
    let mut screen = blank.clone();
    let cells = Speller::new(rom, blank).text(&clean(text), 40);
    screen.text.set_row(0, &cells);
    let codes = frame(&screen, rom, &Frame::cleared(&GLASS)).codes;
    codes
        .iter()
        .take(cells.len())
        .map(|&code| if code < 8 { DRAWN } else { rom.character(code).unwrap() })
        .collect()
}

/// Hands `check` each visible character, and what shows between `before` and `after` for it.
fn sweep(before: char, after: char, check: impl Fn(char, &str) -> bool) {
    let is_visible = |&c: &char| {
        let is_blank = ['\u{2800}', '\u{3164}', '\u{ffa0}', '\u{115f}', '\u{1160}'].contains(&c);
        let takes_no_room =
            matches!(c.general_category(), Category::NonspacingMark | Category::EnclosingMark);
        !is_blank && !takes_no_room && !matches!(c.general_category_group(), Group::Separator | Group::Other)
    };
    let mut full = Screen::new(GLASS);
    full.text.glyphs = std::array::from_fn(|_| Some(UserGlyph { dots: Glyph::default(), alias: None }));
    let mut wrong = Vec::new();
    for (screen, slots) in [(Screen::new(GLASS), "free"), (full, "full")] {
        for (name, rom) in Rom::NAMED {
            // The ideographs and syllables above this owe nothing to the ROM or the slots.
            let last = if rom == Rom::A00 { '\u{ffff}' } else { '\u{33ff}' };
            for c in ('\u{80}'..=last).filter(is_visible).step_by(crate::seeds::stride()) {
                let line = shown(&format!("{before}{c}{after}"), rom, &screen);
                let middle = line.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
                if !middle.is_some_and(|middle| !middle.trim().is_empty() && check(c, middle)) {
                    wrong.push(format!("{c} U+{:04X} is {line:?} on {name}, slots {slots}", u32::from(c)));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{} are wrong:\n{}", wrong.len(), wrong[..wrong.len().min(40)].join("\n"));
}

#[test]
fn between_digits_no_character_changes_the_number() {
    let is_digit = |c: char| c.is_ascii_digit();
    sweep('1', '2', |c, middle| match c.general_category() {
        Category::DecimalNumber => middle.len() == 1 && middle.starts_with(is_digit),
        _ if "．，﹒﹐٫٬".contains(c) => middle == "." || middle == ",",
        _ => {
            let has_digits = c.is_numeric() || c.nfkd().any(is_digit);
            let joins =
                middle.starts_with(is_digit) || middle.ends_with(is_digit) || [".", ","].contains(&middle);
            !joins && (has_digits || !middle.contains(is_digit))
        }
    });
}

#[test]
fn between_letters_a_letter_stays_a_letter_and_a_negation_stays_one() {
    sweep('q', 'x', |c, middle| {
        let is_letter =
            c.general_category_group() == Group::Letter && c.general_category() != Category::ModifierLetter;
        let is_negation = c.nfd().any(|part| part == '\u{338}');
        let is_honest = ["?".to_owned(), DRAWN.to_string(), c.to_string()].contains(&middle.to_owned());
        if is_honest {
            true
        } else if is_letter {
            middle.contains(char::is_alphabetic) && !middle.contains(['@', '=', '<', '>'])
        } else if is_negation {
            middle.starts_with('!')
        } else {
            middle != "=" || c.nfkd().eq(['=']) || c == '≡'
        }
    });
}
