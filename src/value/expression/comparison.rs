//! Comparisons that have no result where MiniJinja's own would give a false alarm.

use minijinja::value::ValueKind;
use minijinja::{Error, Value};

use super::operands::{failure, known, not_a_number, text, typed};
use crate::value::Collection;

/// Compares with an `operator` such as `<=`. Each side comes with whether the expression spells it out.
pub fn compare(
    operator: &str,
    left: Value,
    is_left_literal: bool,
    right: Value,
    is_right_literal: bool,
) -> Result<bool, Error> {
    let left = typed(left)?;
    let right = typed(right)?;
    let other_side = if left.is_number() { &right } else { &left };
    if operator == "==" {
        return Ok(left == right);
    }
    if operator == "!=" {
        // `charge != 100` expects a number, while `state != 'on'` holds for any other state.
        let expects_a_number = is_left_literal && left.is_number() || is_right_literal && right.is_number();
        return if expects_a_number && other_side.as_str().is_some() {
            Err(not_a_number(other_side))
        } else {
            Ok(left != right)
        };
    }
    let starts_with_a_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    match (left.as_str(), right.as_str()) {
        _ if left.is_number() && right.is_number() => {}
        // Times and dates such as `22:00` are in order as text. Words are, if the expression asks for that.
        (Some(first), Some(second)) if starts_with_a_digit(first) && starts_with_a_digit(second) => {}
        (Some(first), Some(second))
            if !starts_with_a_digit(first)
                && !starts_with_a_digit(second)
                && (is_left_literal || is_right_literal) => {}
        _ => return Err(not_a_number(other_side)),
    }
    Ok(match operator {
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        _ => left >= right,
    })
}

/// Whether `part` is in the text `whole`, is one of its items, or is one of its keys.
pub fn contains(part: Value, whole: Value) -> Result<bool, Error> {
    if let Some(table) =
        whole.downcast_object_ref::<Collection>().filter(|collection| collection.keys.is_some())
    {
        return Ok(table.by_key(&text(part)?).is_some());
    }
    match whole.kind() {
        ValueKind::Seq | ValueKind::Iterable => {
            let part = typed(part)?;
            Ok(typed(whole)?.try_iter()?.any(|item| item == part))
        }
        ValueKind::Map => Ok(!known(whole)?.get_item(&known(part)?)?.is_undefined()),
        ValueKind::Bool => Err(failure("nothing is `in` a truth value".to_owned())),
        _ => Ok(text(whole)?.contains(&text(part)?)),
    }
}
