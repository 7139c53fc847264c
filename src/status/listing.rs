//! The report of `status --list`.

use std::os::fd::AsFd;
use std::time::Instant;

use anyhow::Result;

use super::built_in::BUILT_IN;
use super::knowledge::Knowledge;
use super::values::Definition;
use super::{Pages, Readings, rotation};
use crate::config::Config;
use crate::error::{excerpt, printable};
use crate::os::{self, WakeReceiver};
use crate::status::value::expression::NameUse;
use crate::status::value::{Key, KeyPath, Reading};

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
    readings.logs = false;
    readings.fetcher.fetch_only_once();
    readings.want(all.clone(), Instant::now());
    while wakes.stop_signal().is_none() {
        let next = readings.advance(Instant::now());
        if !all.iter().any(|&index| readings.is_awaited(index)) {
            break;
        }
        os::sleep([wakes.as_fd()], Some(next))?;
        wakes.clear();
    }
    let mut lines = Vec::new();
    for (index, entry) in readings.table.entries.iter().enumerate() {
        let name =
            entry.label.strip_prefix('{').and_then(|label| label.strip_suffix('}')).unwrap_or_default();
        // A page's `when` is listed below, with its page.
        if matches!(entry.definition, Definition::Computed(_, None)) {
            continue;
        }
        match readings.knowledge(index) {
            Knowledge::Known(reading) => list_parts(name, reading, &mut lines),
            other => lines.push(format!("{name}: -- ({})", absence(other))),
        }
    }
    lines.push(String::new());
    for (number, page) in (1..).zip(&pages.pages) {
        let urgent = if page.is_urgent { ", urgent" } else { "" };
        let verdict = if page.conditions.is_empty() {
            "always applies"
        } else if rotation::holds(page, &readings) {
            "its `when` holds"
        } else {
            "its `when` does not hold"
        };
        lines.push(format!("page {number}{urgent}: {verdict}"));
        for &condition in &page.conditions {
            let truth = readings.get(condition).and_then(Reading::shown);
            let truth = truth.unwrap_or_else(|| format!("-- ({})", absence(readings.knowledge(condition))));
            lines.push(format!("  {}: {truth}", readings.table.entries[condition].label));
        }
    }
    Ok(printable(&(lines.join("\n") + "\n")))
}

fn absence(knowledge: &Knowledge) -> String {
    if let Knowledge::Missing(reason) = knowledge {
        reason.replace('\n', "; ")
    } else {
        "no line has come yet".to_owned()
    }
}

/// Adds a line for `whole`, or for each of its parts, named as a field would name it.
fn list_parts(name: &str, whole: &Reading, lines: &mut Vec<String>) {
    let mut unlisted = vec![(KeyPath::default(), Some(whole))];
    let most = lines.len() + MOST_PARTS;
    while let Some((path, part)) = unlisted.pop() {
        if lines.len() >= most {
            lines.push(format!("{name} has more parts, which are not listed"));
            return;
        }
        let text = match part {
            Some(Reading::Collection(collection)) if !collection.items.is_empty() => {
                for (index, item) in collection.items.iter().enumerate().take(MOST_PARTS + 1).rev() {
                    let key = collection.keys.as_ref().map_or(Key::Index(index as i64), |keys| {
                        Key::Name(excerpt(&keys[index]).replace('\n', " "))
                    });
                    unlisted.push((KeyPath([&path.0[..], &[key]].concat()), item.as_ref()));
                }
                continue;
            }
            Some(reading) => reading.shown().map_or("-- (it is empty)".to_owned(), |text| excerpt(&text)),
            None => "-- (it is null)".to_owned(),
        };
        lines.push(format!("{name}{path}: {text}"));
    }
}
