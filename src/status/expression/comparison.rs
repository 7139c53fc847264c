//! Equality and order of readings, for all operators, tests and list filters.

use std::cmp::Ordering;

use jiff::Timestamp;

use super::function::Call;
use crate::error::excerpt;
use crate::status::data::{Missing, Number, Reading, TextKind};

pub fn are_equal(left: &Reading, right: &Reading) -> Result<bool, Missing> {
    let all_equal =
        |left: &[Reading], right: &[Reading]| all(left.iter().zip(right).map(|(a, b)| are_equal(a, b)));
    match (left.present()?, right.present()?) {
        // Words that the expression spells out, as in `v != 'unavailable'`, are simply unequal to a number: no error.
        (Reading::Number(_), words) | (words, Reading::Number(_))
            if words.is_declared_text() && words.as_number().is_none() =>
        {
            Ok(false)
        }
        (Reading::Number(_), _) | (_, Reading::Number(_)) => {
            Ok(left.number()?.compare(right.number()?).is_eq())
        }
        (Reading::List(a), Reading::List(b)) => {
            Ok(a.items.len() == b.items.len() && all_equal(&a.items, &b.items)?)
        }
        (Reading::Table(a), Reading::Table(b)) => {
            Ok(a.keys() == b.keys() && all_equal(a.values(), b.values())?)
        }
        (Reading::Text(a, _), Reading::Text(b, _))
            if a == b || left.is_declared_text() || right.is_declared_text() =>
        {
            Ok(a == b)
        }
        (Reading::Truth(_), Reading::Text(_, TextKind::Declared))
        | (Reading::Text(_, TextKind::Declared), Reading::Truth(_)) => Ok(false),
        _ => Ok(match (left.as_number_or_truth(), right.as_number_or_truth()) {
            (Some(left), Some(right)) => left.compare(right).is_eq(),
            _ => false,
        }),
    }
}

/// Whether any of `truths` holds. One that does is enough, even if others are missing.
fn any(truths: impl IntoIterator<Item = Result<bool, Missing>>) -> Result<bool, Missing> {
    let mut verdict = Ok(false);
    for truth in truths {
        match truth {
            Ok(true) => return Ok(true),
            Err(reason) if verdict.is_ok() => verdict = Err(reason),
            _ => {}
        }
    }
    verdict
}

/// Whether all of `truths` hold. One that does not is enough, even if others are missing.
fn all(truths: impl IntoIterator<Item = Result<bool, Missing>>) -> Result<bool, Missing> {
    any(truths.into_iter().map(|truth| truth.map(|truth| !truth))).map(|is_any_false| !is_any_false)
}

/// The `in` test: whether the subject is an item of a list, a key of a table, or a substring of a text.
pub fn is_in(call: &Call) -> Result<bool, Missing> {
    let (part, whole) = (call.subject, call.other());
    call.work.spend(whole.weight())?;
    match whole {
        Reading::List(list) => {
            // Missing items are left out, unless all are. So are blank ones, if it is a number that is looked for.
            let is_lacking =
                |item: &Reading| item.is_missing() || item.is_blank() && part.as_number().is_some();
            let has_one = !list.items.iter().all(is_lacking);
            let items = list.items.iter().filter(|item| !has_one || !is_lacking(item));
            any(items.map(|item| are_equal(part, item)))
        }
        Reading::Table(table) => Ok(table.get(&part.text()?).is_some()),
        Reading::Truth(_) => Err(Missing::because("nothing is `in` a truth")),
        _ => Ok(whole.text()?.contains(&*part.text()?)),
    }
}

/// The order for `<`, `<=`, `>` and `>=`. Words have an order only if one side is declared text, because two sensors
/// that are both `unavailable` must not raise an alarm.
pub fn order(left: &Reading, right: &Reading) -> Result<Ordering, Missing> {
    let ranks = ranks(&[left, right], true)?;
    if !left.is_declared_text() && !right.is_declared_text() {
        for side in [left, right] {
            if matches!(side, Reading::Text(text, _) if !starts_like_a_number(text)) {
                return Err(side.not_a_number());
            }
        }
    }
    Ok(ranks[0].compare(&ranks[1]))
}

/// The form in which a reading is compared and sorted.
pub enum Rank {
    Number(Number),
    Time(Timestamp),
    Letters(String),
}

impl Rank {
    /// Compares two ranks from the same call of [`ranks`], which always have the same variant.
    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Number(left), Self::Number(right)) => left.compare(*right),
            (Self::Time(left), Self::Time(right)) => left.cmp(right),
            (Self::Letters(left), Self::Letters(right)) => left.cmp(right),
            _ => Ordering::Equal,
        }
    }
}

/// The rank of each of `readings`. Fails unless the readings have a meaningful order.
pub fn ranks(readings: &[&Reading], heeds_case: bool) -> Result<Vec<Rank>, Missing> {
    let is_text = |reading: &&Reading| matches!(reading, Reading::Text(..));
    let is_number = |reading: &&Reading| reading.as_number().is_some();
    let has_declared = readings.iter().any(|reading| reading.is_declared_text());
    // Untyped numeric text makes the comparison numeric, unless all the texts are numeric and one is declared text.
    let needs_numbers = !readings.iter().all(is_text)
        || readings.iter().any(|reading| !reading.is_declared_text() && is_number(reading))
            && !(has_declared && readings.iter().all(is_number));
    if needs_numbers {
        let rank =
            |reading: &&Reading| reading.as_number().map(Rank::Number).ok_or_else(|| reading.not_a_number());
        return readings.iter().map(rank).collect();
    }
    let texts = readings.iter().map(|reading| reading.text()).collect::<Result<Vec<_>, _>>()?;
    if !has_declared {
        if let Ok(times) = texts.iter().map(|text| text.trim().parse().map(Rank::Time)).collect() {
            return Ok(times);
        }
        let texts = texts.iter().map(|text| &**text);
        check_written_alike(texts.filter(|text| starts_like_a_number(text)).collect())?;
    }
    let letters = |text: &str| if heeds_case { text.to_owned() } else { text.to_lowercase() };
    Ok(texts.iter().map(|text| Rank::Letters(letters(text))).collect())
}

pub fn starts_like_a_number(text: &str) -> bool {
    text.trim_start().trim_start_matches(['-', '−', '+', '.']).starts_with(char::is_numeric)
}

/// Fails unless sorting `quantities` as text gives their true order. That works for `09:30` and `22:00`, but would put
/// `9:30` after `22:00`, `1.2G` below `900M`, and `23.12.2026` after `01.01.2027`.
fn check_written_alike(quantities: Vec<&str>) -> Result<(), Missing> {
    let form = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "0");
    let Some(longest) = quantities.iter().max_by_key(|text| text.len()) else { return Ok(()) };
    let whole_form = form(longest);
    // A longer text may add smaller units, such as seconds after a time, or a time after a date.
    let is_alike = |text: &str| {
        let rest = whole_form.strip_prefix(&form(text));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([':', '-', 'T', ' ']))
    };
    let is_in_order = has_its_largest_part_first(&whole_form);
    match quantities.iter().find(|text| *text != longest && !(is_in_order && is_alike(text))) {
        None => Ok(()),
        Some(other) => Err(Missing::because(format!(
            "`{}` and `{}` have no order; read each with `|float` or `|bytes`, or in a list with `|map('bytes')`; \
             `|string` orders by letters",
            excerpt(other),
            excerpt(longest)
        ))),
    }
}

/// Whether texts of this `form`, in which every digit is 0, start with their most significant part. That rules out a
/// sign, a date with the day before the month or year, and a twelve-hour time.
fn has_its_largest_part_first(form: &str) -> bool {
    let after_first_part = form.trim_start_matches('0');
    let may_start_with_a_day = form.len() - after_first_part.len() <= 2 && !after_first_part.starts_with(':');
    let is_a_date = after_first_part.contains("0000")
        || after_first_part.starts_with("/0")
        || ["00.00.", "00-00-"].iter().any(|start| form.starts_with(start));
    let is_twelve_hour =
        form.contains(':') && ["am", "pm"].iter().any(|half| form.to_lowercase().contains(half));
    form.starts_with('0') && !(may_start_with_a_day && is_a_date) && !is_twelve_hour
}
