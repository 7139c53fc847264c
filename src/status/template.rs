//! A row's template: text with `{value:argument|option|option}` in it.

use super::format::Format;
use super::value::{Mistake, Value};
use crate::config::status::UserValue;
use crate::text;

#[derive(Debug)]
pub enum Part {
    Text(String),
    Field(Value, Format),
}

pub fn parse(template: &str, users: &[UserValue]) -> Result<Vec<Part>, Mistake> {
    if text::lines(template).count() > 1 {
        return Err(("a row holds a line break".to_owned(), "make each row a string of its own".to_owned()));
    }
    let unpaired = |brace: &str| {
        (format!("a `{brace}` has no partner"), format!("write `{brace}{brace}` for a plain brace"))
    };
    let mut parts = Vec::new();
    let mut rest = template;
    while let Some(start) = rest.find(['{', '}']) {
        let (brace, after) = rest[start..].split_at(1);
        if let Some(after) = after.strip_prefix(brace) {
            parts.push(Part::Text(text::clean(&rest[..=start])));
            rest = after;
            continue;
        }
        let closed = after.split_once('}').filter(|(field, _)| brace == "{" && !field.contains('{'));
        let (field, after) = closed.ok_or_else(|| unpaired(brace))?;
        parts.extend([Part::Text(text::clean(&rest[..start])), parse_field(field, users)?]);
        rest = after;
    }
    parts.push(Part::Text(text::clean(rest)));
    Ok(parts)
}

fn parse_field(field: &str, users: &[UserValue]) -> Result<Part, Mistake> {
    let mut words = field.split('|');
    let head = words.next().unwrap_or_default();
    let (name, argument) =
        head.split_once(':').map_or((head, None), |(name, argument)| (name, Some(argument)));
    let value = Value::parse(name.trim(), argument, users)?;
    let format = Format::parse(words.map(str::trim))?;
    if format.needs_a_number() && !value.may_be_a_number() {
        return Err((format!("`{name}` is not a number"), "remove `decimals`, `bar` and `max`".to_owned()));
    }
    Ok(Part::Field(value, format))
}
