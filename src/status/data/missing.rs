//! Why a value has no reading.

use std::fmt;
use std::sync::Arc;

use super::Table;
use crate::error::{excerpt, nearest};

/// How many of a table's keys are searched for a likely misspelling, and how many an error lists.
const KEYS_SEARCHED: usize = 1000;
const KEYS_LISTED: usize = 8;

/// Why there is no reading. Operators pass the reason on unchanged, so that the log gives the original cause.
#[derive(Clone, Debug, PartialEq)]
pub enum Missing {
    /// A fetch has failed. The failure is logged under the fetched value's name, and not again for each use.
    FetchFailed(Arc<str>),
    Null,
    /// The table lacks this key.
    NoKey(Arc<Table>, Arc<str>),
    Other(Arc<str>),
}

impl Missing {
    pub fn because(reason: impl AsRef<str>) -> Self {
        Self::Other(reason.as_ref().into())
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FetchFailed(reason) | Self::Other(reason) => f.write_str(reason),
            Self::Null => f.write_str("it is null"),
            Self::NoKey(table, key) => {
                let keys: Vec<String> =
                    table.keys().iter().take(KEYS_SEARCHED).map(|key| excerpt(key)).collect();
                let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
                write!(f, "there is no key `{}`; ", excerpt(key))?;
                match nearest(key, &keys) {
                    Some(meant) => write!(f, "did you mean `{meant}`?"),
                    None if keys.is_empty() => f.write_str("the table is empty"),
                    None if keys.len() > KEYS_LISTED => {
                        write!(f, "the first are `{}`", keys[..KEYS_LISTED].join("`, `"))
                    }
                    None => write!(f, "there is only `{}`", keys.join("`, `")),
                }
            }
        }
    }
}
