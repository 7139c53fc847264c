//! Expressions, which are a subset of Jinja's.
//!
//! MiniJinja parses one, [`compile`] checks its syntax tree and makes a [`Node`] of it, and [`node`] works that out.
//! Every operator, filter and test is a [`function::Function`]. Only the configuration is ever compiled; readings reach
//! an expression as data.
//!
//! A reading that is missing is like Jinja's undefined value: it can be passed on, and `default` can stand in for it.
//! Using it is an error, as is using words for a number. Only `and`, `or` and a list get over an error.
//!
//! An input that is pending is neither. It stops the evaluation in [`node`] before any function runs, and only
//! [`logic`] looks past it, for a truth that is certain already.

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
use self::function::Work;
use self::logic::Halt;
use self::node::{Node, Scope};
use crate::status::data::{Answer, Reading, ValueId};

/// A compiled expression.
pub struct Expression {
    root: Node,
    /// The values that it names.
    pub inputs: Vec<ValueId>,
}

impl Expression {
    /// Fails on bad syntax, and on a name, a filter, a test or an argument that does not exist.
    pub fn compile(source: &str, names: &mut dyn Names) -> Result<Self> {
        compile::compile(source, names).map(|(root, inputs)| Self { root, inputs })
    }

    /// Whether it only names a value or a part of one, as a field can.
    pub fn only_names_a_value(&self) -> bool {
        match &self.root {
            Node::Part(whole, keys) => {
                matches!(**whole, Node::Input(_)) && keys.iter().all(|key| matches!(key, Node::Constant(_)))
            }
            root => matches!(root, Node::Input(_)),
        }
    }

    /// Works it out. `input` is given each of [`Self::inputs`].
    pub fn evaluate(&self, input: &dyn Fn(ValueId) -> Answer) -> Answer {
        match self.root.evaluate(&Scope { input, work: Work::default() }) {
            Ok(reading) => Ok(reading),
            Err(Halt::Failed(reason)) => Ok(Reading::Missing(reason)),
            Err(Halt::Pending(pending)) => Err(pending),
        }
    }
}
