//! lcdctl's own 5x8 font.

mod sheet;

use unicode_normalization::UnicodeNormalization;

use self::sheet::NamedDots;
use super::substitute::twin;
use crate::error::{excerpt, suggest, usage};
use crate::hd44780::Glyph;

const DRAWN: [&str; 6] = [
    include_str!("ascii.txt"),
    include_str!("accents.txt"),
    include_str!("latin.txt"),
    include_str!("greek.txt"),
    include_str!("cyrillic.txt"),
    include_str!("symbols.txt"),
];
const ROM_ONLY: &str = include_str!("rom-only.txt");

/// The icons' names and characters. Unicode has no half-full batteries, so those take the codes that icon
/// fonts use.
#[rustfmt::skip]
pub const ICONS: &[(&str, char)] = &[
    ("heart", '♥'), ("heart-outline", '♡'), ("bell", '🔔'), ("thermometer", '🌡'), ("drop", '💧'),
    ("degree", '°'), ("play", '▶'), ("pause", '⏸'), ("stop", '⏹'), ("next", '⏭'), ("previous", '⏮'),
    ("note", '♪'), ("check", '✓'), ("cross", '✗'), ("up", '↑'), ("down", '↓'), ("left", '←'),
    ("right", '→'), ("smile", '☺'), ("frown", '☹'), ("star", '★'), ("home", '⌂'), ("bolt", '⚡'),
    ("warning", '⚠'), ("lock", '🔒'), ("block", '█'), ("wifi", '🛜'), ("signal", '📶'), ("clock", '🕒'),
    ("unlock", '🔓'), ("speaker", '🔈'), ("mail", '✉'), ("sun", '☀'), ("plug", '🔌'), ("battery-0", '🪫'),
    ("battery-25", '\u{f243}'), ("battery-50", '\u{f242}'), ("battery-75", '\u{f241}'), ("battery-100", '🔋'),
    ("cloud", '☁'), ("sun-cloud", '⛅'), ("rain", '🌧'), ("storm", '⛈'), ("snow", '❄'), ("fog", '🌫'),
    ("wind", '💨'), ("moon", '🌙'), ("umbrella", '☔'), ("forward", '⏩'), ("rewind", '⏪'), ("eject", '⏏'),
    ("repeat", '🔁'), ("shuffle", '🔀'), ("mute", '🔇'),
];

fn named(name: &str) -> Option<Glyph> {
    static GLYPHS: [NamedDots; sheet::count(&DRAWN)] = sheet::parse(&DRAWN);
    sheet::find(&GLYPHS, name)
}

fn whole(c: char) -> Option<Glyph> {
    named(twin(c).encode_utf8(&mut [0; 4]))
}

/// The glyph that lcdctl would put in a slot for `c`.
pub fn drawn(c: char) -> Option<Glyph> {
    whole(c).or_else(|| composed(c))
}

fn composed(c: char) -> Option<Glyph> {
    let [base, mark] = *c.nfd().collect::<Vec<char>>() else { return None };
    let mark = named(&format!("+{:X}", u32::from(mark)))?;
    let is_above = mark.0[0] != 0;
    let letter = if is_above {
        named(&format!("{}-", twin(base))).or_else(|| whole(base).filter(|letter| letter.0[..2] == [0, 0]))?
    } else {
        whole(base)?
    };
    Some(Glyph(std::array::from_fn(|y| letter.0[y] | mark.0[y])))
}

/// Dots for a character that is in a ROM. They resemble the ROM's, and are not a copy of them.
pub fn pictured(c: char) -> Option<Glyph> {
    static GLYPHS: [NamedDots; sheet::count(&[ROM_ONLY])] = sheet::parse(&[ROM_ONLY]);
    drawn(c).or_else(|| sheet::find(&GLYPHS, c.encode_utf8(&mut [0; 4])))
}

/// Every icon's name and dots.
pub fn icons() -> Vec<(&'static str, Glyph)> {
    ICONS.iter().filter_map(|&(name, c)| Some((name, drawn(c)?))).collect()
}

/// The character of the icon called `name`.
pub fn icon(name: &str) -> anyhow::Result<char> {
    if let Some(&(_, c)) = ICONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
        return Ok(c);
    }
    Err(usage(format!("there is no icon `{}`", excerpt(name)), suggest(name, &icon_names())))
}

/// The names of all icons.
pub fn icon_names() -> Vec<&'static str> {
    ICONS.iter().map(|&(name, _)| name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_strip_is_eight_rows_of_five_dots_under_each_name() {
        for sheet in DRAWN.into_iter().chain([ROM_ONLY]) {
            for strip in sheet.split("\n\n").skip(1) {
                let lines: Vec<Vec<&str>> =
                    strip.lines().map(|line| line.split_whitespace().collect()).collect();
                assert_eq!(lines.len(), 9, "{strip}");
                for row in &lines[1..] {
                    assert_eq!(row.len(), lines[0].len(), "{strip}");
                    assert!(
                        row.iter().all(|dots| dots.len() == 5 && dots.chars().all(|dot| "#.".contains(dot))),
                        "{strip}"
                    );
                }
            }
        }
    }

    #[test]
    fn every_named_character_has_dots() {
        assert_eq!(icons().len(), ICONS.len());
    }
}
