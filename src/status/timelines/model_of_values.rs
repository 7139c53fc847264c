//! The reference model of values and conditions. It keeps no state, and replays all the facts for each question.

use super::Ticks;
use super::plan::{Condition, Form, SourceKind, ValuePlan};

/// A text that a source gives, or an item of its list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Item {
    Number(i64),
    Word,
    Blank,
    Null,
}

impl Item {
    pub fn text(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Word => "off".to_owned(),
            Self::Blank | Self::Null => String::new(),
        }
    }
}

/// What a source gives. A single text is a list of one.
pub type Output = Vec<Item>;

/// One thing that has come of a source.
#[derive(Clone, Debug)]
pub enum Fact {
    Gave(Output),
    Failed(&'static str),
    /// A stream's line that counts, and is of no use.
    BadLine,
    /// A file with this time stamp, which the wall clock takes to be so old.
    Read {
        stamp: Ticks,
        age: Ticks,
        is_empty: bool,
        output: Result<Output, &'static str>,
    },
    Skipped,
}

impl Fact {
    fn result(&self) -> Result<&Output, &'static str> {
        match self {
            Self::Gave(output) | Self::Read { output: Ok(output), .. } => Ok(output),
            Self::Failed(reason) | Self::Read { output: Err(reason), .. } => Err(reason),
            Self::BadLine | Self::Skipped => Err("of no use"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum State {
    Pending,
    Has(Output),
    Missing(&'static str),
}

/// What a value is at `now`, and the time by which its file had to be read again for that to stand.
pub fn state(facts: &[(Ticks, Fact)], plan: &ValuePlan, now: Ticks) -> (State, Option<Ticks>) {
    let facts = facts.rsplit(|(_, fact)| matches!(fact, Fact::Skipped)).next().unwrap();
    let Some((last_at, last)) = facts.last() else { return (State::Pending, None) };
    let good = facts.iter().rposition(|(_, fact)| fact.result().is_ok() || matches!(fact, Fact::BadLine));
    let (Some(good), Some(max_age)) = (good.filter(|&good| facts[good].1.result().is_ok()), plan.max_age)
    else {
        return (last.result().cloned().map_or_else(State::Missing, State::Has), None);
    };
    let mut read_by = None;
    let is_fresh = match plan.kind {
        SourceKind::Command => {
            facts.get(good + 1).is_none_or(|(first_failure_at, _)| now < first_failure_at + max_age)
        }
        SourceKind::Stream => now < facts[good].0 + max_age,
        // When a file's age runs out, it is read again first. Emptying it does not renew its age.
        SourceKind::File => {
            let filled = facts[..=good]
                .iter()
                .rposition(|(_, fact)| matches!(fact, Fact::Read { is_empty: false, .. }));
            *last_at < *read_by.insert(time_of_change(facts, filled.unwrap_or(good)) + max_age)
        }
    };
    if is_fresh {
        (State::Has(facts[good].1.result().unwrap().clone()), read_by)
    } else {
        (State::Missing(last.result().err().unwrap_or("max_age")), None)
    }
}

/// When the file changed to what the read at `place` found. The wall clock is asked once for each change.
fn time_of_change(facts: &[(Ticks, Fact)], place: usize) -> Ticks {
    let (at, Fact::Read { stamp, age, .. }) = facts[place] else { panic!("it is no read") };
    let before = facts[..place].iter().enumerate().rev().find_map(|(earlier, (read_at, fact))| match fact {
        Fact::Read { stamp, .. } => Some((earlier, *read_at, *stamp)),
        _ => None,
    });
    match before {
        Some((earlier, _, earlier_stamp)) if earlier_stamp == stamp => time_of_change(facts, earlier),
        // A newer file cannot be older than the read that did not see it.
        Some((_, read_at, earlier_stamp)) if earlier_stamp < stamp && at - age < read_at => at,
        _ => at - age,
    }
}

/// Whether `condition` holds, or `None` if that must not be said yet.
pub fn holds(condition: Condition, states: &[State]) -> Option<bool> {
    // The outer `None` is pending, and the inner one is missing.
    let [x, y] = [condition.x, condition.y].map(|value| match &states[value] {
        State::Pending => None,
        State::Missing(_) => Some(None),
        State::Has(output) => Some(Some(output[0])),
    });
    let is_hot = |item| matches!(item, Some(Item::Number(71..)));
    let either = |first: Option<bool>, second: Option<bool>| match (first, second) {
        (Some(true), _) | (_, Some(true)) => Some(true),
        _ => first.and(second),
    };
    let is_no_word = |item| item != Some(Item::Word);
    match condition.form {
        Form::Hot => x.map(is_hot),
        Form::Unknown => x.map(|x| x.is_none()),
        Form::EitherHot => either(x.map(is_hot), y.map(is_hot)),
        Form::HotOrUnknown => either(x.map(is_hot), y.map(|y| y.is_none())),
        Form::HottestHot => x.zip(y).map(|(x, y)| is_no_word(x) && is_no_word(y) && (is_hot(x) || is_hot(y))),
        Form::MeanHot => {
            x.zip(y).map(|both| matches!(both, (Some(Item::Number(x)), Some(Item::Number(y))) if x + y > 80))
        }
        Form::Down => x.map(|x| matches!(x, None | Some(Item::Blank | Item::Number(0)))),
        Form::ColdByDefault => x.map(|x| matches!(x, None | Some(Item::Number(..10)))),
    }
}
