//! The tree of a compiled expression, and its evaluation.

use std::sync::Arc;

use super::function::{Applied, Evaluated, StepCounter, collect, integer};
use super::logic::{self, Halt};
use super::predicates::TESTS;
use crate::status::data::{
    Answer, Gaps, KeyPath, Missing, Number, PathStep, Pending, Reading, Style, ValueId,
};

pub enum Node {
    Constant(Reading),
    Input(ValueId),
    /// A list, table or text, and the keys that lead into it.
    Part(Box<Node>, Vec<Node>),
    /// A list or text, and the start, the end and the step of the slice.
    Slice(Box<Node>, Box<[Option<Node>; 3]>),
    List(Vec<Node>),
    Table(Vec<(Node, Node)>),
    /// A subject, and the operator, filter or test that is applied to it.
    Apply(Box<Node>, Applied<Node>),
    /// A chain such as `1 < a < 5`: its first operand, and each comparison with its right side.
    Chain(Box<Node>, Vec<Applied<Node>>),
    Not(Box<Node>),
    And(Box<[Node; 2]>),
    Or(Box<[Node; 2]>),
    /// A condition, the result if it holds, and the result if not.
    If(Box<[Node; 3]>),
}

/// The inputs and the step count of one evaluation.
pub struct Scope<'a> {
    pub input: &'a dyn Fn(ValueId) -> Answer,
    pub work: StepCounter,
}

impl Node {
    pub fn evaluate(&self, scope: &Scope) -> Result<Reading, Halt> {
        let work = &scope.work;
        match self {
            Self::Constant(reading) => Ok(reading.clone()),
            Self::Input(value) => (scope.input)(*value).map(without_own_style).map_err(Halt::Pending),
            Self::Part(whole, keys) => {
                let keys = keys.iter().map(|node| Ok(path_step(&node.present(scope)?)?));
                let keys = keys.collect::<Result<_, Halt>>()?;
                Ok(part(&whole.operand(scope)?, keys, work)?)
            }
            Self::Slice(whole, bounds) => {
                let bound = |node: &Self| Ok::<_, Halt>(integer(&node.present(scope)?)?);
                let [start, end, step] = bounds.each_ref().map(|node| node.as_ref().map(bound).transpose());
                let sliced = slice(&whole.present(scope)?, start?, end?, step?.unwrap_or(1), work)?;
                Ok(work.count_result(sliced)?)
            }
            Self::List(items) => {
                let items = items.iter().map(|item| item.item(scope)).collect::<Result<Vec<_>, _>>()?;
                Ok(work.count_result(Reading::list_with(items, Gaps::Forbidden))?)
            }
            Self::Table(entries) => {
                let entries =
                    entries.iter().map(|(key, value)| Ok((key.present(scope)?.text()?, value.item(scope)?)));
                let entries = entries.collect::<Result<_, Halt>>()?;
                Ok(work.count_result(Reading::of_table(entries, Gaps::Forbidden))?)
            }
            Self::Apply(subject, applied) => {
                let subject = subject.operand(scope)?;
                Ok(applied.evaluate(scope)?.run(&subject, work)?)
            }
            Self::Chain(first, steps) => {
                logic::chain(first.operand(scope), steps.iter().map(|step| step.evaluate(scope)), work)
            }
            Self::Not(operand) => Ok(Reading::Truth(!logic::truth(&operand.evaluate(scope))?)),
            Self::And(sides) | Self::Or(sides) => {
                let decisive = matches!(self, Self::Or(_));
                logic::deciding_side(
                    decisive,
                    |side| sides[side].evaluate(scope),
                    || sides[0].gives_a_truth(),
                )
            }
            Self::If(parts) => {
                let [condition, if_so, if_not] = &**parts;
                if logic::truth(&condition.evaluate(scope))? { if_so } else { if_not }.evaluate(scope)
            }
        }
    }

    /// Whether every reading that the node can give is `true` or `false`.
    fn gives_a_truth(&self) -> bool {
        match self {
            Self::Chain(..) | Self::Not(_) => true,
            Self::And(sides) | Self::Or(sides) => sides.iter().all(Self::gives_a_truth),
            Self::Apply(_, applied) => TESTS.iter().any(|test| test.names == applied.function.names),
            _ => false,
        }
    }

    /// Evaluates an operand. A pending operand's known truth is dropped, since it says nothing about the result.
    fn operand(&self, scope: &Scope) -> Result<Reading, Halt> {
        match self.evaluate(scope) {
            Err(Halt::Pending(_)) => Err(Halt::Pending(Pending::UNKNOWN)),
            other => other,
        }
    }

    /// Evaluates an operand that must not be missing.
    fn present(&self, scope: &Scope) -> Result<Reading, Halt> {
        Ok(self.operand(scope)?.present()?.clone())
    }

    /// Evaluates an item of a list or table literal. If that fails, only this item is missing.
    fn item(&self, scope: &Scope) -> Result<Reading, Halt> {
        match self.operand(scope) {
            Err(Halt::Failed(reason)) => Ok(Reading::Missing(reason)),
            other => other,
        }
    }
}

impl Applied<Node> {
    fn evaluate(&self, scope: &Scope) -> Result<Applied<Reading>, Halt> {
        let arguments =
            self.arguments.iter().map(|(name, node)| Ok((Arc::clone(name), node.operand(scope)?)));
        Ok(Applied {
            function: self.function,
            arguments: arguments.collect::<Result<_, Halt>>()?,
            inner: self.inner.as_ref().map(|inner| inner.evaluate(scope).map(Box::new)).transpose()?,
        })
    }
}

/// Drops the decimals or rate style with which a value shows in its own field, so that results do not inherit them.
fn without_own_style(reading: Reading) -> Reading {
    match reading {
        Reading::Number(number @ Number::Float(value, Style::Decimals(_) | Style::Rate)) => {
            Reading::Number(number.whole().map_or(Number::Float(value, Style::Computed), Number::Integer))
        }
        other => other,
    }
}

fn path_step(reading: &Reading) -> Result<PathStep, Missing> {
    if let Reading::Number(number) = reading {
        if let Some(index) = number.whole().and_then(|whole| i64::try_from(whole).ok()) {
            return Ok(PathStep::Index(index));
        }
    }
    Ok(PathStep::Name(reading.text()?.to_string()))
}

/// The part of `whole` that `keys` lead to. Unlike a field, an expression can take a character of a text.
fn part(whole: &Reading, keys: Vec<PathStep>, work: &StepCounter) -> Evaluated {
    let mut path = KeyPath(keys);
    let found = path.follow(whole);
    if !found.is_missing() {
        return Ok(found);
    }
    let Some(last @ PathStep::Index(_)) = path.0.pop() else { return Ok(found) };
    let Reading::Text(text, kind) = path.follow(whole) else { return Ok(found) };
    work.spend(text.len())?;
    let character = last.index_among(text.chars().count()).and_then(|index| text.chars().nth(index));
    Ok(character.map_or(found, |c| Reading::Text(c.to_string().into(), kind)))
}

/// A slice of a list or a text, by Python's rules.
fn slice(whole: &Reading, start: Option<i64>, end: Option<i64>, step: i64, work: &StepCounter) -> Evaluated {
    if step == 0 {
        return Err(Missing::because("a slice's step cannot be 0"));
    }
    let indices = |count: usize| {
        let count = count as i64;
        let (first, last) = if step > 0 { (0, count) } else { (count - 1, -1) };
        let (lowest, highest) = (first.min(last), first.max(last));
        let bound = |index: i64| if index < 0 { index + count } else { index }.clamp(lowest, highest);
        let (start, end) = (start.map_or(first, bound), end.map_or(last, bound));
        let is_before_end = move |&index: &i64| if step > 0 { index < end } else { index > end };
        (0..).map(move |taken| start + taken * step).take_while(is_before_end).map(|index| index as usize)
    };
    if let Reading::List(list) = whole {
        return collect(indices(list.items.len()).map(|index| Ok(list.items[index].clone())), list.gaps);
    }
    work.count_input(whole)?;
    let characters: Vec<char> = whole.text()?.chars().collect();
    Ok(whole.with_text(indices(characters.len()).map(|index| characters[index]).collect::<String>()))
}
