//! The readings that hold others. A document may have very many small ones, so they are kept as small as they can be.

use std::sync::Arc;

use super::Reading;

/// Some readings in order.
#[derive(Debug)]
pub struct List {
    pub items: Box<[Reading]>,
    pub gaps: Gaps,
    /// Its count of items and of bytes of text, with all that is inside them.
    pub(super) weight: u32,
    pub(super) depth: u16,
}

/// What a missing item means for a list's `sum`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gaps {
    /// It is left out, as a `null` in a document is.
    Allowed,
    /// There is no sum. Whoever writes `[a, b]|sum / 2` counts on both.
    Forbidden,
    /// There is no sum, since a filter has dropped a missing item from a list that forbids them.
    Hidden,
}

impl List {
    pub fn new(items: Vec<Reading>, gaps: Gaps) -> Self {
        let weight = items.iter().map(Reading::weight).fold(1, usize::saturating_add);
        let depth = 1 + items.iter().map(Reading::depth).max().unwrap_or(0);
        Self {
            items: items.into(),
            gaps,
            weight: weight.try_into().unwrap_or(u32::MAX),
            depth: depth.try_into().unwrap_or(u16::MAX),
        }
    }
}

impl PartialEq for List {
    /// Readings are compared at every fetch, and are often the very same list.
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.gaps == other.gaps && self.items == other.items
    }
}

/// A table's keys, in sorted order. The tables of a document that have the same keys share them.
pub type Keys = Arc<[Arc<str>]>;

/// Some readings by their keys.
#[derive(Debug, PartialEq)]
pub struct Table {
    keys: Keys,
    /// The values, in the order of the keys. Its weight has the keys in it.
    pub(super) values: List,
}

impl Table {
    /// A table of `entries`. Of two with one key, the later counts. `share` may give equal keys to use instead.
    pub fn new(mut entries: Vec<(Arc<str>, Reading)>, gaps: Gaps, share: impl FnOnce(Keys) -> Keys) -> Self {
        entries.reverse();
        entries.sort_by(|(first, _), (second, _)| first.cmp(second));
        entries.dedup_by(|(earlier, _), (later, _)| earlier == later);
        let (keys, values): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        let mut values = List::new(values, gaps);
        let key_bytes: usize = keys.iter().map(|key| key.len()).sum();
        values.weight = values.weight.saturating_add(key_bytes.try_into().unwrap_or(u32::MAX));
        Self { keys: share(keys.into()), values }
    }

    pub fn keys(&self) -> &[Arc<str>] {
        &self.keys
    }

    /// The values, in the order of the keys.
    pub fn values(&self) -> &[Reading] {
        &self.values.items
    }

    /// What a missing value means for the `sum` of a list that is made of it.
    pub fn gaps(&self) -> Gaps {
        self.values.gaps
    }

    pub fn get(&self, key: &str) -> Option<&Reading> {
        Some(&self.values()[self.keys.binary_search_by(|known| (**known).cmp(key)).ok()?])
    }
}
