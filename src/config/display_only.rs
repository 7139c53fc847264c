//! A configuration without its pages, panel and keys, for an announcement that a mistake in those must not silence.
//!
//! The mistake may be one that leaves the file no longer TOML, such as a missing quote. So the tables are cut out of
//! the text by their headings, and what is left is checked as strictly as any file.

use super::TABLES;
use crate::error;

/// The tables that say nothing of how to reach the display, or of what to announce.
const UNNEEDED: [&str; 5] = ["status", "panel", "buttons", "keypad", "input"];

/// `text` with the lines of those tables blank, so that the others keep their numbers.
pub fn text_of(text: &str) -> String {
    let mut is_needed = true;
    let mut kept = String::new();
    for line in text.lines() {
        // A misspelt heading counts as the one that was meant, so that a slip in the wiring is still an error.
        if let Some(table) = heading(line).and_then(|word| error::nearest(word, &TABLES)) {
            is_needed = !UNNEEDED.contains(&table);
        }
        if is_needed {
            kept += line;
        }
        kept.push('\n');
    }
    kept
}

/// The first word of a line that starts like a heading, as `[[status.page]]` does.
fn heading(line: &str) -> Option<&str> {
    let inside = line.trim_start().strip_prefix('[')?.trim_start_matches(['[', ' ', '\t']);
    inside.split(|c: char| !c.is_alphanumeric()).next()
}
