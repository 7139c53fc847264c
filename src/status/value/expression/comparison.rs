//! Comparisons that have no result where MiniJinja's own would give a false alarm.

use minijinja::value::ValueKind;
use minijinja::{Error, Value};

use super::operands::{failure, known, not_a_number, text, typed};
use crate::error::excerpt;
use crate::status::value::Collection;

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
    match (left.as_str(), right.as_str()) {
        (Some(first), Some(second)) => {
            check_order_of_texts(first, second, is_left_literal || is_right_literal)?
        }
        _ if left.is_number() && right.is_number() => {}
        _ => return Err(not_a_number(other_side)),
    }
    Ok(match operator {
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        _ => left >= right,
    })
}

/// Fails unless two texts can be put in order letter by letter. Words can be, if the expression spells one out.
/// Text with digits can be only beside text of the same form: `09:30` is before `22:00`, but by their letters
/// `9:30` would be after it, and `1.2G` would be less than `900M`.
fn check_order_of_texts(first: &str, second: &str, has_a_literal: bool) -> Result<(), Error> {
    let has_digits = |text: &str| text.contains(char::is_numeric);
    if !has_digits(first) && !has_digits(second) {
        return if has_a_literal { Ok(()) } else { Err(not_a_number(&first.into())) };
    }
    let form = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "0");
    let mut forms = [form(first), form(second)];
    forms.sort_by_key(String::len);
    // One may go on into smaller parts, as a time's seconds or a date's time do.
    let rest = forms[1].strip_prefix(&forms[0]);
    let is_same_form = rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([':', '-', 'T', ' ']));
    // A minus sign would turn the order round.
    let is_unsigned = first.starts_with(|c: char| c.is_ascii_digit());
    if is_same_form && is_unsigned {
        return Ok(());
    }
    Err(failure(format!(
        "`{}` and `{}` have no order; add `|float` or `|bytes`",
        excerpt(first),
        excerpt(second)
    )))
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
