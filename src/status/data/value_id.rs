//! How the values of one configuration are told apart.

use std::ops::{Index, IndexMut};

/// A value's place in the table of its configuration. It means nothing after a reload.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValueId(usize);

/// One `T` for each value.
#[derive(Clone, Debug, PartialEq)]
pub struct PerValue<T>(Vec<T>);

impl<T> PerValue<T> {
    /// Adds a value.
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

    /// Something else for each of the same values.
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
