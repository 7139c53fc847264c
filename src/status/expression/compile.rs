//! Converts MiniJinja's syntax tree to a [`Node`], and finds every mistake that does not depend on a reading.

use std::sync::Arc;

use anyhow::{Result, ensure};
use minijinja::machinery::ast::{BinOp, BinOpKind, CallArg, CompareOpKind, Expr, UnaryOpKind};
use minijinja::value::{Value, ValueKind};

use super::function::{Applied, ExtraInput, Function};
use super::node::Node;
use super::{arithmetic, list_filters, predicates, text_filters};
use crate::error::{excerpt, suggest, usage};
use crate::status::data::{Missing, Number, Reading, Style, TextKind, ValueId};

const LENGTH_LIMIT: usize = 4096;
const DEEPEST: usize = 200;
const SPLIT_IT: &str = "move parts of it into values of their own, each with an `expression`";

/// One use of a value's name.
pub struct NameUse<'a> {
    pub name: &'a str,
    /// The argument in brackets, as in `disk('/home')`.
    pub argument: Option<&'a str>,
    /// The name is followed by `.key` or `['key']`.
    pub has_keys: bool,
}

/// The values that an expression may name.
pub trait Names {
    /// Fails for a name that does not exist, or that does not take the argument or the keys.
    fn find(&mut self, name: NameUse) -> Result<ValueId>;

    /// The value that counts the seconds since 1970.
    fn clock(&mut self) -> ValueId;
}

/// The tables in which a function is looked up by its name.
struct Catalogue {
    noun: &'static str,
    tables: &'static [&'static [Function]],
}

static OPERATORS: Catalogue =
    Catalogue { noun: "operator", tables: &[arithmetic::OPERATORS, predicates::TESTS] };
static FILTERS: Catalogue = Catalogue {
    noun: "filter",
    tables: &[arithmetic::FILTERS, text_filters::FILTERS, list_filters::FILTERS],
};
static TESTS: Catalogue = Catalogue { noun: "test", tables: &[predicates::TESTS] };

impl Catalogue {
    fn find(&self, name: &str) -> Result<&'static Function> {
        let functions = || self.tables.iter().copied().flatten();
        functions().find(|function| function.names.contains(&name)).ok_or_else(|| {
            let known: Vec<&str> = functions().map(|function| function.names[0]).collect();
            usage(format!("there is no {} `{}`", self.noun, excerpt(name)), suggest(name, &known))
        })
    }
}

/// Returns the tree, and the values that the expression names.
pub fn compile(source: &str, names: &mut dyn Names) -> Result<(Node, Vec<ValueId>)> {
    ensure!(
        source.len() <= LENGTH_LIMIT,
        usage(format!("the expression is longer than {LENGTH_LIMIT} bytes"), SPLIT_IT)
    );
    let syntax = minijinja::machinery::parse_expr(source).map_err(|fault| {
        let cause =
            format!("the expression cannot be read: {}", fault.detail().unwrap_or("its syntax is wrong"));
        let usual = "write it with no braces around it, as in \"temp > 70 and state == 'on'\"";
        usage(cause, cure_for_a_field(source, names).unwrap_or(usual.to_owned()))
    })?;
    let mut compiler = Compiler { names, inputs: Vec::new(), depth: 0 };
    Ok((compiler.node(&syntax)?, compiler.inputs))
}

/// The cure for a `source` that names a value as a row's field does, such as `disk:/home`.
fn cure_for_a_field(source: &str, names: &mut dyn Names) -> Option<String> {
    let words = source.split(|c: char| c.is_whitespace() || "{}()[]|,<>=!".contains(c));
    let (name, argument) = words.filter_map(|word| word.split_once(':')).find(|&(name, argument)| {
        !argument.contains(['\'', '"'])
            && names.find(NameUse { name, argument: Some(argument), has_keys: false }).is_ok()
    })?;
    Some(format!("in an expression, write {name}('{argument}'); {{{name}:{argument}}} is the form for a row"))
}

struct Compiler<'a> {
    names: &'a mut dyn Names,
    inputs: Vec<ValueId>,
    depth: usize,
}

impl Compiler<'_> {
    fn node(&mut self, syntax: &Expr) -> Result<Node> {
        self.depth += 1;
        ensure!(
            self.depth <= DEEPEST,
            usage(format!("the expression is nested too deeply, past {DEEPEST} levels"), SPLIT_IT)
        );
        let node = match syntax {
            Expr::Const(literal) => Node::Constant(constant(&literal.value)?),
            Expr::Var(_) | Expr::GetAttr(_) | Expr::GetItem(_) | Expr::Call(_) => self.path(syntax)?,
            Expr::UnaryOp(unary) => {
                let operand = self.node(&unary.expr)?.into();
                match unary.op {
                    UnaryOpKind::Not => Node::Not(operand),
                    _ => Node::Apply(operand, self.applied(&OPERATORS, "negate", &[])?),
                }
            }
            Expr::BinOp(binary) => self.binary(binary)?,
            Expr::Compare(chain) => {
                let first = self.node(&chain.expr)?;
                let steps = chain.ops.iter().map(|step| self.operator(comparison_sign(&step.op), &step.expr));
                Node::Chain(first.into(), steps.collect::<Result<_>>()?)
            }
            Expr::IfExpr(branch) => {
                let if_not =
                    self.optional(&branch.false_expr)?.unwrap_or(Node::Constant(Reading::of_text("")));
                Node::If([self.node(&branch.test_expr)?, self.node(&branch.true_expr)?, if_not].into())
            }
            Expr::Filter(filter) => {
                let subject =
                    self.optional(&filter.expr)?.unwrap_or(Node::Constant(Reading::Missing(Missing::Null)));
                Node::Apply(subject.into(), self.applied(&FILTERS, filter.name, &filter.args)?)
            }
            Expr::Test(test) => {
                Node::Apply(self.node(&test.expr)?.into(), self.applied(&TESTS, test.name, &test.args)?)
            }
            Expr::Slice(slice) => {
                let bounds =
                    [self.optional(&slice.start)?, self.optional(&slice.stop)?, self.optional(&slice.step)?];
                Node::Slice(self.node(&slice.expr)?.into(), bounds.into())
            }
            Expr::List(list) => Node::List(self.nodes(&list.items)?),
            Expr::Tuple(tuple) => Node::List(self.nodes(&tuple.items)?),
            Expr::Map(map) => {
                Node::Table(self.nodes(&map.keys)?.into_iter().zip(self.nodes(&map.values)?).collect())
            }
        };
        self.depth -= 1;
        Ok(node)
    }

    fn nodes(&mut self, items: &[Expr]) -> Result<Vec<Node>> {
        items.iter().map(|item| self.node(item)).collect()
    }

    fn optional(&mut self, syntax: &Option<Expr>) -> Result<Option<Node>> {
        syntax.as_ref().map(|syntax| self.node(syntax)).transpose()
    }

    fn input(&mut self, value: ValueId) -> Node {
        self.inputs.push(value);
        Node::Input(value)
    }

    /// Compiles a name or another expression, together with the keys and indices that follow it.
    fn path(&mut self, mut syntax: &Expr) -> Result<Node> {
        let mut keys = Vec::new();
        loop {
            let (whole, key) = match syntax {
                Expr::GetAttr(part) => (&part.expr, Node::Constant(Reading::of_text(part.name))),
                Expr::GetItem(part) => (&part.expr, self.node(&part.subscript_expr)?),
                _ => break,
            };
            keys.insert(0, key);
            syntax = whole;
        }
        let whole = match name_and_argument(syntax)? {
            Some((name, argument)) => {
                let has_keys = matches!(keys.first(), Some(Node::Constant(Reading::Text(..))));
                let value = self.names.find(NameUse { name, argument: argument.as_deref(), has_keys })?;
                self.input(value)
            }
            None => self.node(syntax)?,
        };
        Ok(if keys.is_empty() { whole } else { Node::Part(whole.into(), keys) })
    }

    fn binary(&mut self, binary: &BinOp) -> Result<Node> {
        let left = self.node(&binary.left)?;
        let sign = match binary.op {
            BinOpKind::ScAnd => return Ok(Node::And([left, self.node(&binary.right)?].into())),
            BinOpKind::ScOr => return Ok(Node::Or([left, self.node(&binary.right)?].into())),
            BinOpKind::Eq => "==",
            BinOpKind::Ne => "!=",
            BinOpKind::Lt => "<",
            BinOpKind::Lte => "<=",
            BinOpKind::Gt => ">",
            BinOpKind::Gte => ">=",
            BinOpKind::In => "in",
            BinOpKind::Add => "+",
            BinOpKind::Sub => "-",
            BinOpKind::Mul => "*",
            BinOpKind::Div => "/",
            BinOpKind::FloorDiv => "//",
            BinOpKind::Rem => "%",
            BinOpKind::Pow => "**",
            BinOpKind::Concat => "~",
        };
        refuse_none(&binary.left)?;
        Ok(Node::Apply(left.into(), self.operator(sign, &binary.right)?))
    }

    fn operator(&mut self, sign: &str, right: &Expr) -> Result<Applied<Node>> {
        refuse_none(right)?;
        let function = OPERATORS.find(sign)?;
        Ok(Applied { function, arguments: vec![("other".into(), self.node(right)?)], inner: None })
    }

    /// Looks up the function `name`, and matches each of the `given` arguments to a parameter.
    fn applied(&mut self, catalogue: &Catalogue, name: &str, given: &[CallArg]) -> Result<Applied<Node>> {
        let function = catalogue.find(name)?;
        let (given, inner) = self.split_off_inner(function, given)?;
        let parameters: Vec<&str> =
            function.parameters.iter().map(|each| each.trim_end_matches('?')).collect();
        let wrong = |cause: String| usage(cause, format!("write it as {name}({})", parameters.join(", ")));
        let mut arguments: Vec<(Arc<str>, Node)> = Vec::new();
        for (index, argument) in given.iter().enumerate() {
            let (parameter, syntax) = match argument {
                CallArg::Pos(syntax) => (parameters.get(index).copied().unwrap_or_default(), syntax),
                CallArg::Kwarg(parameter, syntax) => (*parameter, syntax),
                _ => return Err(usage("arguments cannot be spread with `*`", "write each one out")),
            };
            let is_free =
                parameters.contains(&parameter) && arguments.iter().all(|(taken, _)| **taken != *parameter);
            ensure!(
                is_free || function.extra == ExtraInput::AnyArguments,
                wrong(format!("`{name}` cannot take its argument {}", index + 1))
            );
            arguments.push((parameter.into(), self.node(syntax)?));
        }
        for required in function.parameters.iter().filter(|each| !each.ends_with('?')) {
            ensure!(
                arguments.iter().any(|(given, _)| **given == **required),
                wrong(format!("`{name}` needs `{required}`"))
            );
        }
        if function.extra == ExtraInput::Clock {
            let clock = self.names.clock();
            arguments.push(("now".into(), self.input(clock)));
        }
        Ok(Applied { function, arguments, inner: inner.map(Box::new) })
    }

    /// Splits the arguments of `map`, `select` and the like into their own, and the function to apply to each item.
    fn split_off_inner<'g, 's>(
        &mut self,
        function: &Function,
        given: &'g [CallArg<'s>],
    ) -> Result<(&'g [CallArg<'s>], Option<Applied<Node>>)> {
        let (catalogue, own) = match function.extra {
            ExtraInput::Filter => (&FILTERS, 0),
            ExtraInput::Test => (&TESTS, function.parameters.len()),
            _ => return Ok((given, None)),
        };
        let Some(CallArg::Pos(name)) = given.get(own) else { return Ok((given, None)) };
        let Expr::Const(name) = name else {
            let cause = format!("`{}` needs the name of a {}", function.names[0], catalogue.noun);
            return Err(usage(cause, "write that name in quotes, as in map('int') or select('gt', 5)"));
        };
        Ok((&given[..own], Some(self.applied(catalogue, &name.value.to_string(), &given[own + 1..])?)))
    }
}

/// The name of the value in `syntax` and its argument in brackets, or `None` if `syntax` is not a name or a call.
fn name_and_argument<'a>(syntax: &Expr<'a>) -> Result<Option<(&'a str, Option<String>)>> {
    let call = match syntax {
        Expr::Var(variable) => return Ok(Some((variable.id, None))),
        Expr::Call(call) => call,
        _ => return Ok(None),
    };
    match (&call.expr, &call.args[..]) {
        (Expr::Var(value), []) => Ok(Some((value.id, None))),
        (Expr::Var(value), [CallArg::Pos(Expr::Const(argument))]) => {
            Ok(Some((value.id, Some(argument.value.to_string()))))
        }
        (Expr::Var(value), _) => Err(usage(
            format!("`{}` cannot be called like that", excerpt(value.id)),
            "a built-in value takes one argument in quotes, as in disk('/home')",
        )),
        _ => Err(usage(
            "values have no methods",
            "use a filter or a test, as in `name|upper` or `name is startingwith('a')`",
        )),
    }
}

fn comparison_sign(comparison: &CompareOpKind) -> &'static str {
    match comparison {
        CompareOpKind::Eq => "==",
        CompareOpKind::Ne => "!=",
        CompareOpKind::Lt => "<",
        CompareOpKind::Lte => "<=",
        CompareOpKind::Gt => ">",
        CompareOpKind::Gte => ">=",
        CompareOpKind::In => "in",
        CompareOpKind::NotIn => "not in",
    }
}

/// Fails for `none` beside an operator, since the result would always be missing.
fn refuse_none(side: &Expr) -> Result<()> {
    let is_none = matches!(side, Expr::Const(literal) if literal.value.is_none());
    ensure!(!is_none, usage("nothing can be compared with `none`", "write `is defined` or `is not defined`"));
    Ok(())
}

fn constant(literal: &Value) -> Result<Reading> {
    let too_large = || usage("a number in the expression is too large", "write a smaller one");
    Ok(match literal.kind() {
        ValueKind::Bool => Reading::Truth(literal.is_true()),
        ValueKind::Number if literal.is_integer() => {
            Reading::Number(Number::Integer(i128::try_from(literal.clone()).map_err(|_| too_large())?))
        }
        ValueKind::Number => {
            let value = f64::try_from(literal.clone()).ok().filter(|value| value.is_finite());
            Reading::of_float(value.ok_or_else(too_large)?, Style::Exact)
        }
        ValueKind::String => {
            let text = literal.to_string();
            let is_words = !text.contains(char::is_numeric) && Reading::of_text(&text).as_truth().is_none();
            Reading::Text(text.into(), if is_words { TextKind::Declared } else { TextKind::Untyped })
        }
        _ => Reading::Missing(Missing::Null),
    })
}
