//! All the pages and posts in their order, and whether each may show.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};
use std::time::{Duration, Instant};

use super::verdict::{Verdict, verdict};
use super::{PageId, PageItem, Paging, PostHeading};
use crate::config::status::Dwell;
use crate::status::program::Program;
use crate::status::program::page::Page;
use crate::status::store::Store;

/// How long a page with a `when` waits for its values, rather than come up full of `--`.
pub const WAIT_FOR_VALUES: Duration = Duration::from_secs(1);

/// Whether a page may show.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    /// Its `when` or its `each` uses a value whose first fetch is under way.
    Undecided,
    Hidden,
    /// It applies, and waits for its values until this time.
    Preparing(Instant),
    /// It takes so many turns in one round.
    Ready(usize),
}

impl Standing {
    /// What it is at `now`, where `self` is what it was.
    fn next(self, page: &Page, program: &Program, store: &Store, now: Instant) -> Self {
        let turns = match verdict(page, store) {
            Verdict::Undecided => return Self::Undecided,
            Verdict::DoesNotApply => return Self::Hidden,
            Verdict::Applies(turns) => turns,
        };
        let waits_until = match self {
            Self::Preparing(until) => until,
            Self::Ready(_) => now,
            _ if page.always_applies() => now,
            _ if page.is_urgent => now + WAIT_FOR_VALUES.min(program.interval) / 2,
            _ => now + WAIT_FOR_VALUES,
        };
        if now < waits_until && store.is_any_pending(&page.needs) {
            Self::Preparing(waits_until)
        } else {
            Self::Ready(turns)
        }
    }

    fn turns(self) -> usize {
        if let Self::Ready(turns) = self { turns } else { 0 }
    }
}

struct RosterEntry {
    standing: Standing,
    is_urgent: bool,
    dwell: Dwell,
}

#[derive(Default)]
pub struct Roster(BTreeMap<PageId, RosterEntry>);

impl Roster {
    /// Goes by these pages and posts from now on. A page keeps the standing of the one that had its index.
    pub fn use_pages(&mut self, program: &Program, posts: &[PostHeading]) {
        let pages = program.pages.iter().enumerate().map(|(index, page)| {
            let id = PageId::Configured(index);
            let standing = self.0.get(&id).map_or(Standing::Undecided, |entry| entry.standing);
            (id, RosterEntry { standing, is_urgent: page.is_urgent, dwell: page.dwell })
        });
        let posts = posts.iter().map(|post| {
            let entry =
                RosterEntry { standing: Standing::Ready(1), is_urgent: post.is_urgent, dwell: program.dwell };
            (PageId::Post(post.first_posted), entry)
        });
        self.0 = pages.chain(posts).collect();
    }

    /// Brings the pages' standings in line with the values.
    pub fn update(&mut self, program: &Program, store: &Store, now: Instant) {
        for (entry, page) in self.0.values_mut().zip(&program.pages) {
            entry.standing = entry.standing.next(page, program, store, now);
        }
    }

    /// Each urgent page and post, with the length of its turn.
    pub fn urgent_ones(&self) -> BTreeMap<PageId, Duration> {
        let urgent = self.0.iter().filter(|(_, entry)| entry.is_urgent);
        urgent.map(|(&id, entry)| (id, entry.dwell.while_an_alarm_waits())).collect()
    }

    pub fn is_urgent(&self, page: PageId) -> bool {
        self.0.get(&page).is_some_and(|entry| entry.is_urgent)
    }

    pub fn dwell(&self, page: PageId) -> Dwell {
        self.0.get(&page).map_or(Dwell::Never, |entry| entry.dwell)
    }

    /// How many turns `page` takes in one round, which is none unless it is ready.
    pub fn turns(&self, page: PageId) -> usize {
        self.0.get(&page).map_or(0, |entry| entry.standing.turns())
    }

    pub fn may_show(&self, page_item: PageItem) -> bool {
        page_item.item < self.turns(page_item.page)
    }

    /// Whether a first fetch that is under way may yet make some page ready.
    pub fn may_have_another_page(&self) -> bool {
        self.0.values().any(|entry| matches!(entry.standing, Standing::Undecided | Standing::Preparing(_)))
    }

    /// When the first of the pages that wait for their values stops waiting.
    pub fn next_wait_ends_at(&self) -> Option<Instant> {
        let end = |entry: &RosterEntry| {
            if let Standing::Preparing(until) = entry.standing { Some(until) } else { None }
        };
        self.0.values().filter_map(end).min()
    }

    /// The first place that may show, going round from the one beside `from`.
    pub fn beside(&self, from: PageItem, paging: Paging) -> Option<PageItem> {
        let on_this_page =
            from.item.checked_add_signed(paging as isize).map(|item| PageItem { item, ..from });
        if on_this_page.is_some_and(|page_item| self.may_show(page_item)) {
            return on_this_page;
        }
        let is_ready = |(_, entry): &(&PageId, &RosterEntry)| entry.standing.turns() > 0;
        Some(match paging {
            Paging::Forwards => {
                let (&page, _) =
                    self.0.range((Excluded(from.page), Unbounded)).chain(&self.0).find(is_ready)?;
                PageItem { page, item: 0 }
            }
            Paging::Back => {
                let (&page, entry) = self.0.iter().chain(self.0.range(..from.page)).rfind(is_ready)?;
                PageItem { page, item: entry.standing.turns() - 1 }
            }
        })
    }
}
