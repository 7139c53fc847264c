//! The file that `setup` starts from, and how much of it can be kept.

use anyhow::Result;

use super::destination::Destination;
use super::editor::Editor;
use super::proposal::{NEW_FILE, Proposal};
use crate::config::Config;

/// The file that exists, or the heading of a new one.
pub struct OldFile<'a> {
    destination: &'a Destination,
    simulated: bool,
    /// What it says, unless the tables of the display have a mistake. Any other part that has one is left out.
    pub config: Option<Config>,
}

impl<'a> OldFile<'a> {
    pub fn read(destination: &'a Destination, simulated: bool) -> Self {
        let file = Self { destination, simulated, config: None };
        Self { config: file.parse(file.text()).ok(), ..file }
    }

    fn name(&self) -> String {
        self.destination.path.display().to_string()
    }

    fn text(&self) -> &str {
        self.destination.text.as_deref().unwrap_or(NEW_FILE)
    }

    /// Parses `text` as this file's, of which `setup` needs only the tables of the display.
    pub fn parse(&self, text: &str) -> Result<Config> {
        Config::parse_parts(&self.name(), text, self.simulated, &[])
    }

    /// The text with the keys of `proposal`. If a mistake in the file costs more than those keys, a message says what.
    pub fn changed_by(&self, proposal: &Proposal) -> Result<(String, Option<String>)> {
        let (kept, replaced) = match &self.config {
            Some(_) if Editor::new(self.text()).is_ok() => (self.text(), None),
            Some(config) => (config.as_written.text.as_str(), Some("the tables that have a mistake")),
            None if proposal.applied_to(self.text(), None).is_ok_and(|text| self.parse(&text).is_ok()) => {
                (self.text(), Some("[display] and the wiring"))
            }
            None => (NEW_FILE, Some("all of it")),
        };
        let name = self.name();
        let mistake =
            self.destination.text.as_ref().and_then(|text| Config::parse(&name, text, self.simulated).err());
        let loss = mistake.zip(replaced).map(|(mistake, replaced)| {
            format!("{mistake}\n{name} cannot be parsed, so this replaces {replaced}.")
        });
        Ok((proposal.applied_to(kept, self.config.as_ref())?, loss))
    }
}
