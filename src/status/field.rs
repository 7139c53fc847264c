//! A field of a template.

use super::format::FieldFormat;
use crate::status::value::KeyPath;

/// A place in a template where a value, or a part of one, shows.
#[derive(Debug)]
pub struct ValueField {
    /// The value's index in the table of values.
    pub value: usize,
    pub path: KeyPath,
    pub format: FieldFormat,
}
