//! The operators other than comparisons, and the filters that give a number or a truth.

use minijinja::Value;
use minijinja::value::Kwargs;

use super::comparison::{is_in, starts_like_a_number};
use super::function::{Call, Evaluated, ExtraInput, Function, check_size, collect, float, truth};
use crate::error::excerpt;
use crate::status::data::{Missing, Number, Reading, Span, Style, TextKind};

type IntegerOp = fn(i128, i128) -> Option<i128>;
type FloatOp = fn(f64, f64) -> f64;

pub const OPERATORS: &[Function] = &[
    Function::new(&["+"], &["other"], add),
    Function::new(&["-"], &["other"], |call| calculate(call, i128::checked_sub, |a, b| a - b)),
    Function::new(&["*"], &["other"], |call| calculate(call, i128::checked_mul, |a, b| a * b)),
    Function::new(&["/"], &["other"], |call| calculate(call, |_, _| None, |a, b| a / b)),
    Function::new(&["//"], &["other"], floor_divide),
    Function::new(&["%"], &["other"], |call| calculate(call, whole_remainder, remainder)),
    Function::new(&["**"], &["other"], |call| {
        calculate(call, |a, b| a.checked_pow(b.try_into().ok()?), pxfm::f_pow)
    }),
    Function::new(&["~"], &["other"], |call| joined(call, TextKind::Untyped)),
    Function::new(&["not in"], &["other"], |call| truth(!is_in(call)?)),
    Function::new(&["negate"], &[], |call| negated(call.subject.number()?)),
];

pub const FILTERS: &[Function] = &[
    Function::new(&["abs"], &[], abs),
    Function::new(&["bool"], &["default?"], |call| convert(call, boolean)).with(ExtraInput::MissingValues),
    Function::new(&["bytes"], &[], bytes),
    Function::new(&["default", "d"], &["default_value?", "boolean?"], default)
        .with(ExtraInput::MissingValues),
    Function::new(&["float"], &["default?"], |call| convert(call, to_float)).with(ExtraInput::MissingValues),
    Function::new(&["int"], &["default?"], |call| convert(call, to_integer)).with(ExtraInput::MissingValues),
    Function::new(&["round"], &["precision?", "method?"], round),
    Function::new(&["since"], &[], |call| Span::Since.seconds(call.subject, call.other()))
        .with(ExtraInput::Clock),
    Function::new(&["until"], &[], |call| Span::Until.seconds(call.subject, call.other()))
        .with(ExtraInput::Clock),
];

/// Applies `exactly` to two integers. Falls back on `roughly` if either is a float, or if `exactly` has no result.
pub fn combine(left: Number, right: Number, exactly: IntegerOp, roughly: FloatOp) -> Result<Number, Missing> {
    if let (Number::Integer(left), Number::Integer(right)) = (left, right) {
        if let Some(result) = exactly(left, right) {
            return Ok(Number::Integer(result));
        }
    }
    Number::computed(roughly(left.float(), right.float()))
}

fn calculate(call: &Call, exactly: IntegerOp, roughly: FloatOp) -> Evaluated {
    combine(call.subject.number()?, call.other().number()?, exactly, roughly).map(Reading::Number)
}

fn floor_divide(call: &Call) -> Evaluated {
    let exactly = |a: i128, b| a.checked_sub(whole_remainder(a, b)?)?.checked_div(b);
    calculate(call, exactly, |a, b| ((a - remainder(a, b)) / b).round())
}

/// The remainder with the sign of the divisor, as in Python.
fn whole_remainder(dividend: i128, divisor: i128) -> Option<i128> {
    let rest = dividend.checked_rem(divisor)?;
    Some(if rest != 0 && (rest < 0) != (divisor < 0) { rest + divisor } else { rest })
}

pub fn remainder(dividend: f64, divisor: f64) -> f64 {
    let rest = dividend % divisor;
    if rest != 0.0 && (rest < 0.0) != (divisor < 0.0) { rest + divisor } else { rest }
}

/// Adds numbers, and joins lists. It joins texts too, unless one may be meant as a number.
fn add(call: &Call) -> Evaluated {
    match (call.subject, call.other()) {
        (Reading::List(left), Reading::List(right)) => {
            collect(left.items.iter().chain(&right.items).cloned().map(Ok), left.gaps.max(right.gaps))
        }
        (Reading::Text(_, TextKind::Declared), Reading::Text(..))
        | (Reading::Text(..), Reading::Text(_, TextKind::Declared)) => joined(call, TextKind::Declared),
        (Reading::Text(left, _), Reading::Text(right, _))
            if [left, right].iter().all(|text| !is_a_quantity(text)) && call.subject.as_truth().is_none() =>
        {
            joined(call, TextKind::Untyped)
        }
        _ => calculate(call, i128::checked_add, |a, b| a + b),
    }
}

/// Whether `text` is one number, perhaps with a unit. A time or an address is not.
fn is_a_quantity(text: &str) -> bool {
    let reading = Reading::of_text(text);
    starts_like_a_number(text)
        && (bare_number(&reading).is_ok() || reading.sole_number(|size| size.bytes()).is_ok())
}

fn joined(call: &Call, kind: TextKind) -> Evaluated {
    let (left, right) = (call.subject.text()?, call.other().text()?);
    check_size(left.len() + right.len())?;
    Ok(Reading::Text([left, right].concat().into(), kind))
}

/// Changes the sign. A number in the exact style, such as a literal, still shows all its digits.
fn negated(number: Number) -> Evaluated {
    match number {
        Number::Float(value, Style::Exact) => Ok(Reading::of_float(-value, Style::Exact)),
        _ => combine(Number::Integer(0), number, i128::checked_sub, |_, value| -value).map(Reading::Number),
    }
}

fn abs(call: &Call) -> Evaluated {
    match call.subject.number()? {
        number if number.float() < 0.0 => negated(number),
        Number::Float(value, style) if style != Style::Exact => float(value),
        number => Ok(Reading::Number(number)),
    }
}

/// Converts the subject, and falls back on the filter's `default` argument if the conversion fails.
fn convert(call: &Call, conversion: fn(&Reading) -> Evaluated) -> Evaluated {
    conversion(call.subject).or_else(|reason| call.get("default").cloned().ok_or(reason))
}

fn to_float(reading: &Reading) -> Evaluated {
    float(bare_number(reading)?.float())
}

fn to_integer(reading: &Reading) -> Evaluated {
    Ok(Reading::Number(bare_number(reading)?.truncated()))
}

fn default(call: &Call) -> Evaluated {
    let is_lacking = call.subject.is_missing() || call.flag("boolean")? && !call.subject.is_true()?;
    if is_lacking {
        return Ok(call.get("default_value").cloned().unwrap_or(Reading::of_text("")));
    }
    Ok(call.subject.clone())
}

/// The number in `reading`, ignoring any unit.
fn bare_number(reading: &Reading) -> Result<Number, Missing> {
    reading.number().or_else(|reason| {
        Number::computed(reading.sole_number(|number| number.value()).or(Err(reason))?.value)
    })
}

/// Converts `reading` to a truth, accepting the same words as Home Assistant's `bool` filter.
fn boolean(reading: &Reading) -> Evaluated {
    let Reading::Text(text, _) = reading else { return truth(reading.is_true()?) };
    match (text.trim().to_lowercase().as_str(), reading.as_number()) {
        (_, Some(number)) => truth(number.float() != 0.0),
        ("true" | "yes" | "on" | "enable", _) => truth(true),
        ("false" | "no" | "off" | "disable", _) => truth(false),
        _ => Err(Missing::because(format!("`{}` is neither true nor false", excerpt(text)))),
    }
}

fn bytes(call: &Call) -> Evaluated {
    let count = match call.subject.as_number() {
        Some(number) => number.float(),
        None => call.subject.sole_number(|number| number.bytes())?,
    };
    Ok(Reading::of_float(Number::computed(count)?.float(), Style::Size))
}

fn round(call: &Call) -> Evaluated {
    let number = call.subject.number()?;
    let precision = call.integer("precision")?.map(|digits| digits.clamp(-300, 300) as i32);
    let value =
        if let Number::Integer(integer) = number { Value::from(integer) } else { number.float().into() };
    let no_options = Kwargs::from_iter(None::<(&str, Value)>);
    let failed = |fault: minijinja::Error| Missing::because(fault.detail().unwrap_or("it cannot be rounded"));
    let rounded = minijinja::filters::round(value, precision, call.text("method")?.as_deref(), no_options)
        .map_err(failed)?;
    if rounded.is_integer() {
        return Ok(Reading::Number(Number::Integer(rounded.try_into().map_err(failed)?)));
    }
    Ok(Reading::of_float(Number::computed(rounded.try_into().map_err(failed)?)?.float(), Style::Exact))
}
