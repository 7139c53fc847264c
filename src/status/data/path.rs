//! The path to a part of a document, as in `.result['file name'][0]`.

use std::fmt;

use super::{Missing, Reading};
use crate::error::excerpt;

/// The most steps that are joined and tried as a single key with dots in it.
const MOST_JOINED: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PathStep {
    Name(String),
    Index(i64),
}

/// A sequence of steps into a document. The empty path means the whole document.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeyPath(pub Vec<PathStep>);

impl KeyPath {
    /// Parses the steps at the start of `text`, and returns them with the rest. Returns `None` for a malformed step.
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

    /// The part of `whole` at this path. `.battery.charge` also finds the single key `battery.charge`.
    pub fn follow(&self, whole: &Reading) -> Reading {
        let mut part = whole;
        let mut keys = &self.0[..];
        while !keys.is_empty() {
            match descend(part, keys) {
                Ok((inner, used)) => (part, keys) = (inner, &keys[used..]),
                Err(reason) => return Reading::Missing(reason),
            }
        }
        part.clone()
    }
}

/// Descends one level into `whole`. Returns the part, and how many of `keys` were joined to name it.
fn descend<'a>(whole: &'a Reading, keys: &[PathStep]) -> Result<(&'a Reading, usize), Missing> {
    let joined = |count: usize| keys[..count].iter().map(PathStep::text).collect::<Vec<_>>().join(".");
    match whole.present()? {
        Reading::Table(table) => {
            for count in 1..=keys.len().min(MOST_JOINED) {
                // A plain value has no parts, so a key `battery.charge` must not hide `battery.charge.low`.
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
            Ok((&list.items[keys[0].index_among(count).ok_or_else(no_item)?], 1))
        }
        other => {
            let (text, key) = (excerpt(&other.text()?), excerpt(&joined(1)));
            Err(Missing::because(format!("`{text}` has no part `{key}`")))
        }
    }
}

impl PathStep {
    /// The index that this step names in a list of `count` items. A negative index counts from the end.
    pub fn index_among(&self, count: usize) -> Option<usize> {
        let index = match self {
            Self::Name(name) => name.trim().parse().ok()?,
            Self::Index(index) => *index,
        };
        let index = usize::try_from(if index < 0 { index + count as i64 } else { index }).ok()?;
        if index < count { Some(index) } else { None }
    }

    fn text(&self) -> String {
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
    /// Writes the path in a syntax that both fields and expressions accept.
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
