//! Output that holds many values: JSON, lines of pairs, or plain lines.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::collections::NameList;
use super::{Gaps, Missing, Number, Reading, Style, Table};
use crate::config::status::DocumentKind;
use crate::content::text;

/// The most bytes of a document.
pub const SIZE_LIMIT: usize = 4 << 20;
/// The most items of a document, which bounds its memory. Any document of up to 1 MiB has fewer.
pub const ITEM_LIMIT: usize = 600_000;
pub const DEPTH_LIMIT: usize = 100;

/// The most sets of keys that a document's tables share. Real documents have a few dozen.
const SHARED_KEYS_LIMIT: usize = 1000;

/// Parsed output.
pub struct Document {
    pub whole: Reading,
    /// The number of items at all levels.
    pub item_count: usize,
    /// A key that occurs in more than one `key=value` line.
    pub repeated_key: Option<Arc<str>>,
}

impl From<Reading> for Document {
    /// A document of one text or one small table.
    fn from(whole: Reading) -> Self {
        Self { whole, item_count: 1, repeated_key: None }
    }
}

impl DocumentKind {
    pub fn parse(self, output: &str) -> Result<Document, Missing> {
        if self == Self::Json {
            return parse_json(output);
        }
        let lines = text::lines(output).map(text::clean).filter(|line| !line.trim().is_empty());
        let lines: Vec<String> = lines.take(ITEM_LIMIT + 1).collect();
        let item_count = lines.len();
        if item_count > ITEM_LIMIT {
            return Err(Missing::because(format!("it has more than {ITEM_LIMIT} lines")));
        }
        if self == Self::Lines {
            let whole = Reading::of_list(lines.iter().map(|line| Reading::of_text(line.trim())).collect());
            return Ok(Document { whole, item_count, repeated_key: None });
        }
        let pairs: Vec<_> = lines.iter().filter_map(|line| parse_pair(line.trim())).collect();
        if pairs.is_empty() && !lines.is_empty() {
            return Err(Missing::because("no line of it is `key=value` or `key: value`"));
        }
        let mut seen = HashSet::new();
        let repeated_key = pairs.iter().map(|(key, _)| key).find(|key| !seen.insert(*key)).cloned();
        Ok(Document { whole: Reading::of_table(pairs, Gaps::Allowed), item_count, repeated_key })
    }
}

/// The key and the value of a line, unless it is a comment or has no separator.
fn parse_pair(line: &str) -> Option<(Arc<str>, Reading)> {
    let line = line.strip_prefix("export ").unwrap_or(line);
    // A colon with no space after it may be a part of the key, as in `eth0:1=up`.
    let at =
        [line.find('='), line.find(": "), line.find(":\t")].into_iter().flatten().min().or(line.find(':'))?;
    let key = line[..at].trim();
    let value = line[at + 1..].trim();
    if key.is_empty() || key.starts_with('#') {
        return None;
    }
    Some((unquoted(key).into(), Reading::of_text(unquoted(value))))
}

/// Removes the quotes around `text` as a shell would, along with any comment after them. Text that is not wholly quoted
/// is returned unchanged, such as `Track #1` and `"Dawn" / "Dusk"`.
fn unquoted(text: &str) -> String {
    let Some(quote) = text.chars().next().filter(|first| ['"', '\''].contains(first)) else {
        return text.to_owned();
    };
    let escapes: &[&str] = if quote == '"' { &["\\\"", r"\\", r"\$", r"\`"] } else { &[r"'\''"] };
    let mut inside = String::new();
    let mut rest = &text[1..];
    while let Some(c) = rest.chars().next() {
        // The last quote closes the text even after a backslash, as in "C:\".
        let escape = escapes.iter().find(|escape| rest.starts_with(**escape) && rest != **escape);
        let taken;
        (taken, rest) = rest.split_at(escape.map_or(c.len_utf8(), |escape| escape.len()));
        if escape.is_none() && c == quote {
            let is_the_end = rest.is_empty() || rest.trim_start().starts_with('#');
            return if is_the_end { inside } else { text.to_owned() };
        }
        inside.extend(taken.chars().last());
    }
    text.to_owned()
}

fn parse_json(output: &str) -> Result<Document, Missing> {
    let read = |text: &str| {
        let mut reader = serde_json::Deserializer::from_str(text);
        let items = Cell::new(0);
        let whole =
            JsonReader { depth: 0, items: &items, keys: &RefCell::default() }.deserialize(&mut reader)?;
        reader.end().map(|()| Document { whole, item_count: items.get(), repeated_key: None })
    };
    let document = match read(output) {
        Err(fault) if fault.is_syntax() && (output.contains("NaN") || output.contains("Infinity")) => {
            read(&replace_nan_with_null(output))
        }
        document => document,
    };
    let document =
        document.map_err(|fault| Missing::because(format!("it cannot be read as JSON: {fault}")))?;
    document.whole.present()?;
    Ok(document)
}

/// Replaces the `NaN` and `Infinity` that Python writes, which are not valid JSON, with `null`.
fn replace_nan_with_null(mut rest: &str) -> String {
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

/// Deserializes one JSON value, and enforces the limits on items and depth.
#[derive(Clone, Copy)]
struct JsonReader<'a> {
    depth: usize,
    /// The count of the document's items so far.
    items: &'a Cell<usize>,
    /// The key lists of the document's tables so far.
    keys: &'a RefCell<HashSet<NameList>>,
}

impl JsonReader<'_> {
    /// Returns an earlier table's key list if it equals `keys`, to save memory, and otherwise `keys` itself.
    fn shared(self, keys: NameList) -> NameList {
        let mut known = self.keys.borrow_mut();
        if let Some(equal) = known.get(&keys) {
            return Arc::clone(equal);
        }
        if known.len() < SHARED_KEYS_LIMIT {
            known.insert(Arc::clone(&keys));
        }
        keys
    }
}

impl<'de> DeserializeSeed<'de> for JsonReader<'_> {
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

impl<'de> Visitor<'de> for JsonReader<'_> {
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
        let mut table = Table::new(entries, Gaps::Allowed);
        table.keys = self.shared(table.keys);
        Ok(Reading::Table(Arc::new(table)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::status::data::KeyPath;

    fn shown(kind: DocumentKind, document: &str, path: &str) -> String {
        let part = KeyPath::parse(path).unwrap().0.follow(&kind.parse(document).unwrap().whole);
        part.shown().unwrap_or_else(|reason| reason.to_string())
    }

    #[test]
    fn only_a_pair_of_quotes_around_a_whole_value_is_taken_off_with_its_comment() {
        for (line, wanted) in [
            (r#"N="Kitchen"  # checked"#, "Kitchen"),
            (r#"N='a # b' # say "hi""#, "a # b"),
            (r#"N="12\" #2""#, r#"12" #2"#),
            ("N=Track #1", "Track #1"),
            (r#"N="Dawn" / "Dusk""#, r#""Dawn" / "Dusk""#),
            ("N='Dawn' and 'Dusk'", "'Dawn' and 'Dusk'"),
            (r#"N="Dawn" / "Dusk" #2"#, r#""Dawn" / "Dusk" #2"#),
            (r#"N="Heroes" (live)"#, r#""Heroes" (live)"#),
            ("N='Til dawn", "'Til dawn"),
            (r"N='it'\''s'", "it's"),
            (r#"N="C:\""#, r"C:\"),
            (r#"N="a\\" # b"#, r"a\"),
            (r#"N="""#, ""),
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
