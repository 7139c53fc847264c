//! The filters that work on lists.
//!
//! One item never decides for another, so that a dead sensor hides no other's alarm. The filters that compare, add or
//! join leave out the items that are missing, and `map` and `select` get over an item that they cannot use. If that
//! is every item, the result is missing. [`Gaps`] has the one exception.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::sync::Arc;

use super::arithmetic::combine;
use super::comparison::{Rank, ranks};
use super::function::{Applied, Call, Evaluated, Extra, Function, check_size, collect};
use crate::status::data::{Gaps, KeyPath, List, Missing, Number, PathStep, Reading};

pub const FILTERS: &[Function] = &[
    Function::new(&["first"], &[], |call| end(call.subject, 0)),
    Function::new(&["items"], &[], items),
    Function::new(&["join"], &["d?", "attribute?"], join),
    Function::new(&["last"], &[], |call| end(call.subject, -1)),
    Function::new(&["length", "count"], &[], length),
    Function::new(&["list"], &[], |call| as_list(call.subject).map(Reading::List)),
    Function::new(&["map"], &["attribute?", "default?"], map).taking(Extra::Filter),
    Function::new(&["max"], &["case_sensitive?", "attribute?"], |call| extreme(call, Ordering::Greater)),
    Function::new(&["min"], &["case_sensitive?", "attribute?"], |call| extreme(call, Ordering::Less)),
    Function::new(&["reject"], &[], |call| select(call, false)).taking(Extra::Test),
    Function::new(&["rejectattr"], &["attribute"], |call| select(call, false)).taking(Extra::Test),
    Function::new(&["reverse"], &[], reverse),
    Function::new(&["select"], &[], |call| select(call, true)).taking(Extra::Test),
    Function::new(&["selectattr"], &["attribute"], |call| select(call, true)).taking(Extra::Test),
    Function::new(&["sort"], &["reverse?", "case_sensitive?", "attribute?"], sort),
    Function::new(&["sum"], &["attribute?", "start?"], sum),
    Function::new(&["unique"], &["case_sensitive?", "attribute?"], unique),
];

/// The steps for an item that a filter or a test fails on, since the reason takes time and memory.
const STEPS_FOR_A_FAILURE: usize = 40;

/// An item, and the part of it that a filter looks at.
struct Entry {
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

/// Each of the items of `whole`, with its part at `attribute`, which may have dots. A lone number is refused, since
/// the largest of its digits is never what was meant.
fn entries(call: &Call, whole: &Reading, attribute: Option<&str>) -> Result<Vec<Entry>, Missing> {
    if let Some(number) = whole.as_number() {
        let name = call.applied.function.names[0];
        return Err(Missing::because(format!("`{name}` needs a list, and was given {number}")));
    }
    let names = attribute.into_iter().flat_map(|path| path.split('.'));
    let path = KeyPath(names.map(|name| PathStep::Name(name.to_owned())).collect());
    let entry = |item: &Reading| {
        let part = path.follow(item);
        call.work.go_through(&part).map(|()| Entry { item: item.clone(), part })
    };
    as_list(whole)?.items.iter().map(entry).collect()
}

fn all_entries(call: &Call) -> Result<Vec<Entry>, Missing> {
    entries(call, call.subject, call.text("attribute")?.as_deref())
}

/// Leaves out the entries whose part is missing. If that is every one, the attribute is probably misspelt.
fn present(mut entries: Vec<Entry>) -> Result<Vec<Entry>, Missing> {
    if !entries.is_empty() && entries.iter().all(|entry| entry.part.is_missing()) {
        entries[0].part.present()?;
    }
    entries.retain(|entry| !entry.part.is_missing());
    Ok(entries)
}

fn gaps_of(whole: &Reading) -> Gaps {
    if let Reading::List(list) = whole { list.gaps } else { Gaps::Allowed }
}

/// Like [`present`], for a filter that makes a list of what is left. It notes in `gaps` that an item has gone.
fn present_noting(entries: Vec<Entry>, gaps: &mut Gaps) -> Result<Vec<Entry>, Missing> {
    if *gaps == Gaps::Forbidden && entries.iter().any(|entry| entry.part.is_missing()) {
        *gaps = Gaps::Hidden;
    }
    present(entries)
}

/// What a filter or a test gives for one item. If it fails, only that item is missing.
fn run_on_item(function: &Applied<Reading>, item: &Reading, call: &Call) -> Evaluated {
    function.run(item, call.work).or_else(|reason| {
        call.work.spend(STEPS_FOR_A_FAILURE)?;
        Ok(Reading::Missing(reason))
    })
}

fn no_item() -> Reading {
    Reading::Missing(Missing::because("the list is empty"))
}

/// The item or the character at `index`.
fn end(whole: &Reading, index: i64) -> Evaluated {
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
        call.work.account_for(Reading::of_list(vec![Reading::of_text(key), value.clone()]))
    };
    collect(table.keys().iter().zip(table.values()).map(pair), table.gaps())
}

fn join(call: &Call) -> Evaluated {
    let separator = call.text("d")?.unwrap_or_default();
    let entries = entries(call, &Reading::List(as_list(call.subject)?), call.text("attribute")?.as_deref())?;
    let texts = present(entries)?.iter().map(|entry| entry.part.text()).collect::<Result<Vec<_>, _>>()?;
    check_size(texts.len().saturating_sub(1).saturating_mul(separator.len()))?;
    Ok(Reading::of_text(texts.join(&separator)))
}

fn map(call: &Call) -> Evaluated {
    let entries = all_entries(call)?;
    let Some(filter) = &call.applied.inner else {
        if call.get("attribute").is_none() {
            return Err(Missing::because("`map` needs a filter's name, or `attribute`"));
        }
        let or_default = |Entry { part, .. }| match call.get("default") {
            Some(default) if part.is_missing() => Ok(default.clone()),
            _ => Ok(part),
        };
        return collect(entries.into_iter().map(or_default), gaps_of(call.subject));
    };
    let mut results = Vec::new();
    let mut weight = 0;
    let mut first_failure = None;
    for Entry { part, .. } in entries {
        let result = run_on_item(filter, &part, call)?;
        if !part.is_missing() && first_failure.is_none() {
            first_failure = result.present().err();
        }
        weight += result.weight();
        check_size(weight)?;
        results.push(result);
    }
    match first_failure {
        None => Ok(Reading::list_with(results, gaps_of(call.subject))),
        Some(reason) if results.iter().all(Reading::is_missing) => Err(reason),
        // The item was there, so a sum without it would be too small.
        Some(_) => Ok(Reading::list_with(results, gaps_of(call.subject).max(Gaps::Forbidden))),
    }
}

/// The items whose test gives `wanted`.
fn select(call: &Call, wanted: bool) -> Evaluated {
    let test = call.applied.inner.as_deref();
    // A limit that is missing must not pass for a list with no match.
    for (_, argument) in test.iter().flat_map(|test| &test.arguments) {
        argument.present()?;
    }
    // A test needs a number if it fails on a word. An item that is no number then neither passes nor fails it:
    // `reject('lt', 60)` must not take it for a hot disk. For any other test, an item that is missing does not pass.
    let needs_a_number = test.is_some_and(|test| test.run(&Reading::of_text("word"), call.work).is_err());
    let mut verdicts = Vec::new();
    for Entry { item, part } in all_entries(call)? {
        let verdict = match test {
            Some(test) if needs_a_number => run_on_item(test, &part, call)?,
            Some(test) if !part.is_missing() || test.function.extra == Extra::MissingValues => {
                test.run(&part, call.work)?
            }
            _ => Reading::Truth(part.is_true() == Ok(true)),
        };
        verdicts.push(Entry { item, part: verdict });
    }
    let selected = present(verdicts)?.into_iter().filter(|entry| entry.part == Reading::Truth(wanted));
    Ok(Reading::of_list(selected.map(|entry| entry.item).collect()))
}

fn ranks_of(entries: &[Entry], call: &Call) -> Result<Vec<Rank>, Missing> {
    ranks(&Vec::from_iter(entries.iter().map(|entry| &entry.part)), call.flag("case_sensitive")?)
}

/// The first item that is `wanted` of all the others.
fn extreme(call: &Call, wanted: Ordering) -> Evaluated {
    let entries = match present(all_entries(call)?) {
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
    let attributes: Vec<Option<String>> = match (call.text("attribute")?, end(call.subject, 0)?) {
        (Some(names), _) => names.split(',').map(|name| Some(name.trim().to_owned())).collect(),
        // Lists, such as the pairs of `items`, go by each of their items in turn.
        (None, Reading::List(first)) => (0..first.items.len()).map(|index| Some(index.to_string())).collect(),
        (None, _) => vec![None],
    };
    // The sort is stable, so the first attribute counts most if it is sorted by last.
    let mut sorted = call.subject.clone();
    let mut gaps = gaps_of(call.subject);
    for attribute in attributes.iter().rev() {
        let entries = present_noting(entries(call, &sorted, attribute.as_deref())?, &mut gaps)?;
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
        Gaps::Allowed => present(all_entries(call)?)?,
        Gaps::Forbidden => all_entries(call)?,
        Gaps::Hidden => return Err(Missing::because("one of the items of a `sum` is missing")),
    };
    for entry in entries {
        total = combine(total, entry.part.number()?, i128::checked_add, |a, b| a + b)?;
    }
    Ok(Reading::Number(total))
}

/// What tells an item from others, by the rules of `==`.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Whole(i128),
    /// A float's bits.
    Fraction(u64),
    Letters(String),
}

fn unique(call: &Call) -> Evaluated {
    let mut gaps = gaps_of(call.subject);
    let entries = present_noting(all_entries(call)?, &mut gaps)?;
    let heeds_case = call.flag("case_sensitive")?;
    let needs_numbers = entries.iter().any(|entry| matches!(entry.part, Reading::Number(_)));
    let mut seen = HashSet::new();
    let mut kept = Vec::new();
    for Entry { item, part } in entries {
        let number = if needs_numbers { Some(part.number()?) } else { part.as_number() };
        let identity = match number {
            Some(number) if needs_numbers || !part.is_declared_text() => {
                number.whole().map_or(Identity::Fraction(number.float().to_bits()), Identity::Whole)
            }
            _ if heeds_case => Identity::Letters(part.text()?.to_string()),
            _ => Identity::Letters(part.text()?.to_lowercase()),
        };
        if seen.insert(identity) {
            kept.push(item);
        }
    }
    Ok(Reading::list_with(kept, gaps))
}
