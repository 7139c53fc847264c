//! What every operator, filter and test has in common: its arguments, missing values, and the limits.

use std::cell::Cell;
use std::sync::Arc;

use crate::status::data::document::{DEPTH_LIMIT, ITEM_LIMIT, SIZE_LIMIT};
use crate::status::data::{Gaps, Missing, Number, Reading};

/// The most steps of one evaluation. Reading one byte or one item is a step.
const WORK_LIMIT: usize = 16 << 20;
/// The steps charged for creating an item of a list, which bounds an evaluation's memory.
const STEPS_TO_MAKE_AN_ITEM: usize = 4;

/// A result, or the error that ends the evaluation.
pub type Evaluated = Result<Reading, Missing>;

/// An operator, a filter or a test. An operator's left side is its subject, and its right side its one argument.
pub struct Function {
    pub names: &'static [&'static str],
    /// The names of the parameters, in order. Those that end in `?` are optional.
    pub parameters: &'static [&'static str],
    pub extra: ExtraInput,
    pub run: fn(&Call) -> Evaluated,
}

/// What a function accepts besides a present reading for each parameter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExtraInput {
    Nothing,
    /// The subject and the arguments may be missing, because the function exists to handle that.
    MissingValues,
    /// Any arguments, with any names.
    AnyArguments,
    /// The current time, which the compiler passes as the only argument.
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
        Self { names, parameters, extra: ExtraInput::Nothing, run }
    }

    pub const fn with(self, extra: ExtraInput) -> Self {
        Self { extra, ..self }
    }
}

/// A function with its arguments, which are nodes before evaluation and readings after it.
pub struct Applied<T> {
    pub function: &'static Function,
    /// Each argument with its parameter's name. The name is empty for a positional one of [`ExtraInput::AnyArguments`].
    pub arguments: Vec<(Arc<str>, T)>,
    /// The filter or test that the function applies to each item.
    pub inner: Option<Box<Self>>,
}

impl Applied<Reading> {
    /// Runs the function. Every call goes through here, so that no function gets a missing value that it does not
    /// expect, or exceeds a limit.
    pub fn run(&self, subject: &Reading, work: &StepCounter) -> Evaluated {
        for operand in [subject].into_iter().chain(self.arguments.iter().map(|(_, argument)| argument)) {
            if self.function.extra != ExtraInput::MissingValues {
                operand.present()?;
            }
            work.count_input(operand)?;
        }
        work.count_result((self.function.run)(&Call { subject, applied: self, work })?)
    }
}

/// One run of a function.
pub struct Call<'a> {
    pub subject: &'a Reading,
    pub applied: &'a Applied<Reading>,
    pub work: &'a StepCounter,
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

/// Converts `reading` to a whole number, clamped to the range of an `i32`.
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

/// Fails if a result of `bytes` would be too large. Call this before building a result that could be huge.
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

#[derive(Default)]
pub struct StepCounter(Cell<usize>);

impl StepCounter {
    pub fn spend(&self, steps: usize) -> Result<(), Missing> {
        self.0.set(self.0.get().saturating_add(steps));
        if self.0.get() > WORK_LIMIT {
            let millions = WORK_LIMIT >> 20;
            return Err(Missing::because(format!("it is past the limit of {millions} million steps")));
        }
        Ok(())
    }

    /// Charges a step for each byte of a text, or for each direct item of a list or table.
    pub fn count_input(&self, reading: &Reading) -> Result<(), Missing> {
        self.spend(match reading {
            Reading::List(list) => 1 + list.items.len(),
            Reading::Table(table) => 1 + table.keys().len(),
            other => other.weight(),
        })
    }

    /// Charges the steps for building `result`, and returns it if it is within the limits.
    pub fn count_result(&self, result: Reading) -> Evaluated {
        check_size(result.weight())?;
        if result.depth() > DEPTH_LIMIT {
            return Err(Missing::because(format!("a result is past the limit of {DEPTH_LIMIT} levels")));
        }
        // A result that shares its allocation with an operand cost nothing to build.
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
