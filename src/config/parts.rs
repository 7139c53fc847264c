//! The parts of a configuration, so that a mistake in one stops only the commands that use it.
//!
//! The mistake may be one that leaves the file no longer TOML, such as a missing quote. So a part is cut out of the
//! text by its headings, and what is left is checked as strictly as any file.

use anyhow::Result;

use super::{Config, ConfigText, TABLES};
use crate::error;

/// Some tables that only some commands use. Every command uses the other tables, which describe the display.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConfigPart {
    /// `[buttons]`, `[keypad]` and `[[input]]`.
    Keys,
    Panel,
    Status,
    Announce,
}

impl ConfigPart {
    pub const ALL: &[Self] = &[Self::Keys, Self::Panel, Self::Status, Self::Announce];

    fn of(table: &str) -> Option<Self> {
        match table {
            "buttons" | "keypad" | "input" => Some(Self::Keys),
            "panel" => Some(Self::Panel),
            "status" => Some(Self::Status),
            "announce" => Some(Self::Announce),
            _ => None,
        }
    }
}

impl Config {
    /// Does as [`Self::parse`], but leaves out each part that has a mistake and is not `needed`. That mistake becomes one
    /// of the [`Self::warnings_for_all`].
    pub fn parse_parts(file: &str, text: &str, simulated: bool, needed: &[ConfigPart]) -> Result<Self> {
        if let Ok(config) = Self::parse(file, text, simulated) {
            return Ok(config);
        }
        let read_without = |parts: &[ConfigPart]| Self::read(file, &without(parts, text), simulated);
        let mut left_out =
            Vec::from_iter(ConfigPart::ALL.iter().copied().filter(|part| !needed.contains(part)));
        let mut config = read_without(&left_out)?;
        let mut mistakes = Vec::new();
        for part in left_out.clone() {
            let others = Vec::from_iter(left_out.iter().copied().filter(|&other| other != part));
            match read_without(&others) {
                Ok(fuller) => (config, left_out) = (fuller, others),
                Err(mistake) => mistakes.push(error::describe(&mistake)),
            }
        }
        config.warnings_for_all.extend(mistakes);
        config.checked()
    }
}

impl ConfigText {
    /// The lines that describe the display and its keys, without the blank ones and the comments.
    pub fn hardware(&self) -> String {
        let text = without(&[ConfigPart::Panel, ConfigPart::Status, ConfigPart::Announce], &self.text);
        text.split_inclusive('\n')
            .filter(|line| !line.trim_start().starts_with('#') && !line.trim().is_empty())
            .collect()
    }
}

/// `text` with the lines of these `parts` blank, so that the others keep their numbers.
fn without(parts: &[ConfigPart], text: &str) -> String {
    let is_cut = |part: Option<ConfigPart>| part.is_some_and(|part| parts.contains(&part));
    lines_by_part(text).flat_map(|(part, line)| [if is_cut(part) { "" } else { line }, "\n"]).collect()
}

/// The lines of `text`, each with the part that it belongs to. Those of the display have none.
pub fn lines_by_part(text: &str) -> impl Iterator<Item = (Option<ConfigPart>, &str)> {
    let first_word =
        |line: &'_ str| line.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default().to_owned();
    let (mut is_before_the_headings, mut part) = (true, None);
    text.lines().map(move |line| {
        let table = if let Some(heading) = line.trim_start().strip_prefix('[') {
            is_before_the_headings = false;
            // A misspelt heading counts as the one that was meant, so that a slip in the wiring is still an error.
            error::nearest(&first_word(heading.trim_start_matches(['[', ' ', '\t'])), &TABLES)
        } else {
            // There, a key such as `status.dwell` names its table.
            TABLES.into_iter().find(|&table| is_before_the_headings && table == first_word(line.trim_start()))
        };
        part = table.map_or(part, ConfigPart::of);
        (part, line)
    })
}
