//! What every operator, filter and test has in common: its arguments, missing values, and the limits.

use std::cell::Cell;
use std::sync::Arc;

use crate::status::data::document::{DEPTH_LIMIT, ITEM_LIMIT, SIZE_LIMIT};
use crate::status::data::{Gaps, Missing, Number, Reading};

/// The most steps of one evaluation. Going through a byte or an item is one.
const WORK_LIMIT: usize = 16 << 20;
/// The steps for making an item of a list. This is what bounds an evaluation's memory.
const STEPS_TO_MAKE_AN_ITEM: usize = 4;

/// A result, or the error that ends the evaluation.
pub type Evaluated = Result<Reading, Missing>;

/// An operator, a filter or a test. An operator's left side is its subject, and its right side its one argument.
pub struct Function {
    pub names: &'static [&'static str],
    /// The names of its arguments, in order. Those with a `?` may be left out.
    pub parameters: &'static [&'static str],
    pub extra: Extra,
    pub run: fn(&Call) -> Evaluated,
}

/// What a function takes besides readings for its parameters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extra {
    Nothing,
    /// Its subject and its arguments may be missing, since it is a way to deal with that.
    MissingValues,
    /// Any arguments, with any names.
    AnyArguments,
    /// The time, as its one argument.
    Clock,
    /// A filter's name and that filter's arguments.
    Filter,
    /// After its own arguments, a test's name and that test's arguments.
    Test,
}

impl Function {
    pub const fn new(
        names: &'static [&'static str],
        parameters: &'static [&'static str],
        run: fn(&Call) -> Evaluated,
    ) -> Self {
        Self { names, parameters, extra: Extra::Nothing, run }
    }

    pub const fn taking(self, extra: Extra) -> Self {
        Self { extra, ..self }
    }
}

/// A function with its arguments, which are nodes at first and readings once they are worked out.
pub struct Applied<T> {
    pub function: &'static Function,
    /// Each argument with its parameter's name, which is empty for one of [`Extra::AnyArguments`] that has none.
    pub arguments: Vec<(Arc<str>, T)>,
    /// The filter or the test that it applies to each item.
    pub inner: Option<Box<Self>>,
}

impl Applied<Reading> {
    /// Runs the function. This is the only way to do so, so that none meets a missing value unasked, or passes a limit.
    pub fn run(&self, subject: &Reading, work: &Work) -> Evaluated {
        for operand in [subject].into_iter().chain(self.arguments.iter().map(|(_, argument)| argument)) {
            if self.function.extra != Extra::MissingValues {
                operand.present()?;
            }
            work.go_through(operand)?;
        }
        work.account_for((self.function.run)(&Call { subject, applied: self, work })?)
    }
}

/// One run of a function.
pub struct Call<'a> {
    pub subject: &'a Reading,
    pub applied: &'a Applied<Reading>,
    pub work: &'a Work,
}

impl Call<'_> {
    /// The argument for the parameter `name`, if it was given.
    pub fn get(&self, name: &str) -> Option<&Reading> {
        self.applied.arguments.iter().find(|(given, _)| **given == *name).map(|(_, argument)| argument)
    }

    /// The first argument of a function that requires one.
    pub fn other(&self) -> &Reading {
        &self.applied.arguments[0].1
    }

    pub fn text(&self, name: &str) -> Result<Option<Arc<str>>, Missing> {
        self.get(name).map(Reading::text).transpose()
    }

    pub fn flag(&self, name: &str) -> Result<bool, Missing> {
        self.get(name).map_or(Ok(false), Reading::is_true)
    }

    pub fn integer(&self, name: &str) -> Result<Option<i64>, Missing> {
        self.get(name).map(integer).transpose()
    }
}

/// The whole number that `reading` is, where one is needed.
pub fn integer(reading: &Reading) -> Result<i64, Missing> {
    let number = reading.number()?;
    let whole = number.whole().map(|whole| whole.clamp(i32::MIN.into(), i32::MAX.into()) as i64);
    whole.ok_or_else(|| Missing::because(format!("{number} is not a whole number")))
}

pub fn truth(truth: bool) -> Evaluated {
    Ok(Reading::Truth(truth))
}

pub fn float(value: f64) -> Evaluated {
    Number::computed(value).map(Reading::Number)
}

/// Fails if a result of so many bytes would be too large. Call it before making one that may be far larger.
pub fn check_size(bytes: usize) -> Result<(), Missing> {
    if bytes > SIZE_LIMIT {
        return Err(Missing::because(format!("a result is past the limit of {} MiB", SIZE_LIMIT >> 20)));
    }
    Ok(())
}

/// Makes a list, and stops as soon as it is past a limit.
pub fn collect(items: impl IntoIterator<Item = Evaluated>, gaps: Gaps) -> Evaluated {
    let mut list = Vec::new();
    let mut weight = 0;
    for item in items {
        let item = item?;
        weight += item.weight();
        check_size(weight)?;
        if list.len() == ITEM_LIMIT {
            return Err(Missing::because(format!("a list is past the limit of {ITEM_LIMIT} items")));
        }
        list.push(item);
    }
    Ok(Reading::list_with(list, gaps))
}

/// The steps that an evaluation has taken.
#[derive(Default)]
pub struct Work(Cell<usize>);

impl Work {
    pub fn spend(&self, steps: usize) -> Result<(), Missing> {
        self.0.set(self.0.get().saturating_add(steps));
        if self.0.get() > WORK_LIMIT {
            let millions = WORK_LIMIT >> 20;
            return Err(Missing::because(format!("it is past the limit of {millions} million steps")));
        }
        Ok(())
    }

    /// Counts going through a text's bytes, or a list's own items.
    pub fn go_through(&self, reading: &Reading) -> Result<(), Missing> {
        self.spend(match reading {
            Reading::List(list) => 1 + list.items.len(),
            Reading::Table(table) => 1 + table.keys().len(),
            other => other.weight(),
        })
    }

    /// Counts the making of `result`, and passes it if it is within the limits.
    pub fn account_for(&self, result: Reading) -> Evaluated {
        check_size(result.weight())?;
        if result.depth() > DEPTH_LIMIT {
            return Err(Missing::because(format!("a result is past the limit of {DEPTH_LIMIT} levels")));
        }
        // What is shared with an operand has not been made.
        match &result {
            Reading::List(list) if Arc::strong_count(list) == 1 => {
                self.spend(STEPS_TO_MAKE_AN_ITEM * list.items.len())?
            }
            Reading::Text(text, _) if Arc::strong_count(text) == 1 => self.spend(text.len())?,
            _ => {}
        }
        Ok(result)
    }
}
