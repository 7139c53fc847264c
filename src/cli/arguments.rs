//! Parsers for the values that several commands take.

use std::ffi::{OsStr, OsString};
use std::num::NonZeroU16;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{OsStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::config::{MODELS, Model};
use crate::content::text::decode::decode_argument;
use crate::content::text::layout::Align;
use crate::key::{Button, Gesture, Key};

/// The mark that is put before an argument so that clap takes it as a value. No real argument can hold a
/// NUL.
pub const TEXT_MARK: char = '\0';

/// Lets `-5°C`, `-> next` and `--:--` be text wherever they stand. clap's own setting for this would
/// also swallow the options after the text, and misspelt ones.
pub fn mark_text_with_hyphens(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    arguments.map(|argument| {
        let bytes = argument.as_bytes();
        let name = bytes.split(|&byte| byte == b'=').next().unwrap_or_default();
        let is_text = match bytes {
            b"-" | b"--" | [b'-', b'c', b'/' | b'.', ..] => false,
            [b'-', b'-', first, ..] | [b'-', first, ..] => {
                !first.is_ascii_alphabetic() || name.contains(&b' ')
            }
            _ => false,
        };
        if is_text { OsString::from_vec([&[TEXT_MARK as u8], bytes].concat()) } else { argument }
    })
}

fn unmarked(argument: OsString) -> Vec<u8> {
    argument.into_vec().into_iter().filter(|&byte| byte != TEXT_MARK as u8).collect()
}

/// A parser for text in any encoding.
pub fn text() -> impl TypedValueParser<Value = String> {
    OsStringValueParser::new().map(|argument| decode_argument(&unmarked(argument)))
}

pub fn path() -> impl TypedValueParser<Value = PathBuf> {
    bytes().map(PathBuf::from)
}

/// Parses a row, a column or a width, which count from 1.
pub fn counted(argument: &str) -> Result<usize, &'static str> {
    argument.parse::<NonZeroU16>().map(|n| n.get().into()).or(Err("give a whole number, counting from 1"))
}

/// Parses a time such as `300ms`.
pub fn duration(argument: &str) -> Result<Duration, String> {
    // A bare number is seconds, as for `sleep`.
    let text = if argument.parse::<f64>().is_ok() { format!("{argument}s") } else { argument.to_owned() };
    crate::config::parse_duration(&text, crate::config::SHORTEST_TIME)
        .map_err(|wanted| format!("give {wanted}, such as 300ms or 10s"))
}

/// Warns of each time among the command's arguments that is in months.
pub fn warn_of_months(matches: &clap::ArgMatches) {
    let Some((_, matches)) = matches.subcommand() else { return };
    for id in matches
        .ids()
        .map(clap::Id::as_str)
        .filter(|id| matches!(matches.try_get_one::<Duration>(id), Ok(Some(_))))
    {
        let written = matches.get_raw(id).into_iter().flatten().map(OsStr::to_string_lossy);
        for warning in written.filter_map(|text| crate::config::months_warning(&text)) {
            tracing::warn!("{warning}");
        }
    }
}

/// A parser that gives `parse` the argument as text, which may start with a hyphen.
pub fn parsed<T: Clone + Send + Sync + 'static>(
    parse: fn(&str) -> Result<T, String>,
) -> impl TypedValueParser<Value = T> {
    text().try_map(move |argument| parse(&argument))
}

/// A parser that takes what `parse` takes, and offers `hints` to a shell's completion.
pub fn hinted<T: Clone + Send + Sync + 'static>(
    parse: fn(&str) -> Result<T, String>,
    hints: fn() -> Vec<&'static str>,
) -> impl TypedValueParser<Value = T> {
    Hinted(parsed(parse), hints)
}

#[derive(Clone)]
struct Hinted<P>(P, fn() -> Vec<&'static str>);

impl<P: TypedValueParser> TypedValueParser for Hinted<P> {
    type Value = P::Value;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<P::Value, clap::Error> {
        self.0.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.1().into_iter().map(PossibleValue::new)))
    }
}

/// A parser for any bytes, as they were given.
pub fn bytes() -> impl TypedValueParser<Value = OsString> {
    OsStringValueParser::new().map(|argument| OsString::from_vec(unmarked(argument)))
}

/// A parser for one of a few words, each standing for a value.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(word, _)| word)).try_map(|word| {
        choices.iter().find_map(|&(known, value)| (known == word).then_some(value)).ok_or("unknown word")
    })
}

/// A parser for a key's name. Whether the display has such a key is known only from its configuration.
pub fn key() -> impl TypedValueParser<Value = Key> {
    hinted(Key::parse, || Button::NAMED.map(|(name, _)| name).into())
}

pub fn gesture() -> impl TypedValueParser<Value = Gesture> {
    hinted(Gesture::parse, || Button::NAMED.map(|(name, _)| name).into())
}

pub fn model() -> impl TypedValueParser<Value = &'static Model> {
    let names = PossibleValuesParser::new(MODELS.iter().map(|model| model.name));
    names.try_map(|name| {
        MODELS.iter().find(|model| model.name.eq_ignore_ascii_case(&name)).ok_or("unknown model")
    })
}

pub fn align() -> impl TypedValueParser<Value = Align> {
    one_of(&[("left", Align::Left), ("center", Align::Center), ("right", Align::Right)])
}
