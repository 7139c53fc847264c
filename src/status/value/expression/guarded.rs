//! Rewrites an expression so that each operand is checked, and finds the values that it names.
//!
//! `temp + 1 > 70` becomes `compare('>', (pick(inputs[0])|typed + constants[0]|typed), ...)`. Every method gives
//! text that a filter can follow.

use anyhow::{Result, ensure};
use minijinja::Value;
use minijinja::machinery::ast::{
    BinOp, BinOpKind, CallArg, Compare, CompareOpKind, Expr, Filter, Test, UnaryOpKind,
};

use super::environment::{
    COMPARING_TESTS, PLAIN_FILTERS, TEXT_FILTERS, TEXT_TESTS, TYPED_FILTERS, TYPED_TESTS,
};
use crate::error::{excerpt, suggest, usage};

/// The cure for an expression that is too large.
pub const SPLIT_IT: &str = "move parts of it into values of their own, each with an `expression`";
const DEEPEST: usize = 200;
/// The most bytes of a rewritten part. A chain such as `a < b < c` writes its middle twice.
const LONGEST: usize = 256 * 1024;

/// One use of a value's name.
pub struct NameUse<'a> {
    pub name: &'a str,
    /// What stands in its brackets, as in `disk('/home')`.
    pub argument: Option<&'a str>,
    /// A `.key` or `['key']` follows it.
    pub has_keys: bool,
}

/// A function that gives the number of a named value, or the error for a name that cannot be used so.
pub type Resolve<'a> = dyn FnMut(NameUse) -> Result<usize> + 'a;

/// A rewritten expression, and what its `constants` and `inputs` stand for.
#[derive(Default)]
pub struct Rewritten {
    pub text: String,
    pub constants: Vec<Value>,
    pub inputs: Vec<usize>,
}

/// Rewrites `syntax`. It fails on a name, a filter or a test that does not exist.
pub fn rewrite(syntax: &Expr, resolve: &mut Resolve) -> Result<Rewritten> {
    let mut writer = Rewriter { resolve, result: Rewritten::default(), depth: 0 };
    let text = writer.value(syntax)?;
    Ok(Rewritten { text, ..writer.result })
}

struct Rewriter<'a, 'b> {
    resolve: &'a mut Resolve<'b>,
    result: Rewritten,
    depth: usize,
}

impl Rewriter<'_, '_> {
    /// `syntax` with no check of its own, so that it may be undefined.
    fn value(&mut self, syntax: &Expr) -> Result<String> {
        self.depth += 1;
        ensure!(self.depth <= DEEPEST, usage("the expression is nested too deeply", SPLIT_IT));
        let text = match syntax {
            Expr::Const(constant) => self.constant(constant.value.clone()),
            Expr::Var(_) | Expr::GetAttr(_) | Expr::GetItem(_) | Expr::Call(_) => self.path(syntax)?,
            Expr::UnaryOp(unary) => match unary.op {
                UnaryOpKind::Not => format!("(not {})", self.checked(&unary.expr, "typed")?),
                UnaryOpKind::Neg => format!("(-({}))", self.checked(&unary.expr, "number")?),
            },
            Expr::BinOp(binary) => self.binary(binary)?,
            Expr::Compare(chain) => self.chain(chain)?,
            Expr::IfExpr(choice) => {
                let yes = self.value(&choice.true_expr)?;
                let condition = self.checked(&choice.test_expr, "typed")?;
                let no = choice.false_expr.as_ref().map_or(Ok("''".to_owned()), |no| self.value(no))?;
                format!("({yes} if {condition} else {no})")
            }
            Expr::Filter(filter) => self.filter(filter)?,
            Expr::Test(test) => self.test(test)?,
            Expr::Slice(slice) => {
                let whole = self.checked(&slice.expr, "known")?;
                let mut bound = |bound: &Option<Expr>| {
                    bound.as_ref().map_or(Ok(String::new()), |bound| self.checked(bound, "number"))
                };
                format!("({whole})[{}:{}:{}]", bound(&slice.start)?, bound(&slice.stop)?, bound(&slice.step)?)
            }
            Expr::List(list) => self.list(&list.items)?,
            Expr::Tuple(tuple) => self.list(&tuple.items)?,
            Expr::Map(map) => {
                let entry = |(key, value)| {
                    Ok(format!("{}: {}", self.checked(key, "known")?, self.checked(value, "known")?))
                };
                format!(
                    "{{{}}}",
                    map.keys.iter().zip(&map.values).map(entry).collect::<Result<Vec<_>>>()?.join(", ")
                )
            }
        };
        self.depth -= 1;
        ensure!(text.len() <= LONGEST, usage("the expression is too large", SPLIT_IT));
        Ok(text)
    }

    /// `syntax` passed through the filter `check`.
    fn checked(&mut self, syntax: &Expr, check: &str) -> Result<String> {
        Ok(format!("{}|{check}", self.value(syntax)?))
    }

    fn constant(&mut self, value: Value) -> String {
        self.result.constants.push(value);
        format!("constants[{}]", self.result.constants.len() - 1)
    }

    fn list(&mut self, items: &[Expr]) -> Result<String> {
        let items: Vec<String> =
            items.iter().map(|item| self.checked(item, "known")).collect::<Result<_>>()?;
        Ok(format!("[{}]", items.join(", ")))
    }

    /// A named value or any other, with the keys that follow it.
    fn path(&mut self, mut syntax: &Expr) -> Result<String> {
        let mut keys = Vec::new();
        let mut has_keys = false;
        let whole = loop {
            syntax = match syntax {
                Expr::GetAttr(part) => {
                    keys.push(self.constant(part.name.into()));
                    has_keys = true;
                    &part.expr
                }
                Expr::GetItem(part) => {
                    keys.push(self.checked(&part.subscript_expr, "known")?);
                    has_keys =
                        matches!(&part.subscript_expr, Expr::Const(key) if key.value.as_str().is_some());
                    &part.expr
                }
                Expr::Var(variable) => {
                    break self.input(NameUse { name: variable.id, argument: None, has_keys })?;
                }
                Expr::Call(call) => match (&call.expr, &call.args[..]) {
                    (Expr::Var(function), []) => {
                        break self.input(NameUse { name: function.id, argument: None, has_keys })?;
                    }
                    (Expr::Var(function), [CallArg::Pos(Expr::Const(argument))]) => {
                        break self.input(NameUse {
                            name: function.id,
                            argument: Some(&argument.value.to_string()),
                            has_keys,
                        })?;
                    }
                    (Expr::Var(function), _) => {
                        let cause = format!("`{}` cannot be called like that", excerpt(function.id));
                        return Err(usage(
                            cause,
                            "a built-in value takes one argument in quotes, as in disk('/home')",
                        ));
                    }
                    _ => {
                        return Err(usage(
                            "values have no methods",
                            "use a filter or a test, as in `name|upper` or `name is startingwith('a')`",
                        ));
                    }
                },
                other => break self.value(other)?,
            };
        };
        keys.push(whole);
        keys.reverse();
        Ok(format!("pick({})", keys.join(", ")))
    }

    fn input(&mut self, name: NameUse) -> Result<String> {
        self.result.inputs.push((self.resolve)(name)?);
        Ok(format!("inputs[{}]", self.result.inputs.len() - 1))
    }

    fn binary(&mut self, binary: &BinOp) -> Result<String> {
        let (operator, check) = match binary.op {
            BinOpKind::Eq => return self.comparison("==", &binary.left, &binary.right),
            BinOpKind::Ne => return self.comparison("!=", &binary.left, &binary.right),
            BinOpKind::Lt => return self.comparison("<", &binary.left, &binary.right),
            BinOpKind::Lte => return self.comparison("<=", &binary.left, &binary.right),
            BinOpKind::Gt => return self.comparison(">", &binary.left, &binary.right),
            BinOpKind::Gte => return self.comparison(">=", &binary.left, &binary.right),
            BinOpKind::In => return self.comparison("in", &binary.left, &binary.right),
            BinOpKind::ScAnd => ("and", "typed"),
            BinOpKind::ScOr => ("or", "typed"),
            BinOpKind::Add => ("+", "typed"),
            BinOpKind::Sub => ("-", "number"),
            BinOpKind::Mul => ("*", "number"),
            BinOpKind::Div => ("/", "number"),
            BinOpKind::FloorDiv => ("//", "number"),
            BinOpKind::Rem => ("%", "number"),
            BinOpKind::Pow => ("**", "number"),
            BinOpKind::Concat => ("~", "string"),
        };
        let left = self.value(&binary.left)?;
        let right = self.checked(&binary.right, check)?;
        // A row such as `a + b + c` gets one pair of brackets, since MiniJinja limits their depth.
        let continues_a_row = ["and", "or", "+", "~"].contains(&operator)
            && matches!(&binary.left, Expr::BinOp(inner) if std::mem::discriminant(&inner.op) == std::mem::discriminant(&binary.op));
        Ok(match left.strip_suffix(')') {
            Some(row) if continues_a_row => format!("{row} {operator} {right})"),
            _ => format!("({left}|{check} {operator} {right})"),
        })
    }

    fn chain(&mut self, chain: &Compare) -> Result<String> {
        let mut left = &chain.expr;
        let mut comparisons = Vec::new();
        for step in &chain.ops {
            let operator = match step.op {
                CompareOpKind::Eq => "==",
                CompareOpKind::Ne => "!=",
                CompareOpKind::Lt => "<",
                CompareOpKind::Lte => "<=",
                CompareOpKind::Gt => ">",
                CompareOpKind::Gte => ">=",
                CompareOpKind::In => "in",
                CompareOpKind::NotIn => "not in",
            };
            comparisons.push(self.comparison(operator, left, &step.expr)?);
            left = &step.expr;
        }
        Ok(format!("({})", comparisons.join(" and ")))
    }

    fn comparison(&mut self, operator: &str, left: &Expr, right: &Expr) -> Result<String> {
        let is_none = |side: &Expr| matches!(side, Expr::Const(constant) if constant.value.is_none());
        ensure!(
            !is_none(left) && !is_none(right),
            usage("nothing can be compared with `none`", "write `is defined` or `is not defined`")
        );
        let [is_left_literal, is_right_literal] = [left, right].map(|side| side.as_const().is_some());
        let left = self.value(left)?;
        let right = self.value(right)?;
        Ok(match operator {
            "in" => format!("contains({left}, {right})"),
            "not in" => format!("(not contains({left}, {right}))"),
            _ => format!("compare('{operator}', {left}, {is_left_literal}, {right}, {is_right_literal})"),
        })
    }

    fn filter(&mut self, filter: &Filter) -> Result<String> {
        let subject = filter.expr.as_ref().map_or(Ok("none".to_owned()), |subject| self.value(subject))?;
        let wants_numbers = ["format", "round"].contains(&filter.name);
        let arguments = self.arguments(&filter.args, if wants_numbers { "typed" } else { "known" })?;
        let check = match filter.name {
            "default" | "d" => return Ok(format!("{subject}|default({arguments})")),
            "first" => return Ok(format!("pick({subject}, 0)")),
            "last" => return Ok(format!("pick({subject}, -1)")),
            // These two take a default of their own.
            name @ ("int" | "float") => return Ok(format!("{subject}|{name}({arguments})")),
            name if TEXT_FILTERS.contains(&name) => "string",
            name if PLAIN_FILTERS.contains(&name) => "known",
            name if TYPED_FILTERS.contains(&name) => "typed",
            name => {
                let known = [&TEXT_FILTERS[..], &PLAIN_FILTERS, &TYPED_FILTERS, &["default"]].concat();
                return Err(usage(format!("there is no filter `{}`", excerpt(name)), suggest(name, &known)));
            }
        };
        Ok(format!("{subject}|{check}|{}({arguments})", filter.name))
    }

    fn test(&mut self, test: &Test) -> Result<String> {
        let operator = COMPARING_TESTS.iter().chain(&[("in", "in")]).find(|(name, _)| *name == test.name);
        if let (Some((_, operator)), [CallArg::Pos(other)]) = (operator, &test.args[..]) {
            return self.comparison(operator, &test.expr, other);
        }
        let check = match test.name {
            name @ ("defined" | "undefined" | "none") => {
                return Ok(format!("({} is {name})", self.value(&test.expr)?));
            }
            name if TEXT_TESTS.contains(&name) => "string",
            name if TYPED_TESTS.contains(&name) => "typed",
            name => {
                let known = [&TEXT_TESTS[..], &TYPED_TESTS, &["defined", "undefined"]].concat();
                return Err(usage(format!("there is no test `{}`", excerpt(name)), suggest(name, &known)));
            }
        };
        Ok(format!(
            "({} is {}({}))",
            self.checked(&test.expr, check)?,
            test.name,
            self.arguments(&test.args, check)?
        ))
    }

    fn arguments(&mut self, arguments: &[CallArg], check: &str) -> Result<String> {
        let argument = |argument: &CallArg| match argument {
            CallArg::Pos(value) => self.checked(value, check),
            CallArg::Kwarg(name, value) => Ok(format!("{name}={}", self.checked(value, check)?)),
            CallArg::PosSplat(_) | CallArg::KwargSplat(_) => {
                Err(usage("arguments cannot be spread with `*`", "write each one out"))
            }
        };
        Ok(arguments.iter().map(argument).collect::<Result<Vec<_>>>()?.join(", "))
    }
}
