//! The report of `status --list`.

use super::verdict::{any_holds, shows_as_unknown};
use crate::error::{excerpt, printable};
use crate::status::data::{KeyPath, Missing, PathStep, Reading, ValueId};
use crate::status::program::Program;
use crate::status::program::format::FieldContent;
use crate::status::program::page::Page;
use crate::status::program::template::Template;
use crate::status::store::Store;

/// The most parts of one document that are listed.
const MOST_PARTS: usize = 200;

/// Describes the values and the pages.
pub fn listing(program: &Program, store: &Store) -> String {
    let mut lines = Vec::new();
    for (value, entry) in program.values.entries.iter() {
        // A page's own expressions are listed below, with that page.
        let Some(name) = entry.name() else { continue };
        // A value that depends on `item` is listed for the first item of the first page that shows it.
        let answer = match program.pages.iter().find(|page| page.per_item.contains(&value)) {
            Some(page) => store.answers_for(page, 0)(value),
            None => store.answer(value).clone(),
        };
        if let Ok(reading) = answer {
            list_parts(name, &reading, &mut lines);
        }
    }
    lines.push(String::new());
    for (number, page) in (1..).zip(&program.pages) {
        lines.push(heading(number, page, store));
        lines.extend(expression_lines(&page.conditions, program, store));
        lines.extend(item_notes(page, 0, program, store));
    }
    if !program.dark_when.is_empty() {
        let verdict =
            if any_holds(&program.dark_when, store) == Some(true) { "holds" } else { "does not hold" };
        lines.push(format!("`dark_when` {verdict}"));
        lines.extend(expression_lines(&program.dark_when, program, store));
    }
    printable(&(lines.join("\n") + "\n"))
}

fn heading(number: usize, page: &Page, store: &Store) -> String {
    let urgent = if page.is_urgent { ", urgent" } else { "" };
    let when = if any_holds(&page.conditions, store) == Some(true) {
        "its `when` holds"
    } else if shows_as_unknown(page, store) {
        "its `when` has no result, so `when_unknown` shows it"
    } else {
        "its `when` does not hold"
    };
    let count = page.each.map(|list| store.items(list).unwrap_or_default().len());
    let verdict = match count.map(|count| format!("{count} item{}", if count == 1 { "" } else { "s" })) {
        None if page.conditions.is_empty() => "always applies".to_owned(),
        None => when.to_owned(),
        Some(items) if page.conditions.is_empty() => items,
        Some(items) => format!("{items}, and {when}"),
    };
    format!("page {number}{urgent}: {verdict}")
}

/// Lines that say why `page` has no items, or else why each field that has no value for this item has none.
pub(super) fn item_notes(page: &Page, item: usize, program: &Program, store: &Store) -> Vec<String> {
    if let Some(list) = page.each.filter(|&list| store.items(list) == Ok(&[])) {
        return expression_lines(&[list], program, store);
    }
    let answers = store.answers_for(page, item);
    let fields = page.templates().flat_map(Template::fields);
    let lines = fields.filter_map(|field| match field.text(&answers).content {
        FieldContent::Missing(reason) => Some(format!("  {}: {}", field.label, absence(&reason))),
        FieldContent::Reading | FieldContent::Pending => None,
    });
    lines.collect()
}

/// A line for each of a page's `expressions`, with its result.
pub(super) fn expression_lines(expressions: &[ValueId], program: &Program, store: &Store) -> Vec<String> {
    let line = |&value: &ValueId| {
        let reading = store.answer(value).as_ref().ok()?;
        Some(format!("  {}: {}", program.values.entries[value].label, describe(reading)))
    };
    expressions.iter().filter_map(line).collect()
}

fn describe(reading: &Reading) -> String {
    match reading.shown() {
        Ok(text) => excerpt(&text),
        Err(_) if reading.depth() > 0 => "-- (it is empty)".to_owned(),
        Err(reason) => absence(&reason),
    }
}

/// The `--` of a missing value, with its reason on one line.
fn absence(reason: &Missing) -> String {
    format!("-- ({})", reason.to_string().replace('\n', "; "))
}

/// Adds a line for `whole`, or for each of its parts, named as a field would name it.
fn list_parts(name: &str, whole: &Reading, lines: &mut Vec<String>) {
    let mut unlisted = vec![(KeyPath::default(), whole)];
    let most = lines.len() + MOST_PARTS;
    while let Some((path, part)) = unlisted.pop() {
        if lines.len() >= most {
            lines.push(format!("{name} has more parts, which are not listed"));
            return;
        }
        let inner: Vec<(PathStep, &Reading)> = match part {
            Reading::List(list) => (0..).map(PathStep::Index).zip(&list.items).take(MOST_PARTS + 1).collect(),
            Reading::Table(table) => {
                let keys = table.keys().iter().map(|key| PathStep::Name(excerpt(key).replace('\n', " ")));
                keys.zip(table.values()).take(MOST_PARTS + 1).collect()
            }
            _ => Vec::new(),
        };
        if inner.is_empty() {
            lines.push(format!("{name}{path}: {}", describe(part)));
        }
        unlisted.extend(
            inner.into_iter().rev().map(|(key, item)| (KeyPath([&path.0[..], &[key]].concat()), item)),
        );
    }
}
