//! The file that `setup` starts from, and how much of it can be kept.

use anyhow::Result;

use super::destination::Destination;
use super::editor::Editor;
use super::proposal::{NEW_FILE, Proposal};
use crate::config::{Config, lines_by_part};

/// What turns a line into a comment while the file is being edited. No file has it, since it ends in a noncharacter.
const HIDDEN: &str = "#\u{fdd0}";

/// The file that exists, or the heading of a new one.
pub struct OldFile<'a> {
    destination: &'a Destination,
    simulated: bool,
    /// The text. If that is no TOML, the pages, keys and items are [`HIDDEN`], so that a mistake among them can stay.
    text: String,
    /// What it says, unless the tables of the display have a mistake.
    pub config: Option<Config>,
}

impl<'a> OldFile<'a> {
    /// `size` is the one that the options give, which may mend the file.
    pub fn read(destination: &'a Destination, simulated: bool, size: Option<(usize, usize)>) -> Self {
        let whole = destination.text.as_deref().unwrap_or(NEW_FILE);
        let text = if Editor::new(whole).is_ok() { whole.to_owned() } else { with_parts_hidden(whole, true) };
        let mut file = Self { destination, simulated, text, config: None };
        file.config = file.parse(whole).ok();
        if let (None, Some((columns, rows)), Ok(mut editor)) = (&file.config, size, Editor::new(&file.text)) {
            let is_set = editor.set_size(columns, rows).is_ok();
            if let (true, Ok(config)) = (is_set && editor.has_wiring(), file.parse(&editor.text())) {
                (file.text, file.config) = (editor.text(), Some(config));
            }
        }
        file
    }

    /// Parses `text` as this file's, of which `setup` needs only the tables of the display.
    pub fn parse(&self, text: &str) -> Result<Config> {
        Config::parse_parts(&self.destination.path.display().to_string(), text, self.simulated, &[])
    }

    /// Fails if the file gives a wiring that a slip keeps from being read. A guess must not replace that.
    pub fn check_wiring_is_readable(&self) -> Result<()> {
        let has_wiring = Editor::new(&self.text).is_ok_and(|editor| editor.has_wiring());
        if has_wiring { self.parse(&self.text).map(drop) } else { Ok(()) }
    }

    /// The text with the keys of `proposal`. If a mistake in the file costs more than those keys, a message says what.
    pub fn changed_by(&self, proposal: &Proposal) -> Result<(String, Option<String>)> {
        let apply_to =
            |text: &str| anyhow::Ok(proposal.applied_to(text, self.config.as_ref())?.replace(HIDDEN, ""));
        let (Some(whole), None) = (&self.destination.text, &self.config) else {
            return Ok((apply_to(&self.text)?, None));
        };
        let (text, replaced) = match apply_to(&self.text) {
            Ok(text) if self.parse(&text).is_ok() => (text, "[display] and the wiring"),
            _ => (
                apply_to(&(NEW_FILE.to_owned() + &with_parts_hidden(whole, false)))?,
                "all but its pages, keys, items and announcements",
            ),
        };
        let name = self.destination.path.display();
        let loss = |mistake| format!("{mistake}\n{name} cannot be parsed, so this replaces {replaced}.");
        Ok((text, self.parse(whole).err().map(loss)))
    }
}

/// `text` with the lines of each [part](crate::config::ConfigPart) hidden, and with or without the display's own.
fn with_parts_hidden(text: &str, keeps_the_display: bool) -> String {
    let lines = lines_by_part(text).filter(|(part, _)| part.is_some() || keeps_the_display);
    lines.map(|(part, line)| format!("{}{line}\n", if part.is_some() { HIDDEN } else { "" })).collect()
}
