//! Glyph patterns as people have them: numbers, art, or lists of rows anywhere in a program.

mod comments;
mod lists;
mod rows;

use std::collections::HashSet;

use anyhow::Result;

use self::lists::{SEPARATORS, WordList};
use crate::error::{self, excerpt};
use crate::hd44780::{Font, Glyph};

/// Which of a file's glyphs are wanted.
#[derive(Clone, Copy, Default)]
pub struct Choice<'a> {
    pub name: Option<&'a str>,
    pub all: bool,
}

#[derive(Default)]
pub struct Chosen {
    /// At least one, in the file's order.
    pub glyphs: Vec<Glyph>,
    /// What was left out or changed.
    pub warnings: Vec<String>,
}

/// One glyph's rows, not yet checked.
struct FoundGlyph {
    /// Its own name; or its table's and its index; or its number in the file, from 0.
    name: String,
    table: Option<(usize, Option<String>)>,
    words: Vec<String>,
}

pub fn read(source: &str, font: Font, choice: Choice) -> Result<Chosen> {
    let code = comments::without_comments(source);
    let mut chosen = Chosen::default();
    let mut found = candidates(&code, font, &mut chosen.warnings);
    // An empty file has no names to offer, and gets its own error below.
    let is_empty = found.iter().all(|each| each.words.is_empty());
    if let Some(name) = choice.name.filter(|_| !is_empty) {
        let known = names(&found);
        found.retain(|each| {
            each.name == name || matches!(&each.table, Some((_, Some(table))) if table == name)
        });
        if found.is_empty() {
            return Err(error::usage(
                format!("there is no glyph named `{}`", excerpt(name)),
                format!("use one of: {known}"),
            ));
        }
        chosen.warnings.clear();
    }
    if found.len() > 1 && !choice.all {
        let (count, known) = (found.len(), names(&found));
        let cure = "choose one with --name, or take them all with --all";
        if found[0].table.is_none() || found.iter().any(|each| each.table != found[0].table) {
            return Err(error::usage(format!("the pattern holds more than one array: {known}"), cure));
        }
        chosen.warnings.push(format!("only the first of {count} glyphs was taken: {known}\nhelp: {cure}"));
        found.truncate(1);
    }
    for each in &found {
        let words: Vec<&str> = each.words.iter().map(String::as_str).collect();
        let (glyph, upper_bits) = rows::read(&words, font).map_err(|fault| match found.len() {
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

/// Never empty: text that holds no glyph is one candidate, whose fault is then named.
fn candidates(code: &str, font: Font, warnings: &mut Vec<String>) -> Vec<FoundGlyph> {
    let mut lists: Vec<WordList> =
        lists::lists(code).into_iter().filter(is_of_rows).flat_map(|list| glyphs_of(list, font)).collect();
    let has_height = |list: &WordList| rows::heights(font).contains(&list.words.len());
    if lists.iter().any(|list| has_height(list) && !list.is_arguments) {
        // A table's odd entry stays, since leaving it out would move the others to wrong slots.
        let tables: HashSet<usize> = lists
            .iter()
            .filter(|list| has_height(list))
            .filter_map(|list| list.table.as_ref().map(|table| table.0))
            .collect();
        let is_wanted = |list: &WordList| {
            !list.is_arguments
                && (has_height(list) || list.table.as_ref().is_some_and(|table| tables.contains(&table.0)))
        };
        let is_near_miss = |list: &&WordList| {
            !is_wanted(list)
                && !list.is_arguments
                && (list.words.len() >= 4 || list.declared_length == Some(8))
        };
        warnings.extend(lists.iter().filter(is_near_miss).take(3).map(|list| {
            let name =
                list.name.as_deref().map_or("a list".to_owned(), |name| format!("`{}`", excerpt(name)));
            let plural = if list.words.len() == 1 { "" } else { "s" };
            format!("{name} has {} row{plural}, so it was not taken for a glyph", list.words.len())
        }));
        lists.retain(is_wanted);
    } else if let Some(best) = lists
        .into_iter()
        .filter(|list| list.words.len() >= 3)
        .max_by_key(|list| (has_height(list), list.words.len()))
    {
        lists = vec![best];
    } else {
        lists = plain_lists(code, font);
    }
    name_each(lists)
}

/// Leaves out lists of other things, such as texts, notes or a display's pins.
fn is_of_rows(list: &WordList) -> bool {
    let name = list.name.as_deref().unwrap_or_default().to_lowercase();
    let is_pins = (name.ends_with("pins") || name.starts_with("pins"))
        && !list.words.iter().any(|word| rows::is_written_as_dots(word));
    let is_too_large = |word: &str| {
        word.len() <= 4 && word.parse::<u16>().is_ok_and(|number| number > 255) && word.contains(|c| c > '1')
    };
    let count = list.words.iter().filter(|word| rows::is_row(word) && !is_too_large(word)).count();
    !is_pins && (count * 2 > list.words.len() || list.words.is_empty() && list.declared_length.is_some())
}

/// Pads a short C array as C does, and parts a flat table into its glyphs.
fn glyphs_of(mut list: WordList, font: Font) -> Vec<WordList> {
    if let Some(length) = list.declared_length.filter(|length| rows::heights(font).contains(length)) {
        // `buffer[8] = {0}` is how any array is cleared.
        let is_a_picture = list.words.len() >= 3
            || list.table.is_some()
            || list.words.iter().any(|word| rows::is_written_as_dots(word));
        if is_a_picture && list.words.len() < length - 1 {
            list.words.resize(length, "0".to_owned());
        }
    }
    let is_flat_table =
        list.words.len() > 8 && list.words.len() % 8 == 0 && list.table.is_none() && !list.is_arguments;
    if !is_flat_table {
        return vec![list];
    }
    let table = Some((usize::MAX, list.name));
    list.words
        .chunks(8)
        .map(|words| WordList { words: words.to_vec(), table: table.clone(), ..WordList::default() })
        .collect()
}

/// Text without brackets: one glyph, or several with blank lines between them.
fn plain_lists(code: &str, font: Font) -> Vec<WordList> {
    let words = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| c.is_whitespace() || SEPARATORS.contains(c));
        words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
    };
    let blocks: Vec<Vec<String>> = code.split("\n\n").map(words).filter(|block| !block.is_empty()).collect();
    if blocks.len() > 1 && blocks.iter().all(|block| rows::heights(font).contains(&block.len())) {
        return blocks
            .into_iter()
            .map(|words| WordList { words, table: Some((0, None)), ..WordList::default() })
            .collect();
    }
    vec![WordList { words: words(code), ..WordList::default() }]
}

fn name_each(lists: Vec<WordList>) -> Vec<FoundGlyph> {
    let mut candidates: Vec<FoundGlyph> = Vec::new();
    let mut index = 0;
    for WordList { words, name, table, .. } in lists {
        index = if candidates.last().is_some_and(|last| last.table == table) { index + 1 } else { 0 };
        let name = name.unwrap_or_else(|| match &table {
            Some((_, Some(table))) => format!("{table}[{index}]"),
            _ => candidates.len().to_string(),
        });
        candidates.push(FoundGlyph { name, table, words });
    }
    candidates
}
