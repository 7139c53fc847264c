//! `and`, `or` and chains of comparisons, where one side can decide without the other.
//!
//! A side that is missing is passed over if the other decides, as in SQL. A side that is pending is not, since the
//! result may turn out to be that very side: `a or 'none'` waits for `a`. Its *truth* is certain all the same, and
//! goes with [`Pending`] to whatever needs no more, such as `not`, `if` and a page's `when`.

use super::function::Applied;
use super::node::{Halt, Node, Scope};
use super::predicates::TESTS;
use crate::status::data::{Pending, Reading};

/// Whether `result` holds as a condition.
pub fn truth(result: &Result<Reading, Halt>) -> Result<bool, Halt> {
    match result {
        Ok(reading) => Ok(reading.is_true()?),
        Err(Halt::Pending(Pending { truth: Some(truth) })) => Ok(*truth),
        Err(halt) => Err(halt.clone()),
    }
}

/// The first of `sides` whose truth is `decisive`, or else the last. That truth is true for `or`, and false for `and`.
pub fn deciding_side([left, right]: &[Node; 2], decisive: bool, scope: &Scope) -> Result<Reading, Halt> {
    let left_result = left.evaluate(scope);
    let left_truth = truth(&left_result);
    if matches!(left_truth, Ok(truth) if truth == decisive) {
        return left_result;
    }
    let right_result = right.evaluate(scope);
    match (left_truth, truth(&right_result)) {
        (Ok(_), Ok(_)) => right_result,
        (Err(Halt::Failed(_)), Ok(truth)) if truth == decisive => right_result,
        (Err(Halt::Pending(_)), Ok(truth)) if truth == decisive => {
            // Whichever side turns out to decide, it gives this very reading.
            let is_certain = gives_a_truth(left) && matches!(right_result, Ok(Reading::Truth(_)));
            if is_certain { right_result } else { Err(Halt::Pending(Pending { truth: Some(decisive) })) }
        }
        (Err(Halt::Pending(_)), _) | (_, Err(Halt::Pending(_))) => Err(Halt::Pending(Pending::UNKNOWN)),
        (Err(failure), _) | (_, Err(failure)) => Err(failure),
    }
}

/// Whether `node` gives `true` or `false` whenever it gives anything.
fn gives_a_truth(node: &Node) -> bool {
    match node {
        Node::Chain(..) | Node::Not(_) => true,
        Node::And(sides) | Node::Or(sides) => sides.iter().all(gives_a_truth),
        Node::Apply(_, applied) => TESTS.iter().any(|test| test.names == applied.function.names),
        _ => false,
    }
}

/// Whether every comparison of a chain such as `1 < a < 5` holds. One that does not is enough.
pub fn chain(first: &Node, comparisons: &[Applied<Node>], scope: &Scope) -> Result<bool, Halt> {
    let mut verdict = Ok(true);
    let mut left = first.operand(scope);
    for comparison in comparisons {
        let comparison = comparison.evaluate(scope);
        let right = comparison.as_ref().map(|known| known.arguments[0].1.clone()).map_err(Halt::clone);
        let holds = left.and_then(|left| Ok(comparison?.run(&left, &scope.work)?.is_true()?));
        match holds {
            Ok(false) => return Ok(false),
            // A comparison that is pending may yet decide, so it counts for more than one that has failed.
            Err(halt) if verdict.is_ok() || matches!(halt, Halt::Pending(_)) => verdict = Err(halt),
            _ => {}
        }
        left = right;
    }
    verdict
}
