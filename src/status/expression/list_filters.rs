//! The filters that work on lists.
//!
//! One bad item never spoils the result for the others, so that a dead sensor cannot hide another's alarm. The filters
//! that compare, add or join leave out missing items, and `map` and `select` carry on past an item that they cannot
//! use. If no item is left, the result is missing. The one exception is `sum`: see [`Gaps`]. Among numbers, a blank
//! item counts as missing, since that is what a dead sensor often prints.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::sync::Arc;

use super::arithmetic::combine;
use super::comparison::{Rank, ranks};
use super::function::{Applied, Call, Evaluated, ExtraInput, Function, check_size, collect};
use crate::status::data::{Gaps, KeyPath, List, Missing, Number, PathStep, Reading};

pub const FILTERS: &[Function] = &[
    Function::new(&["first"], &[], |call| item_at_end(call.subject, 0)),
    Function::new(&["items"], &[], items),
    Function::new(&["join"], &["d?", "attribute?"], join),
    Function::new(&["last"], &[], |call| item_at_end(call.subject, -1)),
    Function::new(&["length", "count"], &[], length),
    Function::new(&["list"], &[], |call| as_list(call.subject).map(Reading::List)),
    Function::new(&["map"], &["attribute?", "default?"], map).with(ExtraInput::Filter),
    Function::new(&["max"], &["case_sensitive?", "attribute?"], |call| extreme(call, Ordering::Greater)),
    Function::new(&["min"], &["case_sensitive?", "attribute?"], |call| extreme(call, Ordering::Less)),
    Function::new(&["reject"], &[], |call| select(call, false)).with(ExtraInput::Test),
    Function::new(&["rejectattr"], &["attribute"], |call| select(call, false)).with(ExtraInput::Test),
    Function::new(&["reverse"], &[], reverse),
    Function::new(&["select"], &[], |call| select(call, true)).with(ExtraInput::Test),
    Function::new(&["selectattr"], &["attribute"], |call| select(call, true)).with(ExtraInput::Test),
    Function::new(&["sort"], &["reverse?", "case_sensitive?", "attribute?"], sort),
    Function::new(&["sum"], &["attribute?", "start?"], sum),
    Function::new(&["unique"], &["case_sensitive?", "attribute?"], unique),
];

/// The steps charged when a filter or test fails on an item, since building the reason takes time and memory.
const STEPS_FOR_A_FAILURE: usize = 40;

/// An item, and the part of it that a filter looks at.
struct ItemAndPart {
    item: Reading,
    part: Reading,
}

/// A list's items, a table's keys or a text's characters.
fn as_list(whole: &Reading) -> Result<Arc<List>, Missing> {
    let list = match whole {
        Reading::List(list) => return Ok(Arc::clone(list)),
        Reading::Table(table) => {
            collect(table.keys().iter().map(|key| Ok(Reading::of_text(key))), Gaps::Allowed)?
        }
        _ => collect(whole.text()?.chars().map(|c| Ok(whole.with_text(c.to_string()))), Gaps::Allowed)?,
    };
    as_list(&list)
}

/// Pairs each item of `whole` with its part at `attribute`, a dotted path. A single number is refused, because nobody
/// means to treat its digits as a list.
fn entries(call: &Call, whole: &Reading, attribute: Option<&str>) -> Result<Vec<ItemAndPart>, Missing> {
    if let Some(number) = whole.as_number() {
        let name = call.applied.function.names[0];
        return Err(Missing::because(format!("`{name}` needs a list, and was given {number}")));
    }
    let names = attribute.into_iter().flat_map(|path| path.split('.'));
    let path = KeyPath(names.map(|name| PathStep::Name(name.to_owned())).collect());
    let entry = |item: &Reading| {
        let part = path.follow(item);
        call.work.count_input(&part).map(|()| ItemAndPart { item: item.clone(), part })
    };
    as_list(whole)?.items.iter().map(entry).collect()
}

fn all_entries(call: &Call) -> Result<Vec<ItemAndPart>, Missing> {
    entries(call, call.subject, call.text("attribute")?.as_deref())
}

/// Drops the entries whose part is missing. Fails if all are, since the attribute is then probably misspelt.
fn drop_missing(mut entries: Vec<ItemAndPart>) -> Result<Vec<ItemAndPart>, Missing> {
    if !entries.is_empty() && entries.iter().all(|entry| entry.part.is_missing()) {
        entries[0].part.present()?;
    }
    entries.retain(|entry| !entry.part.is_missing());
    Ok(entries)
}

/// `entries`, with each blank part made missing if any other part is a number.
fn with_blanks_missing(mut entries: Vec<ItemAndPart>) -> Vec<ItemAndPart> {
    if entries.iter().any(|entry| entry.part.as_number().is_some() && !entry.part.is_declared_text()) {
        for entry in entries.iter_mut().filter(|entry| entry.part.is_blank()) {
            entry.part = Reading::Missing(entry.part.not_a_number());
        }
    }
    entries
}

fn gaps_of(whole: &Reading) -> Gaps {
    if let Reading::List(list) = whole { list.gaps } else { Gaps::Allowed }
}

/// Like [`drop_missing`], and changes `gaps` from `Forbidden` to `Dropped` if any entry is dropped.
fn drop_missing_and_note(entries: Vec<ItemAndPart>, gaps: &mut Gaps) -> Result<Vec<ItemAndPart>, Missing> {
    if *gaps == Gaps::Forbidden && entries.iter().any(|entry| entry.part.is_missing()) {
        *gaps = Gaps::Dropped;
    }
    drop_missing(entries)
}

/// Runs a filter or test on one item. If that fails, only this item becomes missing.
fn run_on_item(function: &Applied<Reading>, item: &Reading, call: &Call) -> Evaluated {
    function.run(item, call.work).or_else(|reason| {
        call.work.spend(STEPS_FOR_A_FAILURE)?;
        Ok(Reading::Missing(reason))
    })
}

fn no_item() -> Reading {
    Reading::Missing(Missing::because("the list is empty"))
}

/// The first item or character if `index` is 0, and otherwise the last.
fn item_at_end(whole: &Reading, index: i64) -> Evaluated {
    if whole.depth() == 0 {
        let text = whole.text()?;
        let character = if index == 0 { text.chars().next() } else { text.chars().last() };
        return Ok(character.map_or_else(no_item, |c| whole.with_text(c.to_string())));
    }
    let list = as_list(whole)?;
    let item = if index == 0 { list.items.first() } else { list.items.last() };
    Ok(item.cloned().unwrap_or_else(no_item))
}

fn length(call: &Call) -> Evaluated {
    Ok(Reading::of_count(match call.subject {
        Reading::List(list) => list.items.len(),
        Reading::Table(table) => table.keys().len(),
        other => other.text()?.chars().count(),
    }))
}

fn reverse(call: &Call) -> Evaluated {
    if call.subject.depth() == 0 {
        return Ok(call.subject.with_text(call.subject.text()?.chars().rev().collect::<String>()));
    }
    collect(as_list(call.subject)?.items.iter().rev().cloned().map(Ok), gaps_of(call.subject))
}

fn items(call: &Call) -> Evaluated {
    let Reading::Table(table) = call.subject else { return Err(Missing::because("`items` needs a table")) };
    let pair = |(key, value): (_, &Reading)| {
        call.work.count_result(Reading::of_list(vec![Reading::of_text(key), value.clone()]))
    };
    collect(table.keys().iter().zip(table.values()).map(pair), table.gaps())
}

fn join(call: &Call) -> Evaluated {
    let separator = call.text("d")?.unwrap_or_default();
    let entries = entries(call, &Reading::List(as_list(call.subject)?), call.text("attribute")?.as_deref())?;
    let texts =
        drop_missing(entries)?.iter().map(|entry| entry.part.text()).collect::<Result<Vec<_>, _>>()?;
    check_size(texts.len().saturating_sub(1).saturating_mul(separator.len()))?;
    Ok(Reading::of_text(texts.join(&separator)))
}

fn map(call: &Call) -> Evaluated {
    let entries = all_entries(call)?;
    let Some(filter) = &call.applied.inner else {
        if call.get("attribute").is_none() {
            return Err(Missing::because("`map` needs a filter's name, or `attribute`"));
        }
        let or_default = |ItemAndPart { part, .. }| match call.get("default") {
            Some(default) if part.is_missing() => Ok(default.clone()),
            _ => Ok(part),
        };
        return collect(entries.into_iter().map(or_default), gaps_of(call.subject));
    };
    let mut results = Vec::new();
    let mut weight = 0;
    let mut first_failure = None;
    for ItemAndPart { part, .. } in entries {
        let result = run_on_item(filter, &part, call)?;
        if !part.is_missing() && !part.is_blank() && first_failure.is_none() {
            first_failure = result.present().err();
        }
        weight += result.weight();
        check_size(weight)?;
        results.push(result);
    }
    match first_failure {
        None => Ok(Reading::list_with(results, gaps_of(call.subject))),
        Some(reason) if results.iter().all(Reading::is_missing) => Err(reason),
        // The filter failed on an item that was present, so a sum without that item would be too small.
        Some(_) => Ok(Reading::list_with(results, gaps_of(call.subject).max(Gaps::Forbidden))),
    }
}

/// The items whose test gives `wanted`.
fn select(call: &Call, wanted: bool) -> Evaluated {
    let test = call.applied.inner.as_deref();
    // A missing argument, such as a threshold, must fail rather than look like a list with no match.
    for (_, argument) in test.iter().flat_map(|test| &test.arguments) {
        argument.present()?;
    }
    // A test that gives an error for a word needs a number. An item that is not a number is then neither selected nor
    // rejected, so that `reject('lt', 60)` does not take it for a hot disk. Other tests are false for a missing item,
    // unless they ask about missing values.
    let needs_a_number = test.is_some_and(|test| test.run(&Reading::of_text("word"), call.work).is_err());
    let mut verdicts = Vec::new();
    for ItemAndPart { item, part } in all_entries(call)? {
        let verdict = match test {
            Some(test) if needs_a_number => run_on_item(test, &part, call)?,
            Some(test) if !part.is_missing() || test.function.extra == ExtraInput::MissingValues => {
                test.run(&part, call.work)?
            }
            _ => Reading::Truth(part.is_true() == Ok(true)),
        };
        verdicts.push(ItemAndPart { item, part: verdict });
    }
    let selected = drop_missing(verdicts)?.into_iter().filter(|entry| entry.part == Reading::Truth(wanted));
    Ok(Reading::of_list(selected.map(|entry| entry.item).collect()))
}

fn ranks_of(entries: &[ItemAndPart], call: &Call) -> Result<Vec<Rank>, Missing> {
    ranks(&Vec::from_iter(entries.iter().map(|entry| &entry.part)), call.flag("case_sensitive")?)
}

/// The largest item if `wanted` is `Greater`, and the smallest if it is `Less`. Of equal items, the first wins.
fn extreme(call: &Call, wanted: Ordering) -> Evaluated {
    let entries = match drop_missing(with_blanks_missing(all_entries(call)?)) {
        Ok(entries) => entries,
        Err(reason) => return Ok(Reading::Missing(reason)),
    };
    let ranks = ranks_of(&entries, call)?;
    let best = (0..ranks.len())
        .reduce(|best, other| if ranks[other].compare(&ranks[best]) == wanted { other } else { best });
    Ok(best.map_or_else(no_item, |index| entries[index].item.clone()))
}

fn sort(call: &Call) -> Evaluated {
    let is_reversed = call.flag("reverse")?;
    let attributes: Vec<Option<String>> = match (call.text("attribute")?, item_at_end(call.subject, 0)?) {
        (Some(names), _) => names.split(',').map(|name| Some(name.trim().to_owned())).collect(),
        // Lists, such as the pairs from `items`, are sorted by their first item, then their second, and so on.
        (None, Reading::List(first)) => (0..first.items.len()).map(|index| Some(index.to_string())).collect(),
        (None, _) => vec![None],
    };
    // The sort is stable, so sorting by the attributes in reverse order gives the first one priority.
    let mut sorted = call.subject.clone();
    let mut gaps = gaps_of(call.subject);
    for attribute in attributes.iter().rev() {
        let entries = with_blanks_missing(entries(call, &sorted, attribute.as_deref())?);
        let entries = drop_missing_and_note(entries, &mut gaps)?;
        let ranks = ranks_of(&entries, call)?;
        let compare = |a: usize, b: usize| ranks[a].compare(&ranks[b]);
        let mut order = Vec::from_iter(0..entries.len());
        order.sort_by(|&a, &b| if is_reversed { compare(b, a) } else { compare(a, b) });
        sorted = Reading::list_with(order.iter().map(|&index| entries[index].item.clone()).collect(), gaps);
    }
    Ok(sorted)
}

fn sum(call: &Call) -> Evaluated {
    let mut total = call.get("start").map_or(Ok(Number::Integer(0)), Reading::number)?;
    let entries = match gaps_of(call.subject) {
        Gaps::Allowed => drop_missing(with_blanks_missing(all_entries(call)?))?,
        Gaps::Forbidden => all_entries(call)?,
        Gaps::Dropped => return Err(Missing::because("one of the items of a `sum` is missing")),
    };
    for entry in entries {
        total = combine(total, entry.part.number()?, i128::checked_add, |a, b| a + b)?;
    }
    Ok(Reading::Number(total))
}

/// A hashable form of an item, by which `unique` finds duplicates. As with `==`, `1` and `1.0` are the same.
#[derive(PartialEq, Eq, Hash)]
enum ItemIdentity {
    Whole(i128),
    /// A float's bits.
    Fraction(u64),
    Letters(String),
}

fn unique(call: &Call) -> Evaluated {
    let mut gaps = gaps_of(call.subject);
    let entries = all_entries(call)?;
    let needs_numbers = entries.iter().any(|entry| matches!(entry.part, Reading::Number(_)));
    let entries =
        drop_missing_and_note(if needs_numbers { with_blanks_missing(entries) } else { entries }, &mut gaps)?;
    let heeds_case = call.flag("case_sensitive")?;
    let mut seen = HashSet::new();
    let mut kept = Vec::new();
    for ItemAndPart { item, part } in entries {
        let number = if needs_numbers { Some(part.number()?) } else { part.as_number() };
        let identity = match number {
            Some(number) if needs_numbers || !part.is_declared_text() => {
                number.whole().map_or(ItemIdentity::Fraction(number.float().to_bits()), ItemIdentity::Whole)
            }
            _ if heeds_case => ItemIdentity::Letters(part.text()?.to_string()),
            _ => ItemIdentity::Letters(part.text()?.to_lowercase()),
        };
        if seen.insert(identity) {
            kept.push(item);
        }
    }
    Ok(Reading::list_with(kept, gaps))
}
