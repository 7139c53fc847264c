//! `status --set`, which substitutes a text for a value's output.

use anyhow::Result;

use super::table::{Definition, ValueTable};
use crate::error::{excerpt, suggest, usage};
use crate::status::data::{Missing, Reading, ValueId};
use crate::status::sources::output;
use crate::status::sources::source::Source;

/// One `NAME=TEXT`.
#[derive(Clone, Debug)]
pub struct GivenOutput {
    name: String,
    text: String,
}

impl GivenOutput {
    pub fn parse(argument: &str) -> Result<Self, String> {
        match argument.split_once('=') {
            Some((name, text)) if !name.trim().is_empty() => {
                Ok(Self { name: name.trim().to_owned(), text: text.to_owned() })
            }
            _ => Err("write a value's name, `=` and a text, as in temp=80".to_owned()),
        }
    }

    /// The reading that the text gives for the value with this `definition`, or `None` if the name means another value.
    fn reading_for(&self, definition: &Definition) -> Option<Result<Reading, Missing>> {
        match definition {
            Definition::Source(source @ Source::User(user)) if user.name == self.name => {
                Some(source.interpret_given(&self.text))
            }
            Definition::Computed(_, user) if user.name == self.name => {
                Some(output::scaled(Reading::of_text(output::first_line(self.text.as_bytes())), &user.recipe))
            }
            Definition::Source(source @ Source::BuiltIn { value, argument, .. }) => {
                // `disk` and `disk:/` are one value.
                let (name, written) =
                    self.name.split_once(':').map_or((&*self.name, None), |(name, rest)| (name, Some(rest)));
                let is_meant = name == value.name && value.argument(written).is_ok_and(|it| it == argument);
                if is_meant { Some(source.interpret_given(&self.text)) } else { None }
            }
            _ => None,
        }
    }
}

/// Replaces the definition of each value in `given`. Fails unless that value is in `used`, or is an input of one.
pub fn substitute(given: &[GivenOutput], used: Vec<ValueId>, values: &mut ValueTable) -> Result<()> {
    let is_used = values.with_inputs(used);
    let used = || values.entries.iter().filter(|(id, _)| is_used[*id]);
    let mut readings = Vec::new();
    for output in given {
        let count_before = readings.len();
        readings.extend(used().filter_map(|(id, entry)| Some((id, output.reading_for(&entry.definition)?))));
        if readings.len() == count_before {
            let names: Vec<&str> = used().filter_map(|(_, entry)| entry.name()).collect();
            let cure =
                if names.is_empty() { "leave `--set` out".to_owned() } else { suggest(&output.name, &names) };
            return Err(usage(format!("nothing here uses a value `{}`", excerpt(&output.name)), cure));
        }
    }
    for (id, reading) in readings {
        values.entries[id].definition = Definition::Given(reading.unwrap_or_else(Reading::Missing));
    }
    Ok(())
}
