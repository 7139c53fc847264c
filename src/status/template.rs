//! A row's template: text with fields such as `{value:argument|option|option}` in it.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;

use super::built_in::{BUILT_IN, ValueKind};
use super::format::FieldFormat;
use super::source::ValueSource;
use crate::charset::font;
use crate::config::Config;
use crate::config::status::UserValue;
use crate::error::{excerpt, suggest, usage};
use crate::hd44780::Font;
use crate::text::{self, Piece};

/// A stretch of a compiled template.
#[derive(Debug)]
pub enum Part {
    Fixed(Piece),
    /// A field, with its value's index in [`Compiler::wanted`].
    Field(usize, FieldFormat),
}

/// A value that some field shows.
pub struct Wanted {
    pub source: ValueSource,
    /// The formats of those fields that need it to be a number.
    pub number_formats: Vec<FieldFormat>,
}

/// A parser for templates, which gathers the values that they name.
pub struct Compiler<'a> {
    users: HashMap<&'a str, &'a Arc<UserValue>>,
    font: Font,
    /// Each value's index in `wanted`, by its name and its argument.
    indices: HashMap<(&'a str, &'a str), usize>,
    /// The values, each once, in the order in which they were met.
    pub wanted: Vec<Wanted>,
}

impl<'a> Compiler<'a> {
    /// A compiler that knows the built-in values and those of `config`.
    pub fn new(config: &'a Config) -> Self {
        let users = config.status.values.iter().map(|user| (user.name.as_str(), user)).collect();
        Self { users, font: config.geometry.font, indices: HashMap::new(), wanted: Vec::new() }
    }

    /// Makes `{ip}` and the like the built-in values from now on, whatever the user has called theirs.
    pub fn forget_users(&mut self) {
        self.users.clear();
    }

    /// Compiles one row's template.
    pub fn parse(&mut self, template: &'a str) -> Result<Vec<Part>> {
        if text::lines(template).count() > 1 || template.contains('\r') {
            return Err(usage("a row holds a line break", "make each row a string of its own"));
        }
        let fixed = |text: &str| (!text.is_empty()).then(|| Part::Fixed(Piece::Text(text::clean(text))));
        let mut parts = Vec::new();
        let mut rest = template;
        while let Some(start) = rest.find(['{', '}']) {
            let (brace, after) = rest[start..].split_at(1);
            if let Some(after) = after.strip_prefix(brace) {
                parts.extend(fixed(&rest[..=start]));
                rest = after;
                continue;
            }
            let closed = after.split_once('}').filter(|(field, _)| brace == "{" && !field.contains('{'));
            let Some((field, after)) = closed else {
                let cure = format!("write `{brace}{brace}` for a plain brace");
                return Err(usage(format!("a `{brace}` has no partner"), cure));
            };
            parts.extend(fixed(&rest[..start]));
            parts.push(self.field(field)?);
            rest = after;
        }
        parts.extend(fixed(rest));
        Ok(parts)
    }

    fn field(&mut self, field: &'a str) -> Result<Part> {
        let mut words = field.split('|');
        let (head, options) = (words.next().unwrap_or_default(), words.map(str::trim).collect::<Vec<_>>());
        // Spaces before a bar are no part of the argument.
        let head = if options.is_empty() { head } else { head.trim_end() };
        let (name, argument) =
            head.split_once(':').map_or((head, None), |(name, argument)| (name, Some(argument)));
        let name = name.trim();
        if name == "glyph" && !self.users.contains_key(name) {
            if !options.is_empty() {
                return Err(usage("a glyph takes no options", "write it as {glyph:0} or {glyph:bell}"));
            }
            return self.glyph(argument.unwrap_or_default().trim()).map(Part::Fixed);
        }
        let (index, kind) = self.value(name, argument)?;
        let mut format = FieldFormat::parse(&options)?;
        format.is_never_cut = kind == ValueKind::Address;
        if format.needs_a_number() {
            if kind != ValueKind::Number {
                let cure = "remove `decimals`, `fahrenheit`, `bytes`, `bar` and `max`";
                return Err(usage(format!("`{name}` is not a number"), cure));
            }
            self.wanted[index].number_formats.push(format);
        }
        Ok(Part::Field(index, format))
    }

    /// The value's index in `wanted`, and its kind. The user's names come first, so that a new
    /// built-in value never changes an existing page.
    fn value(&mut self, name: &'a str, argument: Option<&'a str>) -> Result<(usize, ValueKind)> {
        let (source, argument, kind) = if let Some(user) = self.users.get(name) {
            if argument.is_some() {
                let cure = format!("options follow a bar, as in {{{name}|width=5}}");
                return Err(usage(format!("`{name}` takes nothing after a colon"), cure));
            }
            (ValueSource::User(Arc::clone(user)), "", ValueKind::Number)
        } else if let Some(value) = BUILT_IN.iter().find(|value| value.name == name) {
            let argument = value.argument(argument)?;
            (ValueSource::BuiltIn(value, argument.to_owned()), argument, value.kind)
        } else {
            let mut users: Vec<&str> = self.users.keys().copied().collect();
            users.sort_unstable();
            let known: Vec<&str> =
                BUILT_IN.iter().map(|value| value.name).chain(["glyph"]).chain(users).collect();
            return Err(usage(format!("there is no value `{}`", excerpt(name)), suggest(name, &known)));
        };
        let index = *self.indices.entry((name, argument)).or_insert(self.wanted.len());
        if index == self.wanted.len() {
            self.wanted.push(Wanted { source, number_formats: Vec::new() });
        }
        Ok((index, kind))
    }

    fn glyph(&self, name: &str) -> Result<Piece> {
        match name.parse() {
            Ok(slot) => self.font.check_slot(slot).map(|()| Piece::Slot(slot as u8)),
            Err(_) => Ok(Piece::Text(font::icon(name)?.into())),
        }
    }
}
