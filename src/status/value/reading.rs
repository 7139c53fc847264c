//! What a value was found to be.

use std::sync::Arc;

use super::numerals;
use crate::content::text::number::{Decimal, SoleNumber};

/// The characters of a text that are worth showing.
const SHOWN_LIMIT: usize = 1024;

/// One reading of a value.
#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    /// Text as it came. A number in a document is text too, so that it keeps its digits.
    Text(String),
    Number(Decimal),
    /// Bytes a second.
    Rate(f64),
    /// A count of bytes.
    Size(f64),
    Collection(Arc<Collection>),
}

/// A list, or a table of keys and values. `None` is JSON's `null`.
#[derive(Debug, PartialEq)]
pub struct Collection {
    /// The items' keys in sorted order, if it is a table.
    pub keys: Option<Vec<String>>,
    pub items: Vec<Option<Reading>>,
    /// Its count of items and of bytes of text, with all that is inside them.
    pub weight: usize,
}

impl Collection {
    /// The item of a table that has `key`.
    pub fn by_key(&self, key: &str) -> Option<&Reading> {
        self.items[self.keys.as_ref()?.binary_search_by(|known| known.as_str().cmp(key)).ok()?].as_ref()
    }

    /// The item of a list at `index`. A negative one counts from the end.
    pub fn by_index(&self, index: i64) -> Option<&Reading> {
        if self.keys.is_some() {
            return self.by_key(&index.to_string());
        }
        let index = if index < 0 { index + self.items.len() as i64 } else { index };
        self.items.get(usize::try_from(index).ok()?)?.as_ref()
    }
}

impl Reading {
    /// Any text, as one clean line.
    pub fn text(text: &str) -> Self {
        Self::Text(crate::content::text::one_line(text))
    }

    /// A number that is shown with so many decimals by default.
    pub fn number(value: f64, decimals: usize) -> Self {
        Self::Number(Decimal { value, decimals })
    }

    /// A number that was worked out. It keeps up to four decimals if they are all that it has, and else two.
    pub fn computed(value: f64) -> Self {
        let is_exact = |decimals: &usize| {
            let scaled = value * 10f64.powi(*decimals as i32);
            (scaled - scaled.round()).abs() <= scaled.abs() * 1e-14
        };
        Self::number(value, (0..=4).find(is_exact).unwrap_or_else(|| numerals::decimals_to_show(value, 2)))
    }

    /// A list of `items`.
    pub fn list(mut items: Vec<Option<Self>>) -> Self {
        items.shrink_to_fit();
        Self::collection(None, items)
    }

    /// A table of `entries`. Of two with one key, the later counts.
    pub fn table(mut entries: Vec<(String, Option<Self>)>) -> Self {
        entries.reverse();
        entries.sort_by(|(first, _), (second, _)| first.cmp(second));
        entries.dedup_by(|(later, _), (earlier, _)| later == earlier);
        // A document may have very many small tables, so none is given spare room.
        let mut keys = Vec::with_capacity(entries.len());
        let mut items = Vec::with_capacity(entries.len());
        for (key, item) in entries {
            keys.push(key);
            items.push(item);
        }
        Self::collection(Some(keys), items)
    }

    fn collection(keys: Option<Vec<String>>, items: Vec<Option<Self>>) -> Self {
        let weights = items
            .iter()
            .map(|item| item.as_ref().map_or(1, Self::weight))
            .chain(keys.iter().flatten().map(String::len));
        Self::Collection(Arc::new(Collection { weight: weights.fold(1, usize::saturating_add), keys, items }))
    }

    /// A measure of the work of going through it.
    pub fn weight(&self) -> usize {
        match self {
            Self::Text(text) => 1 + text.len(),
            Self::Collection(collection) => collection.weight,
            _ => 1,
        }
    }

    /// The one clean line that shows it when a field has no options. A list or a table has none.
    pub fn shown(&self) -> Option<String> {
        Some(match self {
            Self::Text(text) => {
                crate::content::text::one_line(&text.chars().take(SHOWN_LIMIT).collect::<String>())
            }
            Self::Number(number) => numerals::rounded(number.value, number.decimals),
            Self::Rate(bytes) => numerals::rate(*bytes, None),
            Self::Size(bytes) => numerals::size(*bytes, None),
            Self::Collection(_) => return None,
        })
    }

    /// Its number, unless that would first have to be read from text.
    pub fn decimal(&self) -> Option<Decimal> {
        match *self {
            Self::Number(number) => Some(number),
            Self::Rate(value) | Self::Size(value) => Some(Decimal { value, decimals: 0 }),
            Self::Text(_) | Self::Collection(_) => None,
        }
    }

    /// Whether it is a number, or a text that holds nothing else.
    pub fn is_number(&self) -> bool {
        match self {
            Self::Text(text) => {
                text.len() <= SHOWN_LIMIT && SoleNumber::of(text).is_ok_and(|number| number.is_bare())
            }
            Self::Collection(_) => false,
            _ => true,
        }
    }
}
