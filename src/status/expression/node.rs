//! A compiled expression's tree, and working it out.

use std::sync::Arc;

use super::function::{Applied, Evaluated, Work, collect, integer};
use super::{all, any};
use crate::status::data::{Gaps, Key, KeyPath, Missing, Number, Reading, Style};

/// One part of an expression.
pub enum Node {
    Constant(Reading),
    /// The value with this number.
    Input(usize),
    /// A whole, and the keys that lead into it.
    Part(Box<Node>, Vec<Node>),
    /// A whole, and the start, the end and the step of the slice.
    Slice(Box<Node>, Box<[Option<Node>; 3]>),
    List(Vec<Node>),
    Table(Vec<(Node, Node)>),
    /// A subject, and the operator, filter or test that is applied to it.
    Apply(Box<Node>, Applied<Node>),
    /// A chain such as `1 < a < 5`: its first operand, and each comparison with its right side.
    Chain(Box<Node>, Vec<Applied<Node>>),
    And(Box<[Node; 2]>),
    Or(Box<[Node; 2]>),
    /// A condition, the result if it holds, and the result if not.
    If(Box<[Node; 3]>),
}

/// What one evaluation has to go by.
pub struct Scope<'a> {
    pub input: &'a dyn Fn(usize) -> Reading,
    pub work: Work,
}

impl Node {
    pub fn evaluate(&self, scope: &Scope) -> Evaluated {
        let present = |node: &Self| node.evaluate(scope)?.present().cloned();
        let item = |node: &Self| match node.evaluate(scope) {
            Err(reason) if reason != Missing::Pending => Ok(Reading::Missing(reason)),
            other => other,
        };
        match self {
            Self::Constant(reading) => Ok(reading.clone()),
            Self::Input(number) => as_operand((scope.input)(*number)),
            Self::Part(whole, keys) => {
                let keys = keys.iter().map(|node| key(&present(node)?)).collect::<Result<_, _>>()?;
                part(&whole.evaluate(scope)?, keys, &scope.work)
            }
            Self::Slice(whole, bounds) => {
                let [start, end, step] = bounds
                    .each_ref()
                    .map(|bound| bound.as_ref().map(|node| integer(&present(node)?)).transpose());
                scope.work.account_for(slice(
                    &present(whole)?,
                    start?,
                    end?,
                    step?.unwrap_or(1),
                    &scope.work,
                )?)
            }
            Self::List(items) => scope.work.account_for(collect(items.iter().map(item), Gaps::Forbidden)?),
            Self::Table(entries) => {
                let entries = entries.iter().map(|(key, value)| Ok((present(key)?.text()?, item(value)?)));
                let entries = entries.collect::<Result<_, Missing>>()?;
                scope.work.account_for(Reading::table_with(entries, Gaps::Forbidden))
            }
            Self::Apply(subject, applied) => {
                let subject = subject.evaluate(scope)?;
                applied.evaluate(scope)?.run(&subject, &scope.work)
            }
            Self::Chain(first, comparisons) => {
                let mut next_left = first.evaluate(scope);
                let truths = comparisons.iter().map(|comparison| {
                    let comparison = comparison.evaluate(scope);
                    let right =
                        comparison.as_ref().map(|known| known.arguments[0].1.clone()).map_err(Missing::clone);
                    let left = std::mem::replace(&mut next_left, right)?;
                    comparison?.run(&left, &scope.work)?.is_true()
                });
                all(truths).map(Reading::Truth)
            }
            Self::And(sides) => deciding_side(sides, false, scope),
            Self::Or(sides) => deciding_side(sides, true, scope),
            Self::If(parts) => {
                let [condition, if_so, if_not] = &**parts;
                if condition.evaluate(scope)?.is_true()? { if_so } else { if_not }.evaluate(scope)
            }
        }
    }
}

impl Applied<Node> {
    fn evaluate(&self, scope: &Scope) -> Result<Applied<Reading>, Missing> {
        let arguments =
            self.arguments.iter().map(|(name, node)| Ok((Arc::clone(name), node.evaluate(scope)?)));
        Ok(Applied {
            function: self.function,
            arguments: arguments.collect::<Result<_, Missing>>()?,
            inner: self.inner.as_ref().map(|inner| inner.evaluate(scope).map(Box::new)).transpose()?,
        })
    }
}

/// A value's reading as an expression sees it. The decimals of its own field do not bind what is made of it.
fn as_operand(reading: Reading) -> Evaluated {
    Ok(match reading {
        Reading::Missing(Missing::Pending) => return Err(Missing::Pending),
        Reading::Number(number @ Number::Float(value, Style::Decimals(_) | Style::Rate)) => {
            Reading::Number(number.whole().map_or(Number::Float(value, Style::Computed), Number::Integer))
        }
        other => other,
    })
}

/// The first of `sides` whose truth is `decisive`, or else the last. One that is missing is passed over only if the
/// other decides.
fn deciding_side(sides: &[Node; 2], decisive: bool, scope: &Scope) -> Evaluated {
    let mut last = Reading::Truth(!decisive);
    any(sides.iter().map(|side| {
        last = side.evaluate(scope)?;
        Ok(last.is_true()? == decisive)
    }))?;
    Ok(last)
}

fn key(reading: &Reading) -> Result<Key, Missing> {
    match reading {
        Reading::Number(number) => match number.whole().and_then(|whole| i64::try_from(whole).ok()) {
            Some(index) => Ok(Key::Index(index)),
            None => Ok(Key::Name(number.to_string())),
        },
        other => Ok(Key::Name(other.text()?.to_string())),
    }
}

/// The part of `whole` that `keys` lead to. Unlike a field, an expression can take a character of a text.
fn part(whole: &Reading, keys: Vec<Key>, work: &Work) -> Evaluated {
    let mut path = KeyPath(keys);
    let found = path.follow(whole);
    let Some(last @ Key::Index(_)) = path.0.pop().filter(|_| found.is_missing()) else { return Ok(found) };
    let Reading::Text(text, kind) = path.follow(whole) else { return Ok(found) };
    work.spend(text.len())?;
    let character = last.place_among(text.chars().count()).and_then(|place| text.chars().nth(place));
    Ok(character.map_or(found, |c| Reading::Text(c.to_string().into(), kind)))
}

/// A slice of a list or a text, by Python's rules.
fn slice(whole: &Reading, start: Option<i64>, end: Option<i64>, step: i64, work: &Work) -> Evaluated {
    if step == 0 {
        return Err(Missing::because("a slice's step cannot be 0"));
    }
    let places = |count: usize| {
        let count = count as i64;
        let (first, last) = if step > 0 { (0, count) } else { (count - 1, -1) };
        let place = |index: i64| {
            if index < 0 { index + count } else { index }.clamp(first.min(last), first.max(last))
        };
        let (start, end) = (start.map_or(first, place), end.map_or(last, place));
        let places = (0..).map(move |taken| start + taken * step);
        places
            .take_while(move |&place| if step > 0 { place < end } else { place > end })
            .map(|place| place as usize)
    };
    if let Reading::List(list) = whole {
        return collect(places(list.items.len()).map(|place| Ok(list.items[place].clone())), list.gaps);
    }
    work.go_through(whole)?;
    let characters: Vec<char> = whole.text()?.chars().collect();
    Ok(whole.with_text(places(characters.len()).map(|place| characters[place]).collect::<String>()))
}
