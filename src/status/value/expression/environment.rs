//! The filters and tests that an expression may use. They are those of MiniJinja's whose work can be bounded.

use std::sync::OnceLock;

use minijinja::value::{Kwargs, Rest, ValueOrKwargs};
use minijinja::{Environment, Error, State, UndefinedBehavior, Value, filters, tests};

use super::comparison::{compare, contains};
use super::operands::{self, ByteCount, ITEM_WORK, failure, from_number, not_a_number, spend, text, typed};
use crate::content::text::number::SoleNumber;
use crate::status::value::Collection;

/// The most steps of one evaluation. An expression has no loops, so this is only a backstop.
const FUEL: u64 = 100_000;

/// The filters that want their subject as text, so that `007` stays as it is.
pub const TEXT_FILTERS: [&str; 10] =
    ["capitalize", "format", "lines", "lower", "replace", "split", "string", "title", "trim", "upper"];
/// The filters that work out the meaning of text themselves, or that move it around untouched.
pub const PLAIN_FILTERS: [&str; 9] =
    ["bytes", "count", "first", "float", "int", "join", "last", "length", "reverse"];
/// The filters that want numbers as numbers.
pub const TYPED_FILTERS: [&str; 15] = [
    "abs",
    "bool",
    "items",
    "list",
    "map",
    "max",
    "min",
    "reject",
    "rejectattr",
    "round",
    "select",
    "selectattr",
    "sort",
    "sum",
    "unique",
];
/// The tests that want their subject as text.
pub const TEXT_TESTS: [&str; 2] = ["endingwith", "startingwith"];
/// The tests that want numbers as numbers.
pub const TYPED_TESTS: [&str; 12] = [
    "boolean",
    "divisibleby",
    "even",
    "false",
    "float",
    "integer",
    "mapping",
    "number",
    "odd",
    "sequence",
    "string",
    "true",
];
/// The tests that compare, with the operator that each stands for.
pub const COMPARING_TESTS: [(&str, &str); 9] = [
    ("eq", "=="),
    ("equalto", "=="),
    ("ne", "!="),
    ("lt", "<"),
    ("lessthan", "<"),
    ("le", "<="),
    ("gt", ">"),
    ("greaterthan", ">"),
    ("ge", ">="),
];

/// The one environment.
pub fn get() -> &'static Environment<'static> {
    static ENVIRONMENT: OnceLock<Environment> = OnceLock::new();
    ENVIRONMENT.get_or_init(|| {
        let mut environment = Environment::empty();
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.set_fuel(Some(FUEL));
        add_checks(&mut environment);
        add_filters(&mut environment);
        add_tests(&mut environment);
        environment
    })
}

/// Adds what rewritten expressions call. Users cannot name these.
fn add_checks(environment: &mut Environment) {
    environment.add_function("pick", operands::pick);
    environment.add_function("compare", compare);
    environment.add_function("contains", contains);
    environment.add_filter("known", operands::known);
    environment.add_filter("typed", typed);
    environment.add_filter("number", operands::number);
}

fn add_filters(environment: &mut Environment) {
    macro_rules! add_unchanged {
        ($($name:ident)*) => { $(environment.add_filter(stringify!($name), filters::$name);)* };
    }
    add_unchanged!(abs bool capitalize default first items last length lower map reject rejectattr);
    add_unchanged!(reverse round select selectattr sort sum title trim unique upper);
    environment.add_filter("count", filters::length);
    environment.add_filter("string", text);
    environment.add_filter("bytes", bytes);
    environment.add_filter("float", |value: Value, default: Option<Value>| {
        number_in(value).or_else(|fault| default.ok_or(fault))
    });
    environment.add_filter("int", |value: Value, default: Option<Value>| {
        integer_in(value).or_else(|fault| default.ok_or(fault))
    });
    environment.add_filter("format", format);
    environment.add_filter("join", join);
    environment.add_filter("max", |list: Value, options: Kwargs| extreme(list, ">", options));
    environment.add_filter("min", |list: Value, options: Kwargs| extreme(list, "<", options));
    environment.add_filter("replace", replace);
    environment.add_filter("lines", |whole: Value| split(whole, Some("\n".to_owned()), None));
    environment.add_filter("split", split);
    environment.add_filter("list", |value: Value| {
        spend(value.len().unwrap_or(0).saturating_mul(ITEM_WORK))?;
        Ok::<Value, Error>(value.try_iter()?.collect())
    });
}

fn add_tests(environment: &mut Environment<'_>) {
    macro_rules! add_unchanged {
        ($($name:literal $test:ident)*) => { $(environment.add_test($name, tests::$test);)* };
    }
    add_unchanged!("defined" is_defined "undefined" is_undefined "none" is_undefined "boolean" is_boolean "true" is_true);
    add_unchanged!("false" is_false "number" is_number "integer" is_integer "float" is_float "string" is_string);
    add_unchanged!("odd" is_odd "even" is_even "divisibleby" is_divisibleby "sequence" is_sequence "mapping" is_mapping);
    add_unchanged!("startingwith" is_startingwith "endingwith" is_endingwith);
    // `select` and its like use these on each item. One that cannot be compared is left out, so that it hides no other.
    for (name, operator) in COMPARING_TESTS {
        let test =
            move |item: Value, other: Value| compare(operator, item, false, other, true).unwrap_or(false);
        environment.add_test(name, test);
        environment.add_test(operator, test);
    }
    environment.add_test("in", |item: Value, whole: Value| contains(item, whole).unwrap_or(false));
}

/// The number in a value, which may have a unit.
fn number_in(value: Value) -> Result<Value, Error> {
    let value = typed(value)?;
    let Some(text) = value.as_str() else { return operands::number(value) };
    let number = SoleNumber::of(&crate::error::excerpt(text)).and_then(|number| number.value());
    number.map(|number| number.value.into()).map_err(|_| not_a_number(&value))
}

fn integer_in(value: Value) -> Result<Value, Error> {
    let number = number_in(value)?;
    Ok(if number.is_number() && !number.is_integer() {
        from_number(f64::try_from(number)?.trunc())
    } else {
        i128::try_from(number)?.into()
    })
}

fn bytes(value: Value) -> Result<Value, Error> {
    let value = typed(value)?;
    let count = match value.as_str().map(crate::error::excerpt) {
        Some(size) => SoleNumber::of(&size)
            .and_then(|size| size.bytes())
            .map_err(|_| failure(format!("`{size}` is not a size")))?,
        None => operands::number(value)?.try_into()?,
    };
    Ok(Value::from_object(ByteCount(count)))
}

fn format(state: &mut State, form: &Value, arguments: Rest<ValueOrKwargs>) -> Result<Value, Error> {
    // A width is paid for before it is filled.
    for field in form.as_str().unwrap_or_default().split('%').skip(1) {
        let field =
            field.strip_prefix('(').and_then(|named| named.split_once(')')).map_or(field, |(_, rest)| rest);
        let sizes =
            field.split(char::is_alphabetic).next().unwrap_or_default().split(|c: char| !c.is_ascii_digit());
        if sizes.into_iter().any(|digits| digits.len() > 3) {
            return Err(failure("a width in the format is above 999".to_owned()));
        }
        spend(1000)?;
    }
    filters::format(state, form, arguments)
}

fn join(list: Value, separator: Option<String>) -> Result<String, Error> {
    let items: Vec<Value> = match list.downcast_object_ref::<Collection>() {
        Some(Collection { keys: None, items, .. }) => {
            items.iter().flatten().map(operands::from_reading).collect()
        }
        _ => list.try_iter()?.filter(|item| !item.is_undefined()).collect(),
    };
    let separator = separator.unwrap_or_default();
    spend(items.len().saturating_mul(separator.len()))?;
    Ok(items.into_iter().map(text).collect::<Result<Vec<_>, _>>()?.join(&separator))
}

/// The item that is `>` or `<` all the others, by the rules of those operators. With the option `attribute`, that
/// part of each item is compared. Missing ones are left out.
fn extreme(list: Value, operator: &str, options: Kwargs) -> Result<Value, Error> {
    let attribute = options.get::<Option<&str>>("attribute")?;
    let keys: Vec<Value> = attribute.into_iter().flat_map(|path| path.split('.')).map(Value::from).collect();
    options.assert_all_used()?;
    let mut best_item = Value::UNDEFINED;
    let mut best_part = Value::UNDEFINED;
    for item in list.try_iter()? {
        let part = operands::pick(item.clone(), Rest(keys.clone()))?;
        if !part.is_undefined()
            && (best_part.is_undefined() || compare(operator, part.clone(), true, best_part.clone(), true)?)
        {
            best_item = item;
            best_part = part;
        }
    }
    Ok(best_item)
}

fn replace(whole: Value, old: Value, new: Value) -> Result<String, Error> {
    let whole = text(whole)?;
    let old = text(old)?;
    let new = text(new)?;
    spend(whole.matches(&old).count().saturating_mul(new.len()))?;
    Ok(whole.replace(&old, &new))
}

fn split(whole: Value, separator: Option<String>, most_splits: Option<usize>) -> Result<Value, Error> {
    let whole = text(whole)?;
    let most_parts = most_splits.map_or(usize::MAX, |splits| splits.saturating_add(1));
    let part = |part: &str| spend(ITEM_WORK).map(|()| Value::from(part));
    match separator {
        Some(separator) => whole.splitn(most_parts, &separator).map(part).collect(),
        None => whole.split_whitespace().map(part).collect(),
    }
}
