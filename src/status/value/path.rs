//! The way to a part of a document, as in `.result['file name'][0]`.

use std::fmt;

use super::Reading;

/// The most keys that are tried as one key with dots in it.
const MOST_JOINED: usize = 8;

/// One step of a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    Name(String),
    Index(i64),
}

/// Some steps into a document. With none, it is the whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeyPath(pub Vec<Key>);

impl KeyPath {
    /// Reads the steps at the start of `text`, and returns what follows them. `None` means a broken step.
    pub fn parse(mut text: &str) -> Option<(Self, &str)> {
        let mut keys = Vec::new();
        loop {
            let (key, rest) = if let Some(rest) = text.strip_prefix('.') {
                let (name, rest) = rest.split_at(rest.find(|c: char| !is_name_part(c)).unwrap_or(rest.len()));
                if name.is_empty() {
                    return None;
                }
                (Key::Name(name.to_owned()), rest)
            } else if let Some(rest) = text.strip_prefix('[').map(str::trim_start) {
                let (key, rest) = match rest.chars().next()? {
                    quote @ ('\'' | '"') => {
                        rest[1..].split_once(quote).map(|(name, rest)| (Key::Name(name.to_owned()), rest))?
                    }
                    _ => {
                        let (index, rest) = rest.split_at(rest.find(']')?);
                        (Key::Index(index.trim().parse().ok()?), rest)
                    }
                };
                (key, rest.trim_start().strip_prefix(']')?)
            } else {
                return Some((Self(keys), text));
            };
            keys.push(key);
            text = rest;
        }
    }

    /// The part of `whole` that it leads to. `.battery.charge` also finds the one key `battery.charge`.
    pub fn follow<'a>(&self, whole: &'a Reading) -> Option<&'a Reading> {
        let mut part = whole;
        let mut keys = &self.0[..];
        while let Some(key) = keys.first() {
            let Reading::Collection(collection) = part else { return None };
            let (found, used) = match key {
                Key::Index(index) => (collection.by_index(*index)?, 1),
                Key::Name(name) if collection.keys.is_none() => (collection.by_index(name.parse().ok()?)?, 1),
                Key::Name(_) => (1..=keys.len().min(MOST_JOINED)).find_map(|count| {
                    let names: Vec<String> = keys[..count].iter().map(Key::plain).collect();
                    let found = collection.by_key(&names.join("."))?;
                    // `battery.charge` is passed over for `battery.charge.low`, since text has no parts.
                    (count == keys.len() || matches!(found, Reading::Collection(_))).then_some((found, count))
                })?,
            };
            part = found;
            keys = &keys[used..];
        }
        Some(part)
    }
}

impl Key {
    fn plain(&self) -> String {
        match self {
            Self::Name(name) => name.clone(),
            Self::Index(index) => index.to_string(),
        }
    }
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '-'
}

impl fmt::Display for KeyPath {
    /// Writes it so that both a field and an expression can use it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |name: &str| {
            name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        self.0.iter().try_for_each(|key| match key {
            Key::Name(name) if is_plain(name) => write!(f, ".{name}"),
            Key::Name(name) if name.contains('\'') => write!(f, "[\"{name}\"]"),
            Key::Name(name) => write!(f, "['{name}']"),
            Key::Index(index) => write!(f, "[{index}]"),
        })
    }
}
