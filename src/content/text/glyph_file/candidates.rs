//! Which of a file's lists are glyphs, and what each is called.

use std::collections::{HashMap, HashSet};

use super::lists::{self, GlyphTable, WordList};
use super::rows;
use super::tokens::{self, Language, Token};
use crate::error::excerpt;
use crate::hd44780::Font;

/// One glyph's rows, not yet checked.
pub struct FoundGlyph {
    /// Its own name; or its table's and its index; or its number in the file, from 0.
    pub name: String,
    /// The slot that the file itself puts it in.
    pub slot: Option<u8>,
    pub table: Option<GlyphTable>,
    pub words: Vec<String>,
    /// A number with a leading zero is octal, as in C and YAML.
    pub has_octals: bool,
}

/// The glyphs in `source`. There is at least one: text that holds none is a candidate whose fault is then named.
pub fn find(source: &str, language: Language, font: Font, warnings: &mut Vec<String>) -> Vec<FoundGlyph> {
    let tokens = tokens::split(source, language);
    let all = lists::lists(&tokens);
    let slots = slots_in_calls(&all);
    let mut lists: Vec<WordList> =
        all.into_iter().filter(is_of_rows).flat_map(|list| glyphs_of(list, font)).collect();
    let has_height = |list: &WordList| rows::heights(font).contains(&list.words.len());
    if lists.iter().any(|list| has_height(list) && !list.is_arguments) {
        // A table's odd entry stays, since leaving it out would move the others to wrong slots.
        let table_id = |list: &WordList| list.table.as_ref().map(|table| table.id);
        let tables: HashSet<usize> =
            lists.iter().filter(|list| has_height(list)).filter_map(table_id).collect();
        let is_wanted =
            |list: &WordList| has_height(list) || table_id(list).is_some_and(|id| tables.contains(&id));
        lists.retain(|list| !list.is_arguments);
        let is_near_miss =
            |list: &&WordList| !is_wanted(list) && (list.words.len() >= 4 || list.declared_length == Some(8));
        warnings.extend(lists.iter().filter(is_near_miss).take(3).map(|list| {
            let name =
                list.name.as_deref().map_or("a list".to_owned(), |name| format!("`{}`", excerpt(name)));
            let plural = if list.words.len() == 1 { "" } else { "s" };
            format!("{name} has {} row{plural}, so it was not taken for a glyph", list.words.len())
        }));
        lists.retain(is_wanted);
    } else {
        lists.retain(|list| list.words.len() >= 3);
        let best = lists.into_iter().max_by_key(|list| (has_height(list), list.words.len()));
        lists = best.map_or_else(|| plain_lists(&tokens, font), |best| vec![best]);
    }
    let mut found: Vec<FoundGlyph> = Vec::new();
    let mut index = 0;
    for WordList { words, name, table, is_in_braces, .. } in lists {
        index = if found.last().is_some_and(|last| last.table == table) { index + 1 } else { 0 };
        let slot = name.as_ref().and_then(|name| name.parse().ok().or(slots.get(name).copied()));
        let name = name.unwrap_or_else(|| match &table {
            Some(GlyphTable { name: Some(table), .. }) => format!("{table}[{index}]"),
            _ => found.len().to_string(),
        });
        let has_octals = is_in_braces || language == Language::Yaml;
        found.push(FoundGlyph { name, slot, table, words, has_octals });
    }
    found
}

/// The slot of each array that a call such as `createChar(1, heart)` names.
fn slots_in_calls(lists: &[WordList]) -> HashMap<String, u8> {
    let defines_a_glyph = |list: &&WordList| {
        list.is_arguments && list.name.as_ref().is_some_and(|name| name.to_lowercase().contains("char"))
    };
    let slot_of = |call: &WordList| match &call.words[..] {
        [.., slot, array] => Some((array.clone(), slot.parse().ok()?)),
        _ => None,
    };
    lists.iter().filter(defines_a_glyph).filter_map(slot_of).collect()
}

/// Whether `list` is of rows, and not of other things such as texts, notes or a display's pins.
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
    let table = Some(GlyphTable { id: usize::MAX, name: list.name });
    let is_in_braces = list.is_in_braces;
    let glyph = |words: &[String]| WordList {
        words: words.to_vec(),
        table: table.clone(),
        is_in_braces,
        ..WordList::default()
    };
    list.words.chunks(8).map(glyph).collect()
}

/// The words of text without brackets: one glyph, or several with blank lines between them.
fn plain_lists(tokens: &[Token], font: Font) -> Vec<WordList> {
    let mut blocks = vec![Vec::new()];
    for (index, token) in tokens.iter().enumerate() {
        match (token, blocks.last_mut()) {
            (Token::Word(word), Some(block)) => block.push(word.clone()),
            (Token::Mark('\n'), _) if tokens.get(index + 1) == Some(token) => blocks.push(Vec::new()),
            _ => {}
        }
    }
    blocks.retain(|block| !block.is_empty());
    if blocks.len() > 1 && blocks.iter().all(|block| rows::heights(font).contains(&block.len())) {
        let glyph = |words| WordList { words, table: Some(GlyphTable::default()), ..WordList::default() };
        return blocks.into_iter().map(glyph).collect();
    }
    vec![WordList { words: blocks.concat(), ..WordList::default() }]
}
