//! Output that holds many values: JSON, lines of pairs, or plain lines.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::{Missing, Number, Reading, Style};
use crate::config::status::DocumentKind;
use crate::content::text;

/// The most bytes of a document.
pub const SIZE_LIMIT: usize = 4 << 20;
/// The most items of one, which is more than 1 MiB can hold. It bounds the memory that one takes.
pub const ITEM_LIMIT: usize = 600_000;
pub const DEPTH_LIMIT: usize = 100;

impl DocumentKind {
    /// Reads decoded output.
    pub fn parse(self, output: &str) -> Result<Reading, Missing> {
        if self == Self::Json {
            return json(output);
        }
        let lines = text::lines(output).map(text::clean).filter(|line| !line.trim().is_empty());
        let lines: Vec<String> = lines.take(ITEM_LIMIT + 1).collect();
        if lines.len() > ITEM_LIMIT {
            return Err(Missing::because(format!("it has more than {ITEM_LIMIT} lines")));
        }
        if self == Self::Lines {
            return Ok(Reading::of_list(lines.iter().map(|line| Reading::of_text(line.trim())).collect()));
        }
        let pairs: Vec<_> = lines.iter().filter_map(|line| pair(line.trim())).collect();
        if pairs.is_empty() && !lines.is_empty() {
            return Err(Missing::because("no line of it is `key=value` or `key: value`"));
        }
        Ok(Reading::of_table(pairs))
    }
}

/// The key and the value of a line, unless it is a comment or has no separator.
fn pair(line: &str) -> Option<(Arc<str>, Reading)> {
    let line = line.strip_prefix("export ").unwrap_or(line);
    // A colon with no space after it may be a part of the key, as in `eth0:1=up`.
    let at =
        [line.find('='), line.find(": "), line.find(":\t")].into_iter().flatten().min().or(line.find(':'))?;
    let key = line[..at].trim();
    let value = line[at + 1..].trim();
    if key.is_empty() || key.starts_with('#') {
        return None;
    }
    Some((unquoted(key).into(), Reading::of_text(unquoted(without_comment(value)))))
}

/// `value` without a comment that follows its closing quote. In a value with no quotes, a `#` is text.
fn without_comment(value: &str) -> &str {
    let Some(quote) = value.chars().next().filter(|first| ['"', '\''].contains(first)) else { return value };
    let mut is_escaped = false;
    for (at, c) in value.char_indices().skip(1) {
        if c == quote && !is_escaped && value[at + 1..].trim_start().starts_with('#') {
            return &value[..=at];
        }
        is_escaped = quote == '"' && c == '\\' && !is_escaped;
    }
    value
}

/// `text` without the quotes around it, as a shell would read it.
fn unquoted(text: &str) -> String {
    let inside = |quote: char| text.strip_prefix(quote)?.strip_suffix(quote);
    let Some(inside_double_quotes) = inside('"') else {
        return inside('\'').map_or(text.to_owned(), |inside| inside.replace(r"'\''", "'"));
    };
    let mut plain = String::new();
    let mut characters = inside_double_quotes.chars().peekable();
    while let Some(c) = characters.next() {
        let escaped = if c == '\\' { characters.next_if(|next| "\"\\$`".contains(*next)) } else { None };
        plain.push(escaped.unwrap_or(c));
    }
    plain
}

fn json(output: &str) -> Result<Reading, Missing> {
    let read = |text: &str| {
        let mut reader = serde_json::Deserializer::from_str(text);
        let whole = JsonPart { depth: 0, items: &Cell::new(0) }.deserialize(&mut reader)?;
        reader.end().map(|()| whole)
    };
    let whole = match read(output) {
        Err(fault) if fault.is_syntax() && (output.contains("NaN") || output.contains("Infinity")) => {
            read(&with_nulls(output))
        }
        whole => whole,
    };
    whole.map_err(|fault| Missing::because(format!("it cannot be read as JSON: {fault}")))?.present().cloned()
}

/// Puts `null` for the `NaN` and `Infinity` that Python writes.
fn with_nulls(mut rest: &str) -> String {
    let mut text = String::new();
    let mut is_in_a_string = false;
    let mut is_escaped = false;
    while let Some(c) = rest.chars().next() {
        match ["NaN", "Infinity", "-Infinity"].iter().find_map(|word| rest.strip_prefix(word)) {
            Some(after) if !is_in_a_string => {
                text += "null";
                rest = after;
            }
            _ => {
                is_in_a_string ^= c == '"' && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                text.push(c);
                rest = &rest[c.len_utf8()..];
            }
        }
    }
    text
}

/// The reader of one JSON value, which keeps to the limits.
#[derive(Clone, Copy)]
struct JsonPart<'a> {
    depth: usize,
    /// The count of the document's items so far.
    items: &'a Cell<usize>,
}

impl<'de> DeserializeSeed<'de> for JsonPart<'_> {
    type Value = Reading;

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<Self::Value, D::Error> {
        if self.items.replace(self.items.get() + 1) >= ITEM_LIMIT {
            return Err(Error::custom(format!("it has more than {ITEM_LIMIT} items")));
        }
        if self.depth > DEPTH_LIMIT {
            return Err(Error::custom(format!("it is more than {DEPTH_LIMIT} levels deep")));
        }
        reader.deserialize_any(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de> Visitor<'de> for JsonPart<'_> {
    type Value = Reading;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Reading, E> {
        Ok(Reading::Missing(Missing::Null))
    }

    fn visit_str<E>(self, text: &str) -> Result<Reading, E> {
        Ok(Reading::of_text(text))
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Reading, E> {
        Ok(Reading::Truth(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Reading, E> {
        Ok(Reading::Number(Number::Integer(number.into())))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Reading, E> {
        Ok(Reading::Number(Number::Integer(number.into())))
    }

    /// A number keeps its value, and not its spelling: `21.50` shows as `21.5`.
    fn visit_f64<E>(self, number: f64) -> Result<Reading, E> {
        Ok(Reading::of_float(number, Style::Json))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Reading, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self)? {
            items.push(item);
        }
        Ok(Reading::of_list(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Reading, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = table.next_key::<String>()? {
            entries.push((key.into(), table.next_value_seed(self)?));
        }
        Ok(Reading::of_table(entries))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::status::data::KeyPath;

    fn shown(kind: DocumentKind, document: &str, path: &str) -> String {
        let part = KeyPath::parse(path).unwrap().0.follow(&kind.parse(document).unwrap());
        part.shown().unwrap_or_else(|reason| reason.to_string())
    }

    #[test]
    fn a_comment_counts_only_after_a_closing_quote() {
        for (line, wanted) in [
            (r#"N="Kitchen"  # checked"#, "Kitchen"),
            (r#"N='a # b' # say "hi""#, "a # b"),
            (r#"N="12\" #2""#, r#"12" #2"#),
            ("N=Track #1", "Track #1"),
        ] {
            assert_eq!(shown(DocumentKind::Pairs, line, ".N"), wanted);
        }
    }

    #[test]
    fn a_number_of_json_has_no_exponent_where_plain_digits_fit() {
        let numbers = "[0.00001234, -1.2e-7, 21.50, 21.0, 1e-30, 1e30]";
        let shown = [0, 1, 2, 3, 4, 5].map(|index| shown(DocumentKind::Json, numbers, &format!("[{index}]")));
        assert_eq!(shown, ["0.00001234", "-0.00000012", "21.5", "21.0", "1e-30", "1e30"]);
    }

    #[test]
    fn a_part_that_is_not_there_says_what_is() {
        for (path, reason) in [
            (".blokced", "there is no key `blokced`; did you mean `blocked`?"),
            (".result.state", "there is no key `result`; there is only `blocked`, `list`"),
            (".list[2]", "a list of 1 has no item `2`"),
            (".list[0].x", "it is null"),
            (".blocked.today", "`7` has no part `today`"),
        ] {
            assert_eq!(shown(DocumentKind::Json, r#"{"blocked": 7, "list": [null]}"#, path), reason);
        }
    }
}
