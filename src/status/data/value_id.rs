//! IDs for the values of one configuration, and a vector indexed by them.

use std::ops::{Index, IndexMut};

/// A value's index in the table of its configuration. A reload invalidates every ID.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValueId(usize);

/// One `T` for each value.
#[derive(Clone, Debug, PartialEq)]
pub struct PerValue<T>(Vec<T>);

impl<T> PerValue<T> {
    pub fn push(&mut self, item: T) -> ValueId {
        self.0.push(item);
        ValueId(self.0.len() - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = ValueId> + use<T> {
        (0..self.0.len()).map(ValueId)
    }

    pub fn iter(&self) -> impl Iterator<Item = (ValueId, &T)> {
        self.ids().zip(&self.0)
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> PerValue<U> {
        PerValue(self.0.iter().map(convert).collect())
    }
}

impl<T> Default for PerValue<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Index<ValueId> for PerValue<T> {
    type Output = T;

    fn index(&self, id: ValueId) -> &T {
        &self.0[id.0]
    }
}

impl<T> IndexMut<ValueId> for PerValue<T> {
    fn index_mut(&mut self, id: ValueId) -> &mut T {
        &mut self.0[id.0]
    }
}
