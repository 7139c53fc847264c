//! Expressions, which are a subset of Jinja's.
//!
//! MiniJinja parses one, [`compile`] checks its syntax tree and makes a [`Node`] of it, and [`node`] works that out.
//! Every operator, filter and test is a [`function::Function`]. Only the configuration is ever compiled; readings reach
//! an expression as data.
//!
//! A reading that is missing is like Jinja's undefined value: it can be passed on, and `default` can stand in for it.
//! Using it is an error, as is using words for a number. Only `and` and `or` get over an error.

mod arithmetic;
mod comparison;
mod compile;
mod function;
mod list_filters;
mod node;
mod predicates;
#[cfg(test)]
mod tests;
mod text_filters;

use anyhow::Result;

pub use self::compile::{NameUse, Names};
use self::function::Work;
use self::node::{Node, Scope};
use crate::status::data::{Missing, Reading};

/// A compiled expression.
pub struct Expression {
    root: Node,
    /// The values that it names, by the numbers that [`Names`] gave them.
    pub inputs: Vec<usize>,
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
    pub fn evaluate(&self, input: &dyn Fn(usize) -> Reading) -> Reading {
        self.root.evaluate(&Scope { input, work: Work::default() }).unwrap_or_else(Reading::Missing)
    }
}

/// Whether any of `truths` holds, as in SQL: one that does is enough, whatever the others are.
fn any(truths: impl IntoIterator<Item = Result<bool, Missing>>) -> Result<bool, Missing> {
    let mut verdict = Ok(false);
    for truth in truths {
        match truth {
            Ok(true) => return Ok(true),
            // A value that is still to come may yet decide it, so that is the better reason.
            Err(reason) if verdict.is_ok() || reason == Missing::Pending => verdict = Err(reason),
            _ => {}
        }
    }
    verdict
}

/// Whether all of `truths` hold, as in SQL: one that does not is enough, whatever the others are.
fn all(truths: impl IntoIterator<Item = Result<bool, Missing>>) -> Result<bool, Missing> {
    any(truths.into_iter().map(|truth| truth.map(|truth| !truth))).map(|is_any_false| !is_any_false)
}
