//! A row's template: text with fields such as `{value:argument|option|option}` in it.

use anyhow::Result;

use super::field_advice::cure_for_computing;
use super::format::{FieldFormat, FieldText};
use super::table::{Definition, ValueTable};
use crate::content::charset::font;
use crate::content::text::{self, Piece};
use crate::error::{excerpt, usage};
use crate::hd44780::Font;
use crate::status::data::{Answer, KeyPath, Reading, ValueId};
use crate::status::expression::NameUse;
use crate::status::sources::built_in::ReadMethod;
use crate::status::sources::source::Source;

/// A piece of a compiled template.
#[derive(Debug)]
pub enum Part {
    Fixed(Piece),
    Field(Field),
}

/// A pair of braces that shows a value, or a part of one.
#[derive(Debug)]
pub struct Field {
    /// The field's name in the log, such as `{ups.status}`.
    pub label: String,
    value: ValueId,
    path: KeyPath,
    /// The clock, if the field has `since` or `until`.
    clock: Option<ValueId>,
    pub format: FieldFormat,
}

impl Field {
    /// The field's text. `answers` looks up each value.
    pub fn text(&self, answers: &dyn Fn(ValueId) -> Answer) -> FieldText {
        self.format.text(&self.answer(answers))
    }

    fn answer(&self, answers: &dyn Fn(ValueId) -> Answer) -> Answer {
        let reading = self.path.follow(&answers(self.value)?);
        let Some((span, clock)) = self.format.span.zip(self.clock) else { return Ok(reading) };
        Ok(span.seconds(&reading, &answers(clock)?).unwrap_or_else(Reading::Missing))
    }
}

#[derive(Debug, Default)]
pub struct Template(pub Vec<Part>);

impl Template {
    /// Compiles one row's template, and adds the built-in values that it names to `values`.
    pub fn parse(template: &str, values: &mut ValueTable, font: Font) -> Result<Self> {
        if text::lines(template).count() > 1 || template.contains('\r') {
            return Err(usage("a row holds a line break", "make each row a string of its own"));
        }
        let mut compiled = Self::default();
        let mut rest = template;
        while let Some(start) = rest.find(['{', '}']) {
            let (brace, after) = rest[start..].split_at(1);
            if let Some(after) = after.strip_prefix(brace) {
                compiled.push_text(&rest[..=start]);
                rest = after;
                continue;
            }
            compiled.push_text(&rest[..start]);
            let part;
            (part, rest) = parse_field(brace, after, values, font).map_err(|fault| {
                let cure = match after.split_once('}') {
                    Some((field, _)) if brace == "{" => cure_for_computing(field, values),
                    _ => None,
                };
                cure.map(|cure| usage(fault.to_string(), cure)).unwrap_or(fault)
            })?;
            compiled.0.push(part);
        }
        compiled.push_text(rest);
        Ok(compiled)
    }

    fn push_text(&mut self, text: &str) {
        if !text.is_empty() {
            self.0.push(Part::Fixed(Piece::Text(text::clean(text))));
        }
    }

    /// A template that shows `text` as it is.
    pub fn plain(text: &str) -> Self {
        Self(vec![Part::Fixed(Piece::Text(text::clean(text)))])
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.0.iter().filter_map(|part| if let Part::Field(field) = part { Some(field) } else { None })
    }

    /// The values that the fields need.
    pub fn values(&self) -> impl Iterator<Item = ValueId> {
        self.fields().flat_map(|field| [Some(field.value), field.clock]).flatten()
    }
}

/// Compiles the field that `brace` opens, and returns it with the text after it. A `}` opens none, and is an error.
fn parse_field<'a>(
    brace: &str,
    after: &'a str,
    values: &mut ValueTable,
    font: Font,
) -> Result<(Part, &'a str)> {
    let unpaired =
        || usage(format!("a `{brace}` has no partner"), format!("write `{brace}{brace}` for a plain brace"));
    // The name and its keys are read first, since a key in quotes may hold any character.
    let (name, after) = after.split_at(after.find(['.', '[', ':', '|', '{', '}']).ok_or_else(unpaired)?);
    let (path, after) = KeyPath::parse(after).ok_or_else(|| bad_path(name))?;
    let (tail, after) = after.split_once('}').ok_or_else(unpaired)?;
    if brace == "}" || tail.contains('{') {
        return Err(unpaired());
    }
    Ok((compile_field(name.trim(), path, tail, values, font)?, after))
}

fn bad_path(name: &str) -> anyhow::Error {
    let name = excerpt(name.trim());
    usage(
        format!("what follows `{name}` is not a key"),
        format!("write it as {{{name}.key}}, {{{name}['any key']}} or {{{name}[0]}}"),
    )
}

/// Compiles a field. `tail` is its argument and its options.
fn compile_field(name: &str, path: KeyPath, tail: &str, values: &mut ValueTable, font: Font) -> Result<Part> {
    let mut words = tail.split('|');
    let head = words.next().unwrap_or_default();
    let options = words.map(str::trim).collect::<Vec<_>>();
    // Spaces before a bar are no part of the argument.
    let argument = if options.is_empty() { head } else { head.trim_end() }.strip_prefix(':');
    if argument.is_none() && !head.trim().is_empty() {
        return Err(bad_path(name));
    }
    if name == "glyph" && !values.is_user_defined(name) {
        if !options.is_empty() {
            return Err(usage("a glyph takes no options", "write it as {glyph:0} or {glyph:bell}"));
        }
        return glyph(argument.unwrap_or_default().trim(), font).map(Part::Fixed);
    }
    let value = values.find(NameUse { name, argument, has_keys: !path.0.is_empty() })?;
    let mut format = FieldFormat::parse(&options)?;
    let method = match &values.entries[value].definition {
        Definition::Source(Source::BuiltIn { value, .. }) => Some(value.method),
        _ => None,
    };
    format.is_never_cut = matches!(method, Some(ReadMethod::Address));
    let is_text = matches!(method, Some(ReadMethod::Text(_) | ReadMethod::Address | ReadMethod::UnitState));
    if format.converts() && is_text {
        let cure =
            "remove `decimals`, `fahrenheit`, `bytes`, `duration`, `since`, `until`, `time`, `bar` and `max`";
        return Err(usage(format!("`{name}` is not a number"), cure));
    }
    let label =
        format!("{{{name}{path}{}}}", argument.map(|argument| format!(":{argument}")).unwrap_or_default());
    let clock = if format.span.is_some() { Some(values.clock()) } else { None };
    Ok(Part::Field(Field { label, value, path, clock, format }))
}

fn glyph(name: &str, font: Font) -> Result<Piece> {
    match name.parse() {
        Ok(slot) => font.check_slot(slot).map(|()| Piece::Slot(slot as u8)),
        Err(_) => Ok(Piece::Text(font::icon(name)?.into())),
    }
}
