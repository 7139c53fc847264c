//! A row's template: text with `{value:argument|option|option}` in it.

use std::collections::HashMap;

use super::format::FieldFormat;
use super::value::{Mistake, UserNames, Value};
use crate::charset::font;
use crate::config::Config;
use crate::error::excerpt;
use crate::text::{self, Piece};

#[derive(Debug)]
pub enum Part {
    Fixed(Piece),
    /// An index into [`Compiler::wanted`].
    Field(usize, FieldFormat),
}

/// A value that some field shows.
pub struct Wanted {
    pub value: Value,
    /// The formats of those fields that need it to be a number.
    pub number_formats: Vec<FieldFormat>,
}

/// Parses templates, and gathers the values that they name.
pub struct Compiler<'a> {
    users: UserNames<'a>,
    slots: usize,
    indices: HashMap<Value, usize>,
    /// Each value once.
    pub wanted: Vec<Wanted>,
}

impl<'a> Compiler<'a> {
    pub fn new(config: &'a Config) -> Self {
        let users = config
            .status
            .values
            .iter()
            .enumerate()
            .map(|(index, user)| (user.name.as_str(), index))
            .collect();
        Self { users, slots: config.geometry.font.slots(), indices: HashMap::new(), wanted: Vec::new() }
    }

    /// From now on `{ip}` and the like are the built-in values, whatever the user has called theirs.
    pub fn forget_users(&mut self) {
        self.users.clear();
    }

    pub fn parse(&mut self, template: &str) -> Result<Vec<Part>, Mistake> {
        if text::lines(template).count() > 1 || template.contains('\r') {
            return Err((
                "a row holds a line break".to_owned(),
                "make each row a string of its own".to_owned(),
            ));
        }
        let unpaired = |brace: &str| {
            (format!("a `{brace}` has no partner"), format!("write `{brace}{brace}` for a plain brace"))
        };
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
            let (field, after) = closed.ok_or_else(|| unpaired(brace))?;
            parts.extend(fixed(&rest[..start]));
            parts.push(self.field(field)?);
            rest = after;
        }
        parts.extend(fixed(rest));
        Ok(parts)
    }

    fn field(&mut self, field: &str) -> Result<Part, Mistake> {
        let (head, options) =
            field.split_once('|').map_or((field, None), |(head, options)| (head, Some(options)));
        // Spaces before a bar only set it off.
        let head = if options.is_some() { head.trim_end() } else { head };
        let (name, argument) =
            head.split_once(':').map_or((head, None), |(name, argument)| (name, Some(argument)));
        let name = name.trim();
        if name == "glyph" && !self.users.contains_key(name) {
            return match options {
                None => self.glyph(argument.unwrap_or_default().trim()).map(Part::Fixed),
                Some(_) => Err((
                    "a glyph takes no options".to_owned(),
                    "write it as {glyph:0} or {glyph:bell}".to_owned(),
                )),
            };
        }
        let value = Value::parse(name, argument, &self.users)?;
        let options: Vec<&str> =
            options.map_or(Vec::new(), |options| options.split('|').map(str::trim).collect());
        let mut format = FieldFormat::parse(&options).map_err(|fault| {
            (fault.to_string(), crate::error::cure(&fault).unwrap_or_default().to_owned())
        })?;
        if format.needs_a_number() && !value.may_be_a_number() {
            return Err((
                format!("`{name}` is not a number"),
                "remove `decimals`, `fahrenheit`, `bar` and `max`".to_owned(),
            ));
        }
        format.is_never_cut = matches!(value, Value::Ip(_));
        let index = *self.indices.entry(value.clone()).or_insert(self.wanted.len());
        if index == self.wanted.len() {
            self.wanted.push(Wanted { value, number_formats: Vec::new() });
        }
        if format.needs_a_number() {
            self.wanted[index].number_formats.push(format);
        }
        Ok(Part::Field(index, format))
    }

    fn glyph(&self, name: &str) -> Result<Piece, Mistake> {
        match name.parse::<usize>() {
            Ok(slot) if slot < self.slots => Ok(Piece::Slot(slot as u8)),
            Ok(slot) => Err((
                format!("there is no glyph slot {slot}"),
                format!("this display's font has slots 0 to {}", self.slots - 1),
            )),
            Err(_) => match font::icon(name) {
                Ok(icon) => Ok(Piece::Text(icon.into())),
                Err(cure) => Err((format!("there is no icon `{}`", excerpt(name)), cure)),
            },
        }
    }
}
