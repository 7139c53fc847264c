//! Expressions, which are MiniJinja's.
//!
//! MiniJinja orders unlike things without complaint, so that `"unavailable" > 70` is true, which would be a false
//! alarm. So `guarded` rewrites each expression to pass every operand through a check from `operands`. Only
//! the configuration is ever compiled; readings reach an expression as data.

mod comparison;
mod environment;
mod guarded;
mod operands;

use anyhow::Result;
use minijinja::{ErrorKind, Value, context};

pub use self::guarded::{NameUse, Resolve};
use self::operands::Pending;
use super::Reading;
use crate::error;

/// The most bytes of an expression.
const LENGTH_LIMIT: usize = 4096;

/// What is known of a value that an expression uses.
pub enum Input<'a> {
    Known(&'a Reading),
    Missing,
    /// It has not been fetched yet, so not even `is not defined` may be asked of it.
    Pending,
}

/// Why an expression has no result.
pub enum NoResult {
    /// It used a value that is missing.
    Missing,
    /// It used a value that has not been fetched yet.
    Pending,
    /// It could not be worked out, for this reason.
    Failed(String),
}

/// A compiled expression.
pub struct Expression {
    compiled: minijinja::Expression<'static, 'static>,
    constants: Value,
    /// The values that it names, as the numbers that were given to them.
    pub inputs: Vec<usize>,
}

impl Expression {
    /// Compiles `source`. With `is_condition`, the result is `true` or `false`.
    pub fn compile(source: &str, is_condition: bool, resolve: &mut Resolve) -> Result<Self> {
        if source.len() > LENGTH_LIMIT {
            let cause = format!("the expression is longer than {LENGTH_LIMIT} bytes");
            return Err(error::usage(cause, guarded::SPLIT_IT));
        }
        let syntax = minijinja::machinery::parse_expr(source).map_err(|fault| {
            let cause =
                format!("the expression cannot be read: {}", fault.detail().unwrap_or("its syntax is wrong"));
            error::usage(cause, "write it with no braces around it, as in \"temp > 70 and state == 'on'\"")
        })?;
        let guarded::Rewritten { mut text, constants, inputs } = guarded::rewrite(&syntax, resolve)?;
        if is_condition {
            text += "|typed|bool";
        }
        let compiled = environment::get().compile_expression_owned(text);
        let compiled =
            compiled.map_err(|_| error::usage("the expression is nested too deeply", guarded::SPLIT_IT))?;
        Ok(Self { compiled, constants: constants.into(), inputs })
    }

    /// Works it out. `input` is given each of [`Self::inputs`].
    pub fn evaluate<'a>(&self, input: impl Fn(usize) -> Input<'a>) -> Result<Reading, NoResult> {
        let operand = |&number: &usize| match input(number) {
            Input::Known(reading) => operands::from_reading(reading),
            Input::Missing => Value::UNDEFINED,
            Input::Pending => Value::from_object(Pending),
        };
        operands::reset_work();
        let context = context! { inputs => Value::from(self.inputs.iter().map(operand).collect::<Vec<_>>()), constants => self.constants.clone() };
        let result = self.compiled.eval(context).and_then(|value| operands::to_result(&value));
        result.map_err(|fault| match fault.kind() {
            ErrorKind::UndefinedError => NoResult::Missing,
            _ if std::error::Error::source(&fault).is_some_and(|source| source.is::<Pending>()) => {
                NoResult::Pending
            }
            kind => NoResult::Failed(fault.detail().map_or(kind.to_string(), error::excerpt)),
        })
    }
}
