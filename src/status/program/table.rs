//! The table of every value that a configuration defines or names. A value goes by its index in it.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;

use crate::config::status::{StatusConfig, UserSource, UserValue};
use crate::error::{excerpt, suggest, usage};
use crate::status::expression::{Expression, NameUse, Names};
use crate::status::sources::built_in::{BUILT_IN, BuiltIn, ValueKind};
use crate::status::sources::source::ValueSource;

/// How a value gets its reading.
pub enum Definition {
    Source(ValueSource),
    /// A user's value that comes from others.
    Computed(Expression, Arc<UserValue>),
    /// A page's `when`, whose reading is a truth.
    Condition(Expression),
    /// A page's `each`, whose reading is a list.
    List(Expression),
    /// A page's `item`, `index` or `count`, which is set as that page is drawn.
    OfItem,
}

/// The indices of the values that a page has because of its `each`.
#[derive(Clone, Copy)]
pub struct EachValues {
    pub list: usize,
    pub item: usize,
    pub index: usize,
    pub count: usize,
}

impl EachValues {
    fn named(self, name: &str) -> Option<usize> {
        match name {
            "item" => Some(self.item),
            "index" => Some(self.index),
            "count" => Some(self.count),
            _ => None,
        }
    }
}

pub struct ValueEntry {
    /// How the log and `status --list` name it.
    pub label: String,
    pub definition: Definition,
}

/// All the values. The user's come first, in the file's order.
#[derive(Default)]
pub struct ValueTable {
    pub entries: Vec<ValueEntry>,
    users: HashMap<String, (usize, Arc<UserValue>)>,
    built_ins: HashMap<(&'static str, String), usize>,
    /// Every index, each after those of the values that it is computed from.
    pub order: Vec<usize>,
    /// While the rows of a page with `each` are compiled, that page's own values. They hide the user's.
    pub each: Option<EachValues>,
}

impl ValueTable {
    /// Compiles the user's values. It fails on a bad expression, an unknown name or a circle.
    pub fn new(config: &StatusConfig) -> Result<Self> {
        let mut table = Self::default();
        for user in config.values.iter().map(|located| &located.value) {
            let index = table
                .add(format!("{{{}}}", user.name), Definition::Source(ValueSource::User(Arc::clone(user))));
            table.users.insert(user.name.clone(), (index, Arc::clone(user)));
        }
        for (index, user) in config.values.iter().enumerate() {
            if let UserSource::Expression(source) = &user.value.recipe.source {
                let expression = table.compile(source).map_err(|fault| user.origin.locate(&fault))?;
                table.entries[index].definition = Definition::Computed(expression, Arc::clone(&user.value));
            }
        }
        table.order = table.sorted().map_err(|circle| {
            let names: Vec<&str> = circle
                .iter()
                .chain(&circle[..1])
                .map(|&index| config.values[index].value.name.as_str())
                .collect();
            let cause = format!(
                "these values are computed from each other in a circle: {}",
                excerpt(&names.join(" -> "))
            );
            config.values[circle[0]]
                .origin
                .error(cause, "compute one of them from something else; a name of yours hides a built-in one")
        })?;
        Ok(table)
    }

    fn add(&mut self, label: String, definition: Definition) -> usize {
        self.order.push(self.entries.len());
        self.entries.push(ValueEntry { label, definition });
        self.entries.len() - 1
    }

    /// The values that the one at `index` is computed from.
    pub fn inputs(&self, index: usize) -> &[usize] {
        match &self.entries[index].definition {
            Definition::Source(_) | Definition::OfItem => &[],
            Definition::Computed(expression, _)
            | Definition::Condition(expression)
            | Definition::List(expression) => &expression.inputs,
        }
    }

    /// The indices with every value after its inputs, or else those of a circle. It does not recurse, since a
    /// chain of values may be long.
    fn sorted(&self) -> Result<Vec<usize>, Vec<usize>> {
        let mut order = Vec::new();
        let mut is_done = vec![false; self.entries.len()];
        let mut is_open = vec![false; self.entries.len()];
        for start in 0..self.entries.len() {
            let mut chain = vec![(start, self.inputs(start).iter())];
            while let Some((index, inputs)) = chain.last_mut().filter(|(index, _)| !is_done[*index]) {
                is_open[*index] = true;
                match inputs.find(|&&input| !is_done[input]) {
                    Some(&input) if is_open[input] => {
                        return Err(chain
                            .iter()
                            .map(|(index, _)| *index)
                            .skip_while(|&index| index != input)
                            .collect());
                    }
                    Some(&input) => chain.push((input, self.inputs(input).iter())),
                    None => {
                        is_done[*index] = true;
                        order.push(*index);
                        chain.pop();
                    }
                }
            }
        }
        Ok(order)
    }

    /// Compiles an expression over these values.
    pub fn compile(&mut self, source: &str) -> Result<Expression> {
        Expression::compile(source, &mut NamesIn { table: self, source })
    }

    /// Adds the values of a page's `each`.
    pub fn add_each(&mut self, source: &str) -> Result<EachValues> {
        let expression = self.compile(source)?;
        let list = self.add(format!("`{}`", excerpt(source)), Definition::List(expression));
        let [item, index, count] = [(); 3].map(|()| self.add(String::new(), Definition::OfItem));
        Ok(EachValues { list, item, index, count })
    }

    /// Adds one expression of a `when` or a `dark_when`, and returns its index.
    pub fn add_condition(&mut self, source: &str) -> Result<usize> {
        let expression = self.compile(source)?;
        Ok(self.add(format!("`{}`", excerpt(source)), Definition::Condition(expression)))
    }

    /// The index of the value that counts the seconds since 1970, which `since` and `until` go by.
    pub fn clock(&mut self) -> usize {
        let time = BUILT_IN.iter().find(|value| value.is_a_clock()).unwrap_or(&BUILT_IN[0]);
        self.built_in(time, "%s", "{time:%s}".to_owned())
    }

    /// The index of a built-in value with this argument. It is added on its first use.
    fn built_in(&mut self, value: &'static BuiltIn, argument: &str, label: String) -> usize {
        let key = (value.name, argument.to_owned());
        if let Some(&index) = self.built_ins.get(&key) {
            return index;
        }
        let index = self.add(label, Definition::Source(ValueSource::BuiltIn(value, argument.to_owned())));
        self.built_ins.insert(key, index);
        index
    }

    /// Whether the user has a value of this name.
    pub fn is_user_defined(&self, name: &str) -> bool {
        self.users.contains_key(name)
    }

    /// Makes `ip` and the like the built-in values from now on, whatever the user has called theirs.
    pub fn forget_users(&mut self) {
        self.users.clear();
    }

    /// The index and the kind of a named value. The user's names come first, so that a new built-in value never
    /// changes an existing page.
    pub fn find(&mut self, NameUse { name, argument, has_keys }: NameUse) -> Result<(usize, ValueKind)> {
        if let Some(index) = self.each.and_then(|each| each.named(name)).filter(|_| argument.is_none()) {
            return Ok((index, ValueKind::Number));
        }
        if let Some((index, user)) = self.users.get(name) {
            if argument.is_some() {
                let cure = format!("options follow a bar, as in {{{name}|width=5}}");
                return Err(usage(format!("`{name}` takes nothing after a colon or in brackets"), cure));
            }
            if has_keys
                && user.recipe.parse.is_none()
                && !matches!(user.recipe.source, UserSource::Expression(_))
            {
                return Err(usage(
                    format!("`{name}` is one line, and has no parts"),
                    "give the value a `parse`: \"json\", \"pairs\", \"lines\" or \"groups\"",
                ));
            }
            return Ok((*index, ValueKind::Number));
        }
        let Some(value) = BUILT_IN.iter().find(|value| value.name == name) else {
            let mut users: Vec<&str> = self.users.keys().map(String::as_str).collect();
            users.sort_unstable();
            let known: Vec<&str> =
                BUILT_IN.iter().map(|value| value.name).chain(["glyph"]).chain(users).collect();
            let cure = match name {
                "item" | "index" | "count" => {
                    "only the rows of a page with `each` have it; to leave items out, use `selectattr` in `each`".to_owned()
                }
                _ => suggest(name, &known),
            };
            return Err(usage(format!("there is no value `{}`", excerpt(name)), cure));
        };
        if has_keys {
            return Err(usage(
                format!("`{name}` has no parts"),
                format!("write it as {}", value.forms.replace('`', "")),
            ));
        }
        let label = argument.map_or(format!("{{{name}}}"), |argument| format!("{{{name}:{argument}}}"));
        Ok((self.built_in(value, value.argument(argument)?, label), value.kind))
    }
}

/// The table, as the expression `source` sees it.
struct NamesIn<'a> {
    table: &'a mut ValueTable,
    source: &'a str,
}

impl Names for NamesIn<'_> {
    fn find(&mut self, used: NameUse) -> Result<usize> {
        // `my-value` is read as a subtraction, so the error would be about `my`.
        if self.source.contains(&format!("{}-", used.name)) {
            let is_meant =
                |user: &&String| user.starts_with(&format!("{}-", used.name)) && self.source.contains(*user);
            if let Some(user) = self.table.users.keys().find(is_meant) {
                let cause = format!("an expression cannot name `{user}`, since `-` subtracts");
                return Err(usage(cause, "rename the value with `_`"));
            }
        }
        Ok(self.table.find(used)?.0)
    }

    fn clock(&mut self) -> usize {
        self.table.clock()
    }
}
