//! Glyphs as people have them: numbers, art, or lists of rows anywhere in a program.

mod candidates;
mod lists;
mod literals;
mod rows;
mod tokens;

use anyhow::Result;

use self::candidates::FoundGlyph;
use self::tokens::Language;
use crate::error::{self, excerpt};
use crate::hd44780::{Font, Glyph};

/// Which of a file's glyphs are wanted.
#[derive(Clone, Copy, Default)]
pub struct WantedGlyphs<'a> {
    pub name: Option<&'a str>,
    pub all: bool,
}

/// The glyphs that were wanted.
#[derive(Default)]
pub struct Chosen {
    /// At least one, in the file's order.
    pub glyphs: Vec<Glyph>,
    /// What was left out or changed.
    pub warnings: Vec<String>,
}

/// Reads the wanted glyphs from `source`. `extension` is its file's, or empty.
pub fn read(source: &str, extension: &str, font: Font, wanted: WantedGlyphs) -> Result<Chosen> {
    let mut chosen = Chosen::default();
    let mut found = candidates::find(source, Language::of(extension, source), font, &mut chosen.warnings);
    // An empty file has no names to offer, and gets its own error below.
    let is_empty = found.iter().all(|each| each.words.is_empty());
    let wanted_name = if is_empty { None } else { wanted.name };
    if let Some(name) = wanted_name {
        let known = names(&found);
        found.retain(|each| {
            each.name == name || each.table.as_ref().is_some_and(|table| table.name.as_deref() == Some(name))
        });
        if found.is_empty() {
            let cause = format!("there is no glyph named `{}`", excerpt(name));
            return Err(error::usage(cause, format!("use one of: {known}")));
        }
        chosen.warnings.clear();
    }
    if found.len() > 1 && !wanted.all {
        let count = found.len();
        let known = names(&found);
        let cure = "choose one with --name, or take them all with --all";
        if found[0].table.is_none() || found.iter().any(|each| each.table != found[0].table) {
            return Err(error::usage(format!("the pattern holds more than one array: {known}"), cure));
        }
        chosen.warnings.push(format!("only the first of {count} glyphs was taken: {known}\nhelp: {cure}"));
        found.truncate(1);
    }
    let slots: Vec<u8> = found.iter().filter_map(|each| each.slot).collect();
    if !slots.is_sorted() {
        let slots: Vec<String> = slots.iter().take(8).map(u8::to_string).collect();
        chosen.warnings.push(format!(
            "the glyphs are taken in the file's order, while the file itself puts them in slots {}\n\
             help: to keep those slots, take each glyph with --name",
            slots.join(", ")
        ));
    }
    for each in &found {
        let words: Vec<&str> = each.words.iter().map(String::as_str).collect();
        let (glyph, upper_bits) =
            rows::read(&words, each.has_octals, font).map_err(|fault| match found.len() {
                1 => fault,
                _ => error::usage(
                    format!("in `{}`, {fault}", excerpt(&each.name)),
                    error::cure(&fault).unwrap_or_default(),
                ),
            })?;
        let warning =
            format!("every row has the bits {upper_bits:#04x} above its five dots, and they were left out");
        if upper_bits != 0 && !chosen.warnings.contains(&warning) {
            chosen.warnings.push(warning);
        }
        chosen.glyphs.push(glyph);
    }
    Ok(chosen)
}

fn names(candidates: &[FoundGlyph]) -> String {
    const SHOWN: usize = 12;
    let names: Vec<String> =
        candidates.iter().take(SHOWN).map(|each| format!("`{}`", excerpt(&each.name))).collect();
    names.join(", ") + if candidates.len() > SHOWN { " and more" } else { "" }
}
