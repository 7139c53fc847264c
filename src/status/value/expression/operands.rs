//! Readings as MiniJinja's values, and the checks that every operand passes.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;

use minijinja::value::{Enumerator, Object, ObjectRepr, Rest, ValueKind};
use minijinja::{Error, ErrorKind, Value};

use crate::content::text::number::{NoValue, SoleNumber};
use crate::error::excerpt;
use crate::status::value::document::SIZE_LIMIT;
use crate::status::value::{Collection, Key, KeyPath, Reading};

/// How many items and bytes of text one evaluation may go through. MiniJinja's fuel counts only its steps.
const WORK_LIMIT: usize = 4 * SIZE_LIMIT;
/// The work of making one item of a list, which takes far more memory than a byte of text.
pub const ITEM_WORK: usize = 8;
/// The longest text that can be a number.
const LONGEST_NUMBER: usize = 64;
const DEEPEST_RESULT: usize = 100;

thread_local!(static WORK: Cell<usize> = const { Cell::new(0) });

/// Starts the count of work afresh.
pub fn reset_work() {
    WORK.set(0);
}

/// Counts work that is about to be done, and fails if it is too much.
pub fn spend(work: usize) -> Result<(), Error> {
    WORK.set(WORK.get().saturating_add(work));
    if WORK.get() > WORK_LIMIT { Err(failure("it takes too much work".to_owned())) } else { Ok(()) }
}

/// An error that is worth logging, unlike that for a missing value.
pub fn failure(reason: String) -> Error {
    Error::new(ErrorKind::InvalidOperation, reason)
}

/// The stand-in for a value that has not been fetched yet, and the error that using it gives.
#[derive(Debug)]
pub struct Pending;

impl Object for Pending {}
impl std::error::Error for Pending {}

impl fmt::Display for Pending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value has not been fetched yet")
    }
}

/// The result of the filter `bytes`. It counts as a number, and shows as `df -h` would print it.
#[derive(Debug)]
pub struct ByteCount(pub f64);

impl Object for ByteCount {}

/// A collection as filters such as `sum` see it, with its numbers as numbers.
impl Object for Collection {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        if self.keys.is_some() { ObjectRepr::Map } else { ObjectRepr::Seq }
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let item = key.as_str().map_or_else(|| self.by_index(key.as_i64()?), |name| self.by_key(name));
        Some(item.map_or(Value::UNDEFINED, |item| by_meaning(from_reading(item))))
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        let keys =
            |keys: &Vec<String>| Enumerator::Values(keys.iter().map(|key| key.as_str().into()).collect());
        self.keys.as_ref().map_or(Enumerator::Seq(self.items.len()), keys)
    }

    fn enumerator_len(self: &Arc<Self>) -> Option<usize> {
        Some(self.items.len())
    }
}

/// A reading as an operand. Text stays text until it is used as something else.
pub fn from_reading(reading: &Reading) -> Value {
    match reading {
        Reading::Text(text) => text.as_str().into(),
        Reading::Number(number) => from_number(number.value),
        Reading::Rate(bytes) => from_number(*bytes),
        Reading::Size(bytes) => Value::from_object(ByteCount(*bytes)),
        Reading::Collection(collection) => Value::from_dyn_object(Arc::clone(collection)),
    }
}

/// A number as an operand, which is an integer if it can be.
pub fn from_number(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 2f64.powi(53) { (number as i64).into() } else { number.into() }
}

/// An expression's result as a reading.
pub fn to_result(value: &Value) -> Result<Reading, Error> {
    let reading = to_reading(&known(value.clone())?, 0)?;
    if reading.weight() > SIZE_LIMIT {
        Err(failure("its result is too large".to_owned()))
    } else {
        Ok(reading)
    }
}

fn to_reading(value: &Value, depth: usize) -> Result<Reading, Error> {
    if let Some(collection) = value.downcast_object::<Collection>() {
        return Ok(Reading::Collection(collection));
    }
    if let Some(ByteCount(bytes)) = value.downcast_object_ref() {
        return Ok(Reading::Size(*bytes));
    }
    spend(if depth < DEEPEST_RESULT { ITEM_WORK + value.as_str().map_or(0, str::len) } else { usize::MAX })?;
    let item = |item: Value| {
        if item.is_undefined() || item.is_none() { Ok(None) } else { to_reading(&item, depth + 1).map(Some) }
    };
    Ok(match value.kind() {
        ValueKind::Bool => Reading::Text(value.is_true().to_string()),
        ValueKind::Number if !value.is_integer() => Reading::computed(number(value.clone())?.try_into()?),
        ValueKind::Seq | ValueKind::Iterable => {
            Reading::list(value.try_iter()?.map(item).collect::<Result<_, _>>()?)
        }
        ValueKind::Map => {
            let entry = |key: Value| Ok((key.to_string(), item(value.get_item(&key)?)?));
            Reading::table(value.try_iter()?.map(entry).collect::<Result<_, Error>>()?)
        }
        _ => Reading::Text(value.to_string()),
    })
}

/// The part of `whole` that `keys` lead to. It is undefined if there is none, so that `default` can step in.
pub fn pick(whole: Value, keys: Rest<Value>) -> Result<Value, Error> {
    if whole.downcast_object_ref::<Pending>().is_some() {
        return Err(Error::from(ErrorKind::InvalidOperation).with_source(Pending));
    }
    let Some(collection) = whole.downcast_object::<Collection>() else {
        return Ok(keys.iter().fold(whole, |part, key| part.get_item(key).unwrap_or_default()));
    };
    let key = |key: &Value| key.as_i64().map_or_else(|| Key::Name(key.to_string()), Key::Index);
    Ok(KeyPath(keys.iter().map(key).collect())
        .follow(&Reading::Collection(collection))
        .map_or(Value::UNDEFINED, from_reading))
}

/// Passes any value but a missing one, and counts the work of going through it.
pub fn known(value: Value) -> Result<Value, Error> {
    if value.is_undefined() || value.is_none() {
        return Err(ErrorKind::UndefinedError.into());
    }
    let weight = value.downcast_object_ref::<Collection>().map(|collection| collection.weight);
    let length =
        || value.as_str().map_or_else(|| value.len().unwrap_or(0).saturating_mul(ITEM_WORK), str::len);
    spend(weight.unwrap_or_else(length))?;
    Ok(value)
}

/// Does as [`known`], and makes text that is only a number or a truth value into one, also inside a list.
pub fn typed(value: Value) -> Result<Value, Error> {
    let value = by_meaning(known(value)?);
    match value.kind() {
        ValueKind::Seq | ValueKind::Iterable if value.downcast_object_ref::<Collection>().is_none() => {
            Ok(value.try_iter()?.map(by_meaning).collect())
        }
        ValueKind::Number if !value.is_integer() && !f64::try_from(value.clone())?.is_finite() => {
            Err(failure("it divides by zero, or its result is too large".to_owned()))
        }
        _ => Ok(value),
    }
}

/// Does as [`typed`], and passes only a number.
pub fn number(value: Value) -> Result<Value, Error> {
    let value = typed(value)?;
    if value.is_number() || value.kind() == ValueKind::Bool { Ok(value) } else { Err(not_a_number(&value)) }
}

/// The error for `value` where a number is needed.
pub fn not_a_number(value: &Value) -> Error {
    let Some(text) = value.as_str().map(excerpt) else {
        return failure(format!("a {} is not a number", value.kind()));
    };
    let cure = match SoleNumber::of(&text).and_then(|number| number.value()) {
        Ok(_) => "; `|float` leaves out its unit",
        Err(NoValue::Multiplier) => "; `|bytes` reads a size",
        Err(_) => "",
    };
    failure(format!("`{text}` is not a number{cure}"))
}

/// Does as [`known`], and gives the text that a field would show for a number or a truth value.
pub fn text(value: Value) -> Result<String, Error> {
    let value = known(value)?;
    match value.as_str() {
        Some(text) => Ok(text.to_owned()),
        None => {
            to_reading(&value, 0)?.shown().ok_or_else(|| failure("a list or a table is not text".to_owned()))
        }
    }
}

/// The number or truth value that a text is, or else the value itself.
fn by_meaning(value: Value) -> Value {
    if let Some(ByteCount(bytes)) = value.downcast_object_ref() {
        return from_number(*bytes);
    }
    let Some(text) = value.as_str().map(str::trim).filter(|text| text.len() <= LONGEST_NUMBER) else {
        return value;
    };
    if let Ok(integer) = text.parse::<i128>() {
        return i64::try_from(integer).map_or(integer.into(), Value::from);
    }
    if let Ok(truth) = text.to_ascii_lowercase().parse::<bool>() {
        return truth.into();
    }
    let number = SoleNumber::of(text).ok().filter(SoleNumber::is_bare).and_then(|number| number.value().ok());
    number.map_or(value, |number| number.value.into())
}
