//! The table of every value that a configuration defines or names.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;

use crate::config::status::{SourceText, StatusConfig, UserSource, UserValue};
use crate::error::{excerpt, suggest, usage};
use crate::status::data::{PerValue, Reading, ValueId};
use crate::status::expression::{Expression, NameUse, Names};
use crate::status::sources::built_in::{BUILT_IN, BuiltIn};
use crate::status::sources::source::Source;

const ITEM_CURE: &str =
    "only the rows of a page with `each` have it; to leave items out, use `selectattr` in `each`";

/// How a value gets its reading.
pub enum Definition {
    Source(Source),
    /// A user's value with an `expression`.
    Computed(Expression, Arc<UserValue>),
    /// A page's `when`, whose reading is a truth.
    Condition(Expression),
    /// A page's `each`, whose reading is a list.
    List(Expression),
    /// The expression of `--get` or `--watch`.
    Query(Expression),
    OfItem(ItemPart),
    /// A reading given with `--set`.
    Given(Reading),
}

/// The fields `item`, `index` and `count` of a page with `each`.
#[derive(Clone, Copy)]
pub enum ItemPart {
    Item,
    Index,
    Count,
}

/// Whether the text being compiled may name `item`, `index` and `count`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ItemAccess {
    None,
    /// A value's expression may, but a user's value of the same name takes precedence.
    Value,
    /// The rows of a page with `each` may, even if the user has a value of the same name.
    Rows,
}

pub struct ValueEntry {
    /// The value's name in the log: `{temp}`, or an expression in backquotes.
    pub label: String,
    pub definition: Definition,
    /// The value is `item`, `index` or `count`, or is computed from one of them.
    pub is_per_item: bool,
}

impl ValueEntry {
    /// The name by which a field shows the value. `None` for a page's expressions, and for `item`, `index` and `count`.
    pub fn name(&self) -> Option<&str> {
        self.label.strip_prefix('{')?.strip_suffix('}')
    }

    /// The values from which this one is computed.
    pub fn inputs(&self) -> &[ValueId] {
        match &self.definition {
            Definition::Source(_) | Definition::OfItem(_) | Definition::Given(_) => &[],
            Definition::Computed(expression, _)
            | Definition::Condition(expression)
            | Definition::Query(expression)
            | Definition::List(expression) => &expression.inputs,
        }
    }
}

/// All the values. The user's come first, in the file's order.
pub struct ValueTable {
    pub entries: PerValue<ValueEntry>,
    /// Every value, each listed after its inputs.
    pub order: Vec<ValueId>,
    user_values: HashMap<String, (ValueId, Arc<UserValue>)>,
    built_ins: HashMap<(&'static str, String), ValueId>,
    item_parts: HashMap<&'static str, ValueId>,
    pub(super) item_access: ItemAccess,
    interval: Duration,
}

impl ValueTable {
    /// Compiles the user's values. Fails on a bad expression, an unknown name or a cycle.
    pub fn new(config: &StatusConfig) -> Result<Self> {
        let mut table = Self {
            entries: PerValue::default(),
            order: Vec::new(),
            user_values: HashMap::new(),
            built_ins: HashMap::new(),
            item_parts: HashMap::new(),
            item_access: ItemAccess::Value,
            interval: config.interval,
        };
        for user in config.values.iter().map(|located| &located.value) {
            let id =
                table.add(format!("{{{}}}", user.name), Definition::Source(Source::User(Arc::clone(user))));
            table.user_values.insert(user.name.clone(), (id, Arc::clone(user)));
        }
        for (name, part) in [("item", ItemPart::Item), ("index", ItemPart::Index), ("count", ItemPart::Count)]
        {
            let id = table.add(name.to_owned(), Definition::OfItem(part));
            table.item_parts.insert(name, id);
        }
        let users: HashMap<ValueId, _> = table.entries.ids().zip(&config.values).collect();
        for (id, user) in table.entries.ids().zip(&config.values) {
            if let UserSource::Expression(source) = &user.value.recipe.source {
                let expression = table.compile(source).map_err(|fault| user.origin.locate(&fault))?;
                table.entries[id].definition = Definition::Computed(expression, Arc::clone(&user.value));
            }
        }
        table.order = dependency_order(&table.entries).map_err(|circle| {
            let names = Vec::from_iter(circle.iter().chain(&circle[..1]).map(|id| &*users[id].value.name));
            let names = excerpt(&names.join(" -> "));
            let cause = format!("these values are computed from each other in a circle: {names}");
            let cure = "compute one of them from something else; a name of yours hides a built-in one";
            users[&circle[0]].origin.error(cause, cure)
        })?;
        for &id in &table.order {
            let entry = &table.entries[id];
            table.entries[id].is_per_item = matches!(entry.definition, Definition::OfItem(_))
                || entry.inputs().iter().any(|&input| table.entries[input].is_per_item);
        }
        table.item_access = ItemAccess::None;
        Ok(table)
    }

    fn add(&mut self, label: String, definition: Definition) -> ValueId {
        let id = self.entries.push(ValueEntry { label, definition, is_per_item: false });
        self.order.push(id);
        id
    }

    /// The values that have a source.
    pub fn sources(&self) -> impl Iterator<Item = (ValueId, &Source)> {
        self.entries.iter().filter_map(|(id, entry)| match &entry.definition {
            Definition::Source(source) => Some((id, source)),
            _ => None,
        })
    }

    /// Marks `values`, and every value from which they are computed, directly or not.
    pub fn with_inputs(&self, mut values: Vec<ValueId>) -> PerValue<bool> {
        let mut is_included = self.entries.map(|_| false);
        while let Some(id) = values.pop() {
            if !std::mem::replace(&mut is_included[id], true) {
                values.extend(self.entries[id].inputs());
            }
        }
        is_included
    }

    /// Splits the values needed to show `values` in two: those that are the same for every item, and those that are
    /// computed for each item. The second list has each value after its inputs.
    pub(super) fn split_by_item(&self, mut values: Vec<ValueId>) -> (Vec<ValueId>, Vec<ValueId>) {
        let (mut shared, mut per_item) = (BTreeSet::new(), BTreeSet::new());
        while let Some(id) = values.pop() {
            if !self.entries[id].is_per_item {
                shared.insert(id);
            } else if per_item.insert(id) {
                values.extend(self.entries[id].inputs());
            }
        }
        let in_order = self.order.iter().filter(|id| per_item.contains(id)).take(per_item.len());
        (shared.into_iter().collect(), in_order.copied().collect())
    }

    pub(super) fn compile(&mut self, source: &str) -> Result<Expression> {
        Expression::compile(source, &mut ExpressionNames { table: self, source })
    }

    fn add_expression(&mut self, source: &SourceText, kind: fn(Expression) -> Definition) -> Result<ValueId> {
        let expression = self.compile(&source.value).map_err(|fault| source.origin.locate(&fault))?;
        Ok(self.add(format!("`{}`", excerpt(&source.value)), kind(expression)))
    }

    /// Adds the expression of a page's `each`.
    pub(super) fn add_list(&mut self, source: &SourceText) -> Result<ValueId> {
        self.add_expression(source, Definition::List)
    }

    /// Adds the expression of `--get` or `--watch`.
    pub(super) fn add_query(&mut self, source: &str) -> Result<ValueId> {
        let expression = self.compile(source)?;
        Ok(self.add(format!("`{}`", excerpt(source)), Definition::Query(expression)))
    }

    /// Adds the expressions of a `when` or a `dark_when`.
    pub(super) fn add_conditions(&mut self, sources: &[SourceText]) -> Result<Vec<ValueId>> {
        sources.iter().map(|source| self.add_expression(source, Definition::Condition)).collect()
    }

    /// Adds each built-in value that needs no argument, unless a user's value has the same name.
    pub(super) fn add_every_built_in(&mut self) -> Result<()> {
        for value in BUILT_IN.iter().filter(|value| value.argument(None).is_ok()) {
            if !self.is_user_defined(value.name) {
                self.find(NameUse { name: value.name, argument: None, has_keys: false })?;
            }
        }
        Ok(())
    }

    /// The value that gives the seconds since 1970, which `since` and `until` use as the current time.
    pub(super) fn clock(&mut self) -> ValueId {
        let time = BUILT_IN.iter().find(|value| value.is_a_clock()).unwrap_or(&BUILT_IN[0]);
        self.built_in(time, "%s", "{time:%s}".to_owned())
    }

    /// The ID of a built-in value with this argument. The first use adds the value to the table.
    fn built_in(&mut self, value: &'static BuiltIn, argument: &str, label: String) -> ValueId {
        let name_and_argument = (value.name, argument.to_owned());
        if let Some(&id) = self.built_ins.get(&name_and_argument) {
            return id;
        }
        let source = Source::BuiltIn { value, argument: argument.to_owned(), interval: self.interval };
        let id = self.add(label, Definition::Source(source));
        self.built_ins.insert(name_and_argument, id);
        id
    }

    pub(super) fn is_user_defined(&self, name: &str) -> bool {
        self.user_values.contains_key(name)
    }

    /// Stops the user's names from hiding built-in values, such as the `ip` on the default pages.
    pub(super) fn unhide_built_ins(&mut self) {
        self.user_values.clear();
    }

    /// Resolves a name. A user's value takes precedence, so that a new built-in value never changes an existing page.
    pub(super) fn find(&mut self, NameUse { name, argument, has_keys }: NameUse) -> Result<ValueId> {
        let means_the_item = match self.item_access {
            ItemAccess::None => false,
            ItemAccess::Value => !self.is_user_defined(name),
            ItemAccess::Rows => true,
        };
        match self.item_parts.get(name) {
            Some(&id) if means_the_item && argument.is_none() => return Ok(id),
            _ => {}
        }
        if let Some((id, user)) = self.user_values.get(name) {
            if self.entries[*id].is_per_item && self.item_access == ItemAccess::None {
                let cause = format!("`{name}` is computed from an item, and there is none here");
                return Err(usage(cause, ITEM_CURE));
            }
            if argument.is_some() {
                let cure = format!("options follow a bar, as in {{{name}|width=5}}");
                return Err(usage(format!("`{name}` takes nothing after a colon or in brackets"), cure));
            }
            let is_computed = matches!(user.recipe.source, UserSource::Expression(_));
            if has_keys && user.recipe.parse.is_none() && !is_computed {
                let cure = "give the value a `parse`: \"json\", \"pairs\", \"lines\" or \"groups\"";
                return Err(usage(format!("`{name}` is one line, and has no parts"), cure));
            }
            return Ok(*id);
        }
        let Some(value) = BUILT_IN.iter().find(|value| value.name == name) else {
            let mut users: Vec<&str> = self.user_values.keys().map(String::as_str).collect();
            users.sort_unstable();
            let known: Vec<&str> =
                BUILT_IN.iter().map(|value| value.name).chain(["glyph"]).chain(users).collect();
            let cure =
                if self.item_parts.contains_key(name) { ITEM_CURE.to_owned() } else { suggest(name, &known) };
            return Err(usage(format!("there is no value `{}`", excerpt(name)), cure));
        };
        if has_keys {
            let cure = format!("write it as {}", value.forms.replace('`', ""));
            return Err(usage(format!("`{name}` has no parts"), cure));
        }
        let label = argument.map_or(format!("{{{name}}}"), |argument| format!("{{{name}:{argument}}}"));
        Ok(self.built_in(value, value.argument(argument)?, label))
    }
}

/// Sorts the values so that each comes after its inputs, or fails with the values that form a cycle. The depth-first
/// search keeps its own stack, because a long chain of values could overflow the thread's.
fn dependency_order(entries: &PerValue<ValueEntry>) -> Result<Vec<ValueId>, Vec<ValueId>> {
    let mut order = Vec::new();
    let mut is_done = entries.map(|_| false);
    let mut is_visited = entries.map(|_| false);
    for start in entries.ids() {
        if is_done[start] {
            continue;
        }
        let mut stack = vec![(start, entries[start].inputs().iter())];
        while let Some((id, inputs)) = stack.last_mut() {
            is_visited[*id] = true;
            match inputs.find(|&&input| !is_done[input]) {
                Some(&input) if is_visited[input] => {
                    return Err(stack.iter().map(|(id, _)| *id).skip_while(|&id| id != input).collect());
                }
                Some(&input) => stack.push((input, entries[input].inputs().iter())),
                None => {
                    is_done[*id] = true;
                    order.push(*id);
                    stack.pop();
                }
            }
        }
    }
    Ok(order)
}

/// Resolves the names in the expression `source`.
struct ExpressionNames<'a> {
    table: &'a mut ValueTable,
    source: &'a str,
}

impl Names for ExpressionNames<'_> {
    fn find(&mut self, used: NameUse) -> Result<ValueId> {
        // `my-value` parses as a subtraction, so without this check the error would be about `my`.
        let prefix = format!("{}-", used.name);
        if self.source.contains(&prefix) {
            let is_meant = |user: &&String| user.starts_with(&prefix) && self.source.contains(*user);
            if let Some(user) = self.table.user_values.keys().find(is_meant) {
                let cause = format!("an expression cannot name `{user}`, since `-` subtracts");
                return Err(usage(cause, "rename the value with `_`"));
            }
        }
        self.table.find(used)
    }

    fn clock(&mut self) -> ValueId {
        self.table.clock()
    }
}
