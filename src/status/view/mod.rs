//! Which page shows, and how it looks.
//!
//! [`verdict`] says which pages apply, and [`roster`] which are ready. [`scheduler`] gives those their turns, with
//! [`alarms`] for the urgent ones, and [`rotation`] drives it. A turn is the time for which one page, or one item of a page, shows.
//! [`drawing`] puts the selected one on a screen. [`listing`] and [`preview`] describe them all instead.

mod alarms;
pub mod drawing;
pub mod listing;
pub mod preview;
mod roster;
pub mod rotation;
mod scheduler;
pub mod verdict;

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::content::screen::{Post, Stamp};

/// A page or a post. They sort in the order in which they take turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PageId {
    /// The configuration's page with this index.
    Configured(usize),
    /// The post with this `first_posted`.
    Post(Stamp),
}

/// What takes one turn: a page, and an item of its `each`. Any other page has only item 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PageItem {
    pub page: PageId,
    pub item: usize,
}

impl PageItem {
    const FIRST: Self = Self { page: PageId::Configured(0), item: 0 };
}

/// All that the rotation needs to know of a post.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct PostHeading {
    first_posted: Stamp,
    is_urgent: bool,
    /// The hash of its name.
    identity: u64,
}

impl PostHeading {
    fn of(post: &Post) -> Self {
        let mut hasher = DefaultHasher::new();
        post.name.hash(&mut hasher);
        Self { first_posted: post.first_posted, is_urgent: post.message.is_urgent, identity: hasher.finish() }
    }
}

/// What the pages' rows are to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// A page may be ready soon, so the rows stay as they are rather than flash blank.
    Undecided,
    Blank,
    Page(PageItem),
}

/// The direction in which a button moves through the pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paging {
    Forwards = 1,
    Back = -1,
}
