//! `and`, `or` and chains of comparisons, where one side can decide without the other.
//!
//! A missing side is ignored if the other side decides, as in SQL. A pending side is not ignored, because it may turn
//! out to be the result: `a or 'none'` waits for `a`. The result's *truth* is certain even so, and [`Pending`] carries
//! it to whatever needs only a truth, such as `not`, `if` and a page's `when`.

use super::function::{Applied, StepCounter};
use crate::status::data::{Missing, Pending, Reading};

/// Why a part of an expression gives no reading.
#[derive(Clone)]
pub enum Halt {
    Pending(Pending),
    Failed(Missing),
}

impl From<Missing> for Halt {
    fn from(reason: Missing) -> Self {
        Self::Failed(reason)
    }
}

/// Whether `result` holds as a condition.
pub fn truth(result: &Result<Reading, Halt>) -> Result<bool, Halt> {
    match result {
        Ok(reading) => Ok(reading.is_true()?),
        Err(Halt::Pending(Pending { truth: Some(truth) })) => Ok(*truth),
        Err(halt) => Err(halt.clone()),
    }
}

/// Evaluates `or` if `decisive` is true, and `and` if it is false. The result is the first side whose truth equals
/// `decisive`, or else the right side. `evaluate_side` takes 0 for the left side and 1 for the right.
pub fn deciding_side(
    decisive: bool,
    evaluate_side: impl Fn(usize) -> Result<Reading, Halt>,
    left_gives_a_truth: impl Fn() -> bool,
) -> Result<Reading, Halt> {
    let left_result = evaluate_side(0);
    let left_truth = truth(&left_result);
    if matches!(left_truth, Ok(truth) if truth == decisive) {
        return left_result;
    }
    let right_result = evaluate_side(1);
    match (left_truth, truth(&right_result)) {
        (Ok(_), Ok(_)) => right_result,
        (Err(Halt::Failed(_)), Ok(truth)) if truth == decisive => right_result,
        (Err(Halt::Pending(_)), Ok(truth)) if truth == decisive => {
            // If both sides give plain truths, the result is the same whichever of them decides.
            let is_certain = left_gives_a_truth() && matches!(right_result, Ok(Reading::Truth(_)));
            if is_certain { right_result } else { Err(Halt::Pending(Pending { truth: Some(decisive) })) }
        }
        (Err(Halt::Pending(_)), _) | (_, Err(Halt::Pending(_))) => Err(Halt::Pending(Pending::UNKNOWN)),
        (Err(failure), _) | (_, Err(failure)) => Err(failure),
    }
}

/// Whether every comparison of a chain such as `1 < a < 5` holds. One false comparison makes the chain false, even if
/// others are pending or have failed. `left` is the chain's first operand.
pub fn chain(
    mut left: Result<Reading, Halt>,
    comparisons: impl Iterator<Item = Result<Applied<Reading>, Halt>>,
    work: &StepCounter,
) -> Result<Reading, Halt> {
    let mut verdict = Ok(Reading::Truth(true));
    for comparison in comparisons {
        let right = comparison.as_ref().map(|known| known.arguments[0].1.clone()).map_err(Halt::clone);
        let holds = left.and_then(|left| Ok(comparison?.run(&left, work)?.is_true()?));
        match holds {
            Ok(false) => return Ok(Reading::Truth(false)),
            // A pending comparison may still make the chain false, so it takes precedence over a failed one.
            Err(halt) if verdict.is_ok() || matches!(halt, Halt::Pending(_)) => verdict = Err(halt),
            _ => {}
        }
        left = right;
    }
    verdict
}
