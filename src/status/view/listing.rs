//! The report of `status --list`.

use std::os::fd::AsFd;
use std::time::Instant;

use anyhow::Result;

use crate::config::Config;
use crate::error::{excerpt, printable};
use crate::os::{self, WakeReceiver};
use crate::status::data::{Key, KeyPath, Missing, Reading};
use crate::status::expression::NameUse;
use crate::status::program::pages::{Page, any_holds};
use crate::status::program::table::Definition;
use crate::status::program::template::Template;
use crate::status::sources::built_in::BUILT_IN;
use crate::status::{Pages, Readings};

/// The most parts of one document that are listed.
const MOST_PARTS: usize = 200;

/// Fetches every value once, and describes the values and the pages. It gives up at a stop signal of `wakes`.
pub fn list(config: &Config, wakes: &WakeReceiver) -> Result<String> {
    let (pages, mut table) = Pages::compile(config)?;
    for value in BUILT_IN.iter().filter(|value| value.argument(None).is_ok()) {
        table.find(NameUse { name: value.name, argument: None, has_keys: false })?;
    }
    let all: Vec<usize> = (0..table.entries.len()).collect();
    let mut readings = Readings::new(table, config.status.interval, wakes.waker())?;
    readings.log = None;
    readings.fetcher.fetch_only_once();
    readings.want(all.clone(), Instant::now());
    while wakes.stop_signal().is_none() {
        let next = readings.advance(Instant::now());
        if !all.iter().any(|&index| readings.is_pending(index)) {
            break;
        }
        os::sleep([wakes.as_fd()], Some(next))?;
        wakes.clear();
    }
    let mut lines = Vec::new();
    for (index, entry) in readings.table.entries.iter().enumerate() {
        // A page's own expressions are listed below, with that page.
        if matches!(entry.definition, Definition::Source(_) | Definition::Computed(..)) {
            list_parts(&entry.label[1..entry.label.len() - 1], readings.get(index), &mut lines);
        }
    }
    lines.push(String::new());
    for (number, page) in (1..).zip(&pages.pages) {
        page.choose_item(0, &mut readings);
        list_page(number, page, &readings, &mut lines);
    }
    if !pages.dark_when.is_empty() {
        let verdict = if any_holds(&pages.dark_when, &readings) { "holds" } else { "does not hold" };
        lines.push(format!("`dark_when` {verdict}"));
        lines.extend(pages.dark_when.iter().map(|&condition| expression_line(condition, &readings)));
    }
    Ok(printable(&(lines.join("\n") + "\n")))
}

fn list_page(number: usize, page: &Page, readings: &Readings, lines: &mut Vec<String>) {
    let urgent = if page.is_urgent { ", urgent" } else { "" };
    let when = if page.holds(readings) { "its `when` holds" } else { "its `when` does not hold" };
    let count = page.item_count(readings);
    let verdict = match count.map(|count| format!("{count} item{}", if count == 1 { "" } else { "s" })) {
        None if page.conditions.is_empty() => "always applies".to_owned(),
        None => when.to_owned(),
        Some(items) if page.conditions.is_empty() => items,
        Some(items) => format!("{items}, and {when}"),
    };
    lines.push(format!("page {number}{urgent}: {verdict}"));
    lines.extend(page.conditions.iter().map(|&condition| expression_line(condition, readings)));
    if count == Some(0) {
        return lines.extend(page.each.map(|each| expression_line(each.list, readings)));
    }
    for field in page.templates().flat_map(Template::fields) {
        if let Some(reason) = field.text(readings).failure {
            lines.push(format!("  {}: {}", field.label, absence(&reason)));
        }
    }
}

fn expression_line(index: usize, readings: &Readings) -> String {
    format!("  {}: {}", readings.table.entries[index].label, describe(readings.get(index)))
}

fn describe(reading: &Reading) -> String {
    match reading.shown() {
        Ok(text) => excerpt(&text),
        Err(_) if reading.depth() > 0 => "-- (it is empty)".to_owned(),
        Err(reason) => absence(&reason),
    }
}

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
        let inner: Vec<(Key, &Reading)> = match part {
            Reading::List(list) => (0..).map(Key::Index).zip(&list.items).take(MOST_PARTS + 1).collect(),
            Reading::Table(table) => {
                let keys = table.keys().iter().map(|key| Key::Name(excerpt(key).replace('\n', " ")));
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
