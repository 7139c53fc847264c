//! Expressions, which are a subset of Jinja's.
//!
//! MiniJinja parses an expression, [`compile`] checks the syntax tree and converts it to a [`Node`], and [`node`]
//! evaluates that. Every operator, filter and test is a [`function::Function`]. Only the configuration is ever
//! compiled; readings reach an expression as data.
//!
//! A missing reading is like Jinja's undefined value: it can be passed on, and `default` can replace it. Computing with
//! it is an error, as is using words for a number. Only `and`, `or` and lists recover from an error.
//!
//! A pending input is neither missing nor an error. It stops the evaluation in [`node`] before any function runs. Only
//! [`logic`] continues past it, when the result's truth is already certain.

mod arithmetic;
mod comparison;
mod compile;
mod function;
mod list_filters;
mod logic;
mod node;
#[cfg(test)]
mod pending_tests;
mod predicates;
#[cfg(test)]
mod tests;
mod text_filters;

use anyhow::Result;

pub use self::compile::{NameUse, Names};
use self::function::StepCounter;
use self::logic::Halt;
use self::node::{Node, Scope};
use crate::status::data::{Answer, Reading, ValueId};

pub struct Expression {
    root: Node,
    /// The values that the expression names.
    pub inputs: Vec<ValueId>,
}

impl Expression {
    /// Fails on bad syntax, and on a name, a filter, a test or an argument that does not exist.
    pub fn compile(source: &str, names: &mut dyn Names) -> Result<Self> {
        compile::compile(source, names).map(|(root, inputs)| Self { root, inputs })
    }

    /// Whether the expression only names a value or a part of one, which a field can do too.
    pub fn only_names_a_value(&self) -> bool {
        match &self.root {
            Node::Part(whole, keys) => {
                matches!(**whole, Node::Input(_)) && keys.iter().all(|key| matches!(key, Node::Constant(_)))
            }
            root => matches!(root, Node::Input(_)),
        }
    }

    /// Evaluates the expression. `input` looks up each of [`Self::inputs`].
    pub fn evaluate(&self, input: &dyn Fn(ValueId) -> Answer) -> Answer {
        match self.root.evaluate(&Scope { input, work: StepCounter::default() }) {
            Ok(reading) => Ok(reading),
            Err(Halt::Failed(reason)) => Ok(Reading::Missing(reason)),
            Err(Halt::Pending(pending)) => Err(pending),
        }
    }
}
