//! Lists and tables of readings. A document may have very many small ones, so their layout is compact.

use std::sync::Arc;

use super::Reading;

#[derive(Debug)]
pub struct List {
    pub items: Box<[Reading]>,
    pub gaps: Gaps,
    /// The cached [`Reading::weight`].
    pub(super) weight: u32,
    pub(super) depth: u16,
}

/// What a missing item means for a list's `sum`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gaps {
    /// Missing items are left out, as a `null` in a document is.
    Allowed,
    /// A missing item makes the sum missing, because `[a, b]|sum / 2` relies on both items.
    Forbidden,
    /// The sum is missing, because a filter has already dropped a missing item from a `Forbidden` list.
    Dropped,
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
    /// Checks the pointers first: readings are compared at every fetch, and are often the same allocation.
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.gaps == other.gaps && self.items == other.items
    }
}

/// A table's keys, in sorted order. Tables of one document that have equal keys share one list.
pub type NameList = Arc<[Arc<str>]>;

#[derive(Debug, PartialEq)]
pub struct Table {
    pub(super) keys: NameList,
    /// The values, in the order of the keys. The list's weight includes the keys' bytes.
    pub(super) values: List,
}

impl Table {
    /// Of two entries with the same key, the later wins.
    pub fn new(mut entries: Vec<(Arc<str>, Reading)>, gaps: Gaps) -> Self {
        entries.reverse();
        entries.sort_by(|(first, _), (second, _)| first.cmp(second));
        entries.dedup_by(|(earlier, _), (later, _)| earlier == later);
        let (keys, values): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        let mut values = List::new(values, gaps);
        let key_bytes: usize = keys.iter().map(|key| key.len()).sum();
        values.weight = values.weight.saturating_add(key_bytes.try_into().unwrap_or(u32::MAX));
        Self { keys: keys.into(), values }
    }

    pub fn keys(&self) -> &[Arc<str>] {
        &self.keys
    }

    /// The values, in the order of the keys.
    pub fn values(&self) -> &[Reading] {
        &self.values.items
    }

    /// The rule for missing values that a list made from this table inherits.
    pub fn gaps(&self) -> Gaps {
        self.values.gaps
    }

    pub fn get(&self, key: &str) -> Option<&Reading> {
        Some(&self.values()[self.keys.binary_search_by(|known| (**known).cmp(key)).ok()?])
    }
}
