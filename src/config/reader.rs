//! Typed access to a TOML document, in which every value knows its line.

use std::cell::RefCell;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::duration::{MINUTES, is_in_months, parse_duration};
use crate::error::{self, excerpt, suggest};
use crate::key::Key;

struct File {
    name: String,
    text: String,
    /// What has been found in it that is allowed, but probably not meant.
    warnings: RefCell<Vec<String>>,
}

/// A spot in the file.
#[derive(Clone)]
pub struct FilePosition {
    file: Rc<File>,
    /// Bytes from the file's start.
    pub(super) offset: usize,
}

impl FilePosition {
    /// A message: the file, the line's number and `cause`, and under them the line's text. A service's log
    /// does not get that text, since a command on the line may hold a password.
    pub fn quote(&self, cause: impl Display) -> String {
        let (number, line) = self.line();
        if crate::os::logs_as_a_service() {
            return format!("{}:{number}: {cause}", self.file.name);
        }
        format!("{}:{number}: {cause}\n{number:>5} | {}", self.file.name, excerpt(line))
    }

    /// The line's number and text.
    fn line(&self) -> (usize, &str) {
        let breaks = self.file.text.bytes().take(self.offset).filter(|&byte| byte == b'\n').count();
        (breaks + 1, self.file.text.lines().nth(breaks).unwrap_or_default().trim())
    }

    pub fn error(&self, cause: impl Display, cure: impl Into<String>) -> anyhow::Error {
        error::usage(self.quote(cause), cure)
    }

    /// Notes a warning that points at this spot.
    pub fn warn(&self, cause: impl Display, cure: impl Display) {
        self.file.warnings.borrow_mut().push(format!("{}\nhelp: {cure}", self.quote(cause)));
    }

    /// `fault`, which is about the value at this spot, with the file and the line added.
    pub fn locate(&self, fault: &anyhow::Error) -> anyhow::Error {
        self.error(fault, error::cure(fault).unwrap_or_default())
    }

    fn at(&self, offset: usize) -> Self {
        Self { file: Rc::clone(&self.file), offset }
    }
}

/// A value that is checked later, against a chip or as a template.
#[derive(Clone)]
pub struct Located<T> {
    pub value: T,
    pub origin: FilePosition,
}

/// A TOML file that has been parsed, and whose keys are not checked yet.
pub struct ConfigDocument<'a> {
    root: DeTable<'a>,
    origin: FilePosition,
}

impl<'a> ConfigDocument<'a> {
    /// Parses the text. `special_cure` may know a better cure for a line that is not TOML.
    pub fn parse(name: &str, text: &'a str, special_cure: fn(&str) -> Option<String>) -> Result<Self> {
        let file = File { name: name.to_owned(), text: text.to_owned(), warnings: RefCell::default() };
        let origin = FilePosition { file: Rc::new(file), offset: 0 };
        let root = DeTable::parse(text).map_err(|fault| {
            let spot = origin.at(fault.span().map_or(0, |span| span.start));
            let cure = match spot.line().1 {
                line if line.contains('\u{a0}') => "that line has a no-break space, as pasted text may: type its spaces again".to_owned(),
                line if line.starts_with("```") => "remove the lines of backquotes that came with the pasted text".to_owned(),
                line => special_cure(line).unwrap_or_else(|| {
                    "write each line as `key = value` with text in \"straight quotes\"; `lcdctl config example` prints a valid file".to_owned()
                }),
            };
            spot.error(fault.message(), cure)
        })?;
        Ok(Self { root: root.into_inner(), origin })
    }

    /// The warnings that reading it has given so far.
    pub fn warnings(&self) -> Vec<String> {
        self.origin.file.warnings.borrow().clone()
    }

    /// The top-level table, with any keys.
    pub fn root(&self) -> ConfigTable<'_> {
        ConfigTable { entries: Some(&self.root), path: String::new(), origin: self.origin.clone() }
    }
}

/// A table whose keys have been checked.
pub struct ConfigTable<'a> {
    entries: Option<&'a DeTable<'a>>,
    /// Its dotted name; empty for the root.
    path: String,
    pub origin: FilePosition,
}

impl<'a> ConfigTable<'a> {
    /// Fails if the table has a key that is not `known`. `cure` is given that key and the known ones.
    pub fn checked(self, known: &[&str], cure: fn(&str, &[&str]) -> String) -> Result<Self> {
        let keys = self.entries.into_iter().flat_map(DeTable::keys);
        let unknown = keys.filter(|key| !known.contains(&key.get_ref().as_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else { return Ok(self) };
        let within =
            if self.path.is_empty() { "outside any table".to_owned() } else { format!("in [{}]", self.path) };
        let cause = format!("unknown key `{}` {within}", excerpt(key.get_ref()));
        Err(self.origin.at(key.span().start).error(cause, cure(key.get_ref(), known)))
    }

    pub fn error(&self, cause: impl Display, cure: impl Into<String>) -> anyhow::Error {
        self.origin.error(cause, cure)
    }

    pub fn get(&self, key: &str) -> Option<ConfigValue<'a>> {
        self.entries?.get(key).map(|value| self.value(key, value))
    }

    /// The first of `keys` that the table has, with its value.
    pub fn first_of<'k>(&self, keys: &[&'k str]) -> Option<(&'k str, ConfigValue<'a>)> {
        keys.iter().find_map(|&key| Some((key, self.get(key)?)))
    }

    fn value(&self, key: &str, value: &'a Spanned<DeValue<'a>>) -> ConfigValue<'a> {
        let path =
            if self.path.is_empty() { key.to_owned() } else { [&self.path, ".", &excerpt(key)].concat() };
        ConfigValue { value: value.get_ref(), path, origin: self.origin.at(value.span().start) }
    }

    /// The value under `key`, which must be there. `example` is a value to suggest.
    pub fn require(&self, key: &str, example: &str) -> Result<ConfigValue<'a>> {
        let cure = || format!("add a line such as `{key} = {example}`");
        self.get(key).ok_or_else(|| self.error(format!("[{}] has no `{key}`", self.path), cure()))
    }

    /// The value under `key` as `read` makes it, if the table has that key.
    pub fn read<T>(&self, key: &str, read: impl FnOnce(&ConfigValue<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// The value under `key` as `read` makes it, or `default`.
    pub fn read_or<T>(
        &self,
        key: &str,
        default: T,
        read: impl FnOnce(&ConfigValue<'a>) -> Result<T>,
    ) -> Result<T> {
        self.get(key).map_or(Ok(default), |value| read(&value))
    }

    /// The flag `key`, if it is there and true. The value is returned so that an error can point at it.
    pub fn flag_if_on(&self, key: &str) -> Result<Option<ConfigValue<'a>>> {
        Ok(if self.read_or(key, false, ConfigValue::boolean)? { self.get(key) } else { None })
    }

    /// The table under `key`, with any keys. One that is left out counts as one with none.
    pub fn any_table_or_empty(&self, key: &str) -> Result<ConfigTable<'a>> {
        let empty = ConfigTable { entries: None, path: key.to_owned(), origin: self.origin.clone() };
        self.read_or(key, empty, ConfigValue::any_table)
    }

    /// The table under `key`, which may have only the `known` keys. One that is left out counts as empty.
    pub fn table_or_empty(&self, key: &str, known: &[&str]) -> Result<ConfigTable<'a>> {
        self.any_table_or_empty(key)?.checked(known, suggest)
    }
}

/// A value in the file, of any type.
pub struct ConfigValue<'a> {
    value: &'a DeValue<'a>,
    /// Its dotted name.
    pub path: String,
    pub origin: FilePosition,
}

impl<'a> ConfigValue<'a> {
    pub fn error(&self, cause: impl Display, cure: impl Into<String>) -> anyhow::Error {
        self.origin.error(cause, cure)
    }

    fn must_be(&self, wanted: impl Display, cure: impl Into<String>) -> anyhow::Error {
        self.error(format!("`{}` must be {wanted}", self.path), cure)
    }

    pub fn as_text(&self) -> Option<&'a str> {
        self.value.as_str()
    }

    /// A bare value's characters in the file.
    pub fn as_written(&self) -> &str {
        let rest = &self.origin.file.text[self.origin.offset..];
        rest.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default()
    }

    pub fn text(&self) -> Result<&'a str> {
        self.as_text().ok_or_else(|| self.must_be("text", "put it in double quotes"))
    }

    pub fn boolean(&self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.must_be("true or false", "write one of them, without quotes"))
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.value.as_integer().and_then(|number| i64::from_str_radix(number.as_str(), number.radix()).ok())
    }

    pub fn integer<T: TryFrom<i64> + PartialOrd + Display>(&self, range: RangeInclusive<T>) -> Result<T> {
        let number = self.as_integer().and_then(|number| T::try_from(number).ok());
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            let wanted = format!("a whole number from {} to {}", range.start(), range.end());
            self.must_be(wanted, "write a number in that range, without quotes")
        })
    }

    /// The value, which must be a finite number.
    pub fn number(&self) -> Result<f64> {
        let float = self.value.as_float().and_then(|number| number.as_str().parse::<f64>().ok());
        (float.or(self.as_integer().map(|number| number as f64)).filter(|number| number.is_finite()))
            .ok_or_else(|| self.must_be("a number", "write one such as 0.001, without quotes"))
    }

    /// The value, which must be a time of at least `shortest`.
    pub fn duration(&self, shortest: Duration) -> Result<Duration> {
        let text = self.as_text().unwrap_or_default();
        if is_in_months(text) {
            self.origin.warn(format!("`{}` is in months", excerpt(text)), MINUTES);
        }
        let cure = "write it in quotes with its unit, as in \"500ms\", \"5s\" or \"10m\"";
        parse_duration(text, shortest).map_err(|wanted| self.must_be(wanted, cure))
    }

    /// A time, or `None` for the word `never`.
    pub fn duration_or_never(&self, shortest: Duration) -> Result<Option<Duration>> {
        if self.as_text() == Some("never") { Ok(None) } else { self.duration(shortest).map(Some) }
    }

    /// The key called `name`, which the file gives at this value.
    pub fn key_named(&self, name: &str) -> Result<Key> {
        Key::parse(name).map_err(|cure| self.bad_key_name(name, cure))
    }

    /// The error for a `name` at this value that no key can have.
    pub fn bad_key_name(&self, name: &str, cure: String) -> anyhow::Error {
        self.error(format!("{:?} cannot be a key's name", excerpt(name)), cure)
    }

    /// One of `choices`, by its name in any case.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        self.choice_by(choices, str::to_lowercase)
    }

    /// One of `choices`, by the name that `normal_form` makes of it.
    pub fn choice_by<T: Copy>(&self, choices: &[(&str, T)], normal_form: fn(&str) -> String) -> Result<T> {
        let name = self.text()?;
        let wanted = normal_form(name);
        choices.iter().find_map(|&(known, choice)| (known == wanted).then_some(choice)).ok_or_else(|| {
            let known: Vec<&str> = choices.iter().map(|&(known, _)| known).collect();
            let cause = format!("`{}` cannot be {:?}", self.path, excerpt(name));
            self.error(cause, format!("use one of: {}", known.join(", ")))
        })
    }

    pub fn array(&self) -> Result<Vec<Self>> {
        let cure = "write a list as [a, b], and a list of tables with [[double brackets]]";
        let items = self.value.as_array().ok_or_else(|| self.must_be("a list", cure))?;
        let value = |item: &'a Spanned<DeValue<'a>>| {
            let origin = self.origin.at(item.span().start);
            Self { value: item.get_ref(), path: self.path.clone(), origin }
        };
        Ok(items.iter().map(value).collect())
    }

    /// The value, which must be a table with any keys.
    pub fn any_table(&self) -> Result<ConfigTable<'a>> {
        let cure = "write it as { key = value }, or under a [heading]";
        let entries = self.value.as_table().ok_or_else(|| self.must_be("a table", cure))?;
        Ok(ConfigTable { entries: Some(entries), path: self.path.clone(), origin: self.origin.clone() })
    }

    /// The value, which must be a table with only the `known` keys.
    pub fn table(&self, known: &[&str]) -> Result<ConfigTable<'a>> {
        self.any_table()?.checked(known, suggest)
    }

    /// The keys and values of a table whose keys the user chooses.
    pub fn entries(&self) -> Result<Vec<(&'a str, Self)>> {
        let table = self.any_table()?;
        let entries = table.entries.into_iter().flatten();
        Ok(entries.map(|(key, value)| (key.get_ref().as_ref(), table.value(key.get_ref(), value))).collect())
    }
}
