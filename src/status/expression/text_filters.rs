//! The filters that work on text.

use minijinja::Value;
use minijinja::formatting::{self, FormatStyle};

use super::function::{Call, Evaluated, ExtraInput, Function, check_size, collect};
use crate::error::excerpt;
use crate::status::data::{Gaps, Missing, Number, Reading, Style, TextKind};

/// The most digits of a width or a precision in a format.
const WIDTH_DIGITS: usize = 3;

pub const FILTERS: &[Function] = &[
    Function::new(&["capitalize"], &[], |call| map_text(call, capitalized)),
    Function::new(&["format"], &[], format).with(ExtraInput::AnyArguments),
    Function::new(&["lines"], &[], |call| list_of_texts(call.subject.text()?.split('\n'))),
    Function::new(&["lower"], &[], |call| map_text(call, str::to_lowercase)),
    Function::new(&["replace"], &["old", "new", "count?"], replace),
    Function::new(&["split"], &["sep?", "maxsplit?"], split),
    Function::new(&["string"], &[], |call| Ok(Reading::Text(call.subject.text()?, TextKind::Declared))),
    Function::new(&["title"], &[], |call| map_text(call, |text| minijinja::filters::title(text.into()))),
    Function::new(&["trim"], &["chars?"], trim),
    Function::new(&["upper"], &[], |call| map_text(call, str::to_uppercase)),
];

fn map_text(call: &Call, change: impl Fn(&str) -> String) -> Evaluated {
    Ok(call.subject.with_text(change(&call.subject.text()?)))
}

fn list_of_texts<'a>(parts: impl Iterator<Item = &'a str>) -> Evaluated {
    collect(parts.map(|part| Ok(Reading::of_text(part))), Gaps::Allowed)
}

fn capitalized(text: &str) -> String {
    let (first, rest) = text.split_at(text.chars().next().map_or(0, char::len_utf8));
    first.to_uppercase() + &rest.to_lowercase()
}

fn trim(call: &Call) -> Evaluated {
    let Some(unwanted) = call.text("chars")? else { return map_text(call, |text| text.trim().to_owned()) };
    let mut unwanted: Vec<char> = unwanted.chars().collect();
    unwanted.sort_unstable();
    map_text(call, |text| text.trim_matches(|c| unwanted.binary_search(&c).is_ok()).to_owned())
}

/// Reads the argument `name` as a maximum count. A negative or absent argument means no limit.
fn most_times(call: &Call, name: &str) -> Result<usize, Missing> {
    Ok(call.integer(name)?.and_then(|count| usize::try_from(count).ok()).unwrap_or(usize::MAX))
}

fn replace(call: &Call) -> Evaluated {
    let (old, new) = (call.text("old")?.unwrap_or_default(), call.text("new")?.unwrap_or_default());
    let count = call.subject.text()?.matches(&*old).take(most_times(call, "count")?).count();
    check_size(count.saturating_mul(new.len()))?;
    map_text(call, |text| text.replacen(&*old, &new, count))
}

fn split(call: &Call) -> Evaluated {
    let text = call.subject.text()?;
    let most_parts = most_times(call, "maxsplit")?.saturating_add(1);
    match call.text("sep")? {
        Some(separator) => list_of_texts(text.splitn(most_parts, &*separator)),
        None => list_of_texts(text.split_whitespace()),
    }
}

/// Fills in a printf format. Each argument is converted to the type that its field needs, and MiniJinja formats it.
fn format(call: &Call) -> Evaluated {
    let form = call.subject.text()?;
    let wrong = |fault: &str| Missing::because(format!("the format `{}` {fault}", excerpt(&form)));
    let mut unnamed =
        call.applied.arguments.iter().filter(|(name, _)| name.is_empty()).map(|(_, argument)| argument);
    let mut text = String::new();
    let mut rest = &*form;
    while let Some((before, after)) = rest.split_once('%') {
        text += before;
        let named = after.strip_prefix('(').and_then(|after| after.split_once(')'));
        let after = named.map_or(after, |(_, after)| after);
        let is_conversion = |c: char| c == '%' || c.is_ascii_alphabetic() && !"hlL".contains(c);
        let end = after.find(is_conversion).ok_or_else(|| wrong("ends too soon"))?;
        let field;
        (field, rest) = after.split_at(end + 1);
        if field == "%" {
            text.push('%');
            continue;
        }
        if field.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > WIDTH_DIGITS) {
            return Err(wrong("has a width above 999"));
        }
        let argument = named.map_or_else(|| unnamed.next(), |(name, _)| call.get(name));
        let value = for_conversion(argument.ok_or_else(|| wrong("lacks an argument"))?, field)?;
        let filled = formatting::format(FormatStyle::Printf, &format!("%{field}"), &[value]);
        text += &filled
            .map_err(|fault| wrong(&format!("cannot be used: {}", fault.detail().unwrap_or_default())))?;
        check_size(text.len())?;
    }
    if unnamed.next().is_some() {
        return Err(wrong("has too few fields for its arguments"));
    }
    Ok(Reading::of_text(text + rest))
}

/// Converts `argument` to the type for the conversion letter that ends `field`.
fn for_conversion(argument: &Reading, field: &str) -> Result<Value, Missing> {
    let number = match (field.chars().last(), argument) {
        (Some('s'), Reading::Truth(truth)) => return Ok((*truth).into()),
        (Some('s'), Reading::Number(number)) if !matches!(number, Number::Float(_, Style::Uptime)) => *number,
        (Some('s'), _) => return Ok(argument.text()?.as_ref().into()),
        (Some('c'), Reading::Text(text, _)) if argument.as_number().is_none() => {
            return Ok(text.as_ref().into());
        }
        (Some('d' | 'i'), _) => argument.number()?.truncated(),
        _ => argument.number()?,
    };
    Ok(if let Number::Integer(integer) = number { integer.into() } else { number.float().into() })
}
