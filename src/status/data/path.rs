//! The way to a part of a document, as in `.result['file name'][0]`.

use std::fmt;

use super::{Missing, Reading};
use crate::error::excerpt;

/// The most keys that are tried as one key with dots in it.
const MOST_JOINED: usize = 8;

/// One step of a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PathStep {
    Name(String),
    Index(i64),
}

/// Some steps into a document. With none, it is the whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeyPath(pub Vec<PathStep>);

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
                (PathStep::Name(name.to_owned()), rest)
            } else if let Some(rest) = text.strip_prefix('[').map(str::trim_start) {
                let (key, rest) = if let quote @ ('\'' | '"') = rest.chars().next()? {
                    let (name, rest) = rest[1..].split_once(quote)?;
                    (PathStep::Name(name.to_owned()), rest)
                } else {
                    let (index, rest) = rest.split_at(rest.find(']')?);
                    (PathStep::Index(index.trim().parse().ok()?), rest)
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
    pub fn follow(&self, whole: &Reading) -> Reading {
        let mut part = whole;
        let mut keys = &self.0[..];
        while !keys.is_empty() {
            match step(part, keys) {
                Ok((inner, used)) => (part, keys) = (inner, &keys[used..]),
                Err(reason) => return Reading::Missing(reason),
            }
        }
        part.clone()
    }
}

/// The part of `whole` that the first of `keys` lead to, and how many of them that took.
fn step<'a>(whole: &'a Reading, keys: &[PathStep]) -> Result<(&'a Reading, usize), Missing> {
    let joined = |count: usize| keys[..count].iter().map(PathStep::plain).collect::<Vec<_>>().join(".");
    match whole.present()? {
        Reading::Table(table) => {
            for count in 1..=keys.len().min(MOST_JOINED) {
                // `battery.charge` is passed over for `battery.charge.low`, since text has no parts.
                match table.get(&joined(count)) {
                    Some(part) if count == keys.len() || part.depth() > 0 => return Ok((part, count)),
                    _ => {}
                }
            }
            let no_key = || Missing::NoKey(table.clone(), joined(1).into());
            Ok((table.get(&joined(1)).ok_or_else(no_key)?, 1))
        }
        Reading::List(list) => {
            let count = list.items.len();
            let no_item =
                || Missing::because(format!("a list of {count} has no item `{}`", excerpt(&joined(1))));
            Ok((&list.items[keys[0].place_among(count).ok_or_else(no_item)?], 1))
        }
        other => {
            let (text, key) = (excerpt(&other.text()?), excerpt(&joined(1)));
            Err(Missing::because(format!("`{text}` has no part `{key}`")))
        }
    }
}

impl PathStep {
    /// The place that it names among so many items. A negative index counts from the end.
    pub fn place_among(&self, count: usize) -> Option<usize> {
        let index = match self {
            Self::Name(name) => name.trim().parse().ok()?,
            Self::Index(index) => *index,
        };
        let place = usize::try_from(if index < 0 { index + count as i64 } else { index }).ok()?;
        if place < count { Some(place) } else { None }
    }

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
            PathStep::Name(name) if is_plain(name) => write!(f, ".{name}"),
            PathStep::Name(name) if name.contains('\'') => write!(f, "[\"{name}\"]"),
            PathStep::Name(name) => write!(f, "['{name}']"),
            PathStep::Index(index) => write!(f, "[{index}]"),
        })
    }
}
