//! The `[announce]` table.

use anyhow::Result;

use super::reader::ConfigTable;

/// A moment in the machine's life that `announce` has a text for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    Boot,
    Stopping,
    Poweroff,
    Reboot,
}

/// Each moment's key and usual text, in the order of [`Moment`].
const TEXTS: [(&str, &str); 4] = [
    ("boot", "Starting..."),
    ("stopping", "Shutting down"),
    ("poweroff", "Safe to unplug"),
    ("reboot", "Restarting"),
];

/// The text for each moment.
#[derive(Clone)]
pub struct Announcements(Vec<String>);

impl Announcements {
    pub(super) fn read(root: &ConfigTable) -> Result<Self> {
        let table = root.table_or_empty("announce", &TEXTS.map(|(key, _)| key))?;
        let texts =
            TEXTS.iter().map(|&(key, usual)| Ok(table.read_or(key, usual, |value| value.text())?.to_owned()));
        Ok(Self(texts.collect::<Result<_>>()?))
    }

    pub fn are_all_empty(&self) -> bool {
        self.0.iter().all(String::is_empty)
    }

    /// The text for `moment`. An empty one announces nothing.
    pub fn text(&self, moment: Moment) -> &str {
        &self.0[moment as usize]
    }
}
