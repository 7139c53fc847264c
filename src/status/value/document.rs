//! Output that holds many values: JSON, lines of pairs, or plain lines.

use std::cell::Cell;
use std::fmt;

use anyhow::{Result, anyhow, ensure};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::Reading;
use crate::config::status::DocumentKind;
use crate::content::text;

/// The most bytes of a document.
pub const SIZE_LIMIT: usize = 4 << 20;
/// The most items of one, which is more than 1 MiB can hold. It bounds the memory that one takes.
const ITEM_LIMIT: usize = 600_000;
const DEPTH_LIMIT: usize = 100;

impl DocumentKind {
    /// Reads decoded output.
    pub fn parse(self, output: &str) -> Result<Reading> {
        if self == Self::Json {
            return json(output);
        }
        let lines = text::lines(output)
            .map(text::clean)
            .map(|line| line.trim().to_owned())
            .filter(|line| !line.is_empty());
        let lines: Vec<String> = lines.take(ITEM_LIMIT + 1).collect();
        ensure!(lines.len() <= ITEM_LIMIT, "it has more than {ITEM_LIMIT} lines");
        if self == Self::Lines {
            return Ok(Reading::list(lines.into_iter().map(|line| Some(Reading::Text(line))).collect()));
        }
        let pairs: Vec<_> = lines.iter().filter_map(|line| pair(line)).collect();
        ensure!(!pairs.is_empty() || lines.is_empty(), "no line of it is `key=value` or `key: value`");
        Ok(Reading::table(pairs))
    }
}

/// The key and the value of a line, unless it is a comment or has no separator.
fn pair(line: &str) -> Option<(String, Option<Reading>)> {
    let line = line.strip_prefix("export ").unwrap_or(line);
    // A colon with no space after it may be a part of the key, as in `eth0:1=up`.
    let at =
        [line.find('='), line.find(": "), line.find(":\t")].into_iter().flatten().min().or(line.find(':'))?;
    let key = line[..at].trim();
    let value = line[at + 1..].trim();
    if key.is_empty() || key.starts_with('#') {
        return None;
    }
    Some((unquoted(key), Some(Reading::Text(unquoted(value)))))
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

fn json(output: &str) -> Result<Reading> {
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
    whole.map_err(|fault| anyhow!("it cannot be read as JSON: {fault}"))?.ok_or(anyhow!("it is null"))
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
    type Value = Option<Reading>;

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
    type Value = Option<Reading>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok(Some(Reading::Text(text.to_owned())))
    }

    fn visit_bool<E: Error>(self, truth: bool) -> Result<Self::Value, E> {
        self.visit_str(&truth.to_string())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Self::Value, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Self::Value, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Self::Value, E> {
        // This form has an exponent only for the very large and the very small.
        self.visit_str(&format!("{number:?}"))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self)? {
            items.push(item);
        }
        Ok(Some(Reading::list(items)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Self::Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = table.next_key()? {
            entries.push((key, table.next_value_seed(self)?));
        }
        Ok(Some(Reading::table(entries)))
    }
}
