//! Advice for a field that is written like an expression, which is the commonest mistake in a first page.

use super::format::FieldFormat;
use super::table::ValueTable;

/// What to write instead of `field`, the text between a pair of braces, if it seems to be meant as an expression.
pub fn cure_for_computing(field: &str, values: &mut ValueTable) -> Option<String> {
    if field.starts_with('%') {
        return Some("a row has no statements. To choose, give a value `expression = \"'hot' if temp > 70 else 'fine'\"`, or give the page a `when`".to_owned());
    }
    let parts: Vec<String> = field.split('|').map(|part| as_option(part.trim())).collect();
    let are_options = |count: &usize| {
        FieldFormat::parse(&Vec::from_iter(parts[*count..].iter().map(String::as_str))).is_ok()
    };
    let (head, options) = parts.split_at((1..=parts.len()).find(are_options)?);
    let options: String = options.iter().map(|option| format!("|{option}")).collect();
    let source = as_expression(head);
    let expression = values.compile(&source).ok()?;
    if expression.only_names_a_value() {
        let mended = format!("{}{options}", as_field(&head[0]));
        let written = field.split('|').map(str::trim).collect::<Vec<_>>().join("|");
        let is_unchanged = mended.split_whitespace().eq(written.split_whitespace());
        return if is_unchanged { None } else { Some(format!("write it as {{{mended}}}")) };
    }
    // The advice below would fail if the user has a value named `item`, since a value's expression would mean that one.
    let is_hidden =
        expression.inputs.iter().any(|&input| values.is_user_defined(&values.entries[input].label));
    if is_hidden {
        return Some("a field cannot compute. Show the item with options, or change the list in `each`, as in `names|map('upper')`".to_owned());
    }
    let name = (1..)
        .map(|count| if count == 1 { "result".to_owned() } else { format!("result{count}") })
        .find(|name| !values.is_user_defined(name))?;
    Some(format!(
        "a field cannot compute. Write {{{name}{options}}} there, and add these lines:\n\
         [status.values.{name}]\nexpression = {source:?}"
    ))
}

/// The name and the arguments of `text`, if it is written as a call.
fn as_call(text: &str) -> Option<(&str, &str)> {
    text.strip_suffix(')')?.split_once('(')
}

/// Converts a filter to the field option with the same effect, if there is one. Any other `part` is unchanged.
fn as_option(part: &str) -> String {
    match as_call(part) {
        _ if part == "round" => "decimals=0".to_owned(),
        Some(("round", digits)) if digits.parse::<u8>().is_ok() => format!("decimals={digits}"),
        Some(("default", text)) if !text.contains(',') => {
            format!("default={}", text.trim_matches(['\'', '"']))
        }
        _ => part.to_owned(),
    }
}

/// Converts a call such as `disk('/home')` to the form that a field has for it. Any other `head` is unchanged.
fn as_field(head: &str) -> String {
    match as_call(head) {
        Some((name, argument)) => format!("{}:{}", name.trim(), argument.trim().trim_matches(['\'', '"'])),
        None => head.to_owned(),
    }
}

/// The expression that a field's first `parts` stand for.
fn as_expression(parts: &[String]) -> String {
    let mut source = match parts[0].split_once(':') {
        Some((name, argument)) if name.chars().all(char::is_alphabetic) => format!("{name}('{argument}')"),
        _ => parts[0].clone(),
    };
    for part in &parts[1..] {
        source = match part.split_once('=') {
            Some(("scale", factor)) => format!("({source}|float * {factor})"),
            Some(("offset", amount)) => format!("({source}|float + {amount})"),
            Some(("decimals", digits)) => format!("{source}|round({digits})"),
            Some(("default", text)) => format!("{source}|default('{text}')"),
            _ => format!("{source}|{part}"),
        };
    }
    source
}
