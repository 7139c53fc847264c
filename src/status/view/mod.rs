//! Which page shows, and how it looks.
//!
//! [`verdict`] says which pages apply, and [`roster`] which are ready. [`rotation`] chooses among those as time goes by,
//! with [`alarms`] for the urgent ones.
//! [`drawing`] puts the chosen one on a screen. [`listing`] and [`preview`] describe them all instead.

mod alarms;
pub mod drawing;
pub mod listing;
pub mod preview;
mod roster;
pub mod rotation;
pub mod verdict;

use crate::content::screen::Stamp;

/// One of the pages that take turns, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PageId {
    /// The configuration's page with this index.
    Configured(usize),
    /// The post that was first posted then.
    Post(Stamp),
}

/// What takes one turn: a page, and an item of its `each`. Any other page has only item 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PageItem {
    pub page: PageId,
    pub item: usize,
}

impl PageItem {
    const FIRST: Self = Self { page: PageId::Configured(0), item: 0 };
}

/// All that the choice of the page needs to know of a post.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PostHeading {
    pub first_posted: Stamp,
    pub is_urgent: bool,
}

/// What the pages' rows are to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// A page may be about to come, so they stay as they are rather than flash blank.
    Undecided,
    Blank,
    Page(PageItem),
}

/// The way in which a button turns the pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paging {
    Forwards = 1,
    Back = -1,
}
