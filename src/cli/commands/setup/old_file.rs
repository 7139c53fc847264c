//! The file that `setup` starts from, and how much of it can be kept.

use anyhow::Result;

use super::destination::Destination;
use super::editor::Editor;
use super::proposal::{NEW_FILE, Proposal};
use crate::config::{Config, LinkConfig, lines_by_part};

/// The most lines that are turned into comments. A file that needs more is not one with a slip.
const MOST_SLIPS: usize = 3;
/// What turns a line into a comment while the file is being edited. No file has it, since it ends in a noncharacter.
const HIDDEN: &str = "#\u{fdd0}";

/// The file that exists, or the heading of a new one.
pub struct OldFile<'a> {
    destination: &'a Destination,
    simulated: bool,
    /// The text. If that is no TOML, the pages, keys and items are [`HIDDEN`], so that a mistake among them can stay.
    text: String,
    /// The numbers of the display's lines that were no TOML, and have been turned into comments.
    commented: Vec<usize>,
    /// What it says, unless the tables of the display have a mistake.
    pub config: Option<Config>,
}

impl<'a> OldFile<'a> {
    /// `size` is the one that the options give, which may mend the file.
    pub fn read(destination: &'a Destination, simulated: bool, size: Option<(usize, usize)>) -> Self {
        let whole = destination.text.as_deref().unwrap_or(NEW_FILE);
        let text = if Editor::new(whole).is_ok() { whole.to_owned() } else { with_parts_hidden(whole, true) };
        let mut file = Self { destination, simulated, text, commented: Vec::new(), config: None };
        while let Some(start) =
            Editor::start_of_bad_line(&file.text).filter(|_| file.commented.len() < MOST_SLIPS)
        {
            file.commented.push(file.text[..start].lines().count() + 1);
            file.text.insert_str(start, "# ");
        }
        if let (Err(_), Some((columns, rows)), Ok(mut editor)) =
            (file.parse(&file.text), size, Editor::new(&file.text))
        {
            if editor.has_wiring() && editor.set_size(columns, rows).is_ok() {
                file.text = editor.text();
            }
        }
        // Without one of its lines, such as `numbering`, a wiring on GPIO could mean other pins.
        let is_trusted =
            |config: &Config| file.commented.is_empty() || matches!(config.link, LinkConfig::I2c(_));
        let config = file.parse(&file.text.replace(HIDDEN, "")).ok().filter(is_trusted);
        Self { config, ..file }
    }

    /// The columns and rows that it gives, even if it has a mistake elsewhere.
    pub fn size(&self) -> Option<(usize, usize)> {
        let editor = Editor::new(&self.text).ok()?;
        super::size(&format!("{}x{}", editor.get("display", "columns")?, editor.get("display", "rows")?)).ok()
    }

    /// Parses `text` as this file's, of which `setup` needs only the tables of the display.
    pub fn parse(&self, text: &str) -> Result<Config> {
        Config::parse_parts(&self.destination.path.display().to_string(), text, self.simulated, &[])
    }

    /// Fails if the file describes a display, but for a wrong key or value. A guess must not replace that. If the options
    /// name the place, a mistake in the wiring is let pass.
    pub fn check_for_a_slip(&self, names_a_place: bool) -> Result<()> {
        let (Ok(mut editor), Err(mistake)) = (Editor::new(&self.text), self.parse(&self.text)) else {
            return Ok(());
        };
        if !editor.has_wiring() || !self.commented.is_empty() {
            return Ok(());
        }
        editor.remove_wiring();
        let is_in_the_wiring = Config::parse_parts("", &editor.text(), true, &[]).is_ok();
        if names_a_place && is_in_the_wiring { Ok(()) } else { Err(mistake) }
    }

    /// The text with the keys of `proposal`. If a mistake in the file costs more than those keys, a message says what.
    pub fn changed_by(&self, proposal: &Proposal) -> Result<(String, Option<String>)> {
        let apply_to =
            |text: &str| anyhow::Ok(proposal.applied_to(text, self.config.as_ref())?.replace(HIDDEN, ""));
        let whole = self.destination.text.as_deref().unwrap_or_default();
        let valid = |text: &str| apply_to(text).ok().filter(|text| self.parse(text).is_ok());
        let without_display = || {
            let mut editor = Editor::new(&self.text).ok()?;
            editor.replace_table("display", "display");
            Some(editor.text())
        };
        let mut commented = self.commented.as_slice();
        let (text, replaced) = if self.config.is_some() || whole.is_empty() {
            (apply_to(&self.text)?, "")
        } else if let Some(text) = valid(&self.text) {
            (text, "the wiring")
        } else if let Some(text) = without_display().and_then(|text| valid(&text)) {
            (text, "[display] and the wiring")
        } else {
            commented = &[];
            let parts = NEW_FILE.to_owned() + &with_parts_hidden(whole, false);
            (apply_to(&parts)?, "all but its pages, keys, items and announcements")
        };
        let lines = commented.iter().map(|number| format!("line {number} with a comment"));
        let replaced =
            Vec::from_iter(lines.chain([replaced.to_owned()]).filter(|what| !what.is_empty())).join(", and ");
        let name = self.destination.path.display();
        let loss = |mistake| format!("{mistake}\n{name} cannot be parsed, so this replaces {replaced}.");
        Ok((text, self.parse(whole).err().filter(|_| !whole.is_empty() && !replaced.is_empty()).map(loss)))
    }
}

/// `text` with the lines of each [part](crate::config::ConfigPart) hidden, and with or without the display's own.
fn with_parts_hidden(text: &str, keeps_the_display: bool) -> String {
    let lines = lines_by_part(text).filter(|(part, _)| part.is_some() || keeps_the_display);
    lines.map(|(part, line)| format!("{}{line}\n", if part.is_some() { HIDDEN } else { "" })).collect()
}
