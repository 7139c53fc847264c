//! Which page shows, and how it looks.
//!
//! [`verdict`] says which pages apply. [`rotation`] chooses among those as time goes by, with [`alarms`] for the
//! urgent ones. [`drawing`] puts the chosen one on a screen. [`listing`] and [`preview`] describe them all instead.

mod alarms;
pub mod drawing;
pub mod listing;
pub mod preview;
pub mod rotation;
pub mod verdict;

/// What takes one turn: a page by its index, and an item of its `each`. Any other page has only item 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub page: usize,
    pub item: usize,
}

/// What the pages' rows are to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// A page may be about to come, so they stay as they are rather than flash blank.
    Undecided,
    Blank,
    Page(Place),
}
