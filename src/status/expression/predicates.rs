//! Jinja's tests, as in `v is odd`. The tests that compare also serve as the comparison operators.

use std::cmp::Ordering;

use super::arithmetic::{combine, remainder};
use super::comparison::{are_equal, is_in, order};
use super::function::{Call, Evaluated, ExtraInput, Function, truth};
use crate::status::data::{Missing, Number, Reading};

pub const TESTS: &[Function] = &[
    Function::new(&["defined"], &[], |call| truth(!call.subject.is_missing()))
        .with(ExtraInput::MissingValues),
    Function::new(&["undefined", "none"], &[], |call| truth(call.subject.is_missing()))
        .with(ExtraInput::MissingValues),
    Function::new(&["eq", "equalto", "=="], &["other"], |call| truth(is_equal(call)?)),
    Function::new(&["ne", "!="], &["other"], |call| truth(!is_equal(call)?)),
    Function::new(&["lt", "lessthan", "<"], &["other"], |call| compare(call, Ordering::is_lt)),
    Function::new(&["le", "<="], &["other"], |call| compare(call, Ordering::is_le)),
    Function::new(&["gt", "greaterthan", ">"], &["other"], |call| compare(call, Ordering::is_gt)),
    Function::new(&["ge", ">="], &["other"], |call| compare(call, Ordering::is_ge)),
    Function::new(&["in"], &["seq"], |call| truth(is_in(call)?)),
    Function::new(&["odd"], &[], |call| has_remainder(call, Number::Integer(2), 1)),
    Function::new(&["even"], &[], |call| has_remainder(call, Number::Integer(2), 0)),
    Function::new(&["divisibleby"], &["num"], |call| has_remainder(call, call.other().number()?, 0)),
    Function::new(&["startingwith"], &["prefix"], |call| {
        truth(call.subject.text()?.starts_with(&*call.other().text()?))
    }),
    Function::new(&["endingwith"], &["suffix"], |call| {
        truth(call.subject.text()?.ends_with(&*call.other().text()?))
    }),
    Function::new(&["boolean"], &[], |call| truth(call.subject.as_truth().is_some())),
    Function::new(&["true"], &[], |call| truth(call.subject.as_truth() == Some(true))),
    Function::new(&["false"], &[], |call| truth(call.subject.as_truth() == Some(false))),
    Function::new(&["number"], &[], |call| {
        truth(call.subject.as_number().is_some() || matches!(call.subject, Reading::Truth(_)))
    }),
    Function::new(&["integer"], &[], |call| {
        truth(matches!(call.subject.as_number(), Some(Number::Integer(_))))
    }),
    Function::new(&["float"], &[], |call| truth(matches!(call.subject.as_number(), Some(Number::Float(..))))),
    Function::new(&["string"], &[], |call| truth(matches!(call.subject, Reading::Text(..)))),
    Function::new(&["mapping"], &[], |call| truth(matches!(call.subject, Reading::Table(_)))),
    Function::new(&["sequence"], &[], |call| {
        truth(!matches!(call.subject, Reading::Number(_) | Reading::Truth(_)))
    }),
];

fn compare(call: &Call, passes: fn(Ordering) -> bool) -> Evaluated {
    truth(passes(order(call.subject, call.other())?))
}

fn is_equal(call: &Call) -> Result<bool, Missing> {
    call.work.spend(call.subject.weight().min(call.other().weight()))?;
    are_equal(call.subject, call.other())
}

/// Whether dividing the subject by `divisor` leaves `rest`.
fn has_remainder(call: &Call, divisor: Number, rest: i128) -> Evaluated {
    let found = combine(call.subject.number()?, divisor, i128::checked_rem_euclid, remainder)?;
    truth(found.whole() == Some(rest))
}
