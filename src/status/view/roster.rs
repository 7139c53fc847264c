//! All the pages and posts in their order, and whether each may show.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};
use std::time::{Duration, Instant};

use super::alarms::UrgentPage;
use super::verdict::{Verdict, any_holds, verdict};
use super::{PageId, PageItem, Paging, PostHeading};
use crate::config::status::Dwell;
use crate::status::program::Program;
use crate::status::program::page::Page;
use crate::status::store::Store;

/// How long a page with `when` or `each` waits for its values, rather than show full of `--`. An urgent page waits half
/// as long at most. The first page of all waits this long for the pages before it to be decided.
pub const WAIT_FOR_VALUES: Duration = Duration::from_secs(1);

/// Whether a page may show.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Readiness {
    /// The page's `when` or `each` uses a value whose first fetch is under way.
    Undecided,
    Hidden,
    /// The page applies, and waits for the values in its rows until this time.
    Preparing(Instant),
    /// The page takes this many turns in one round.
    Ready(usize),
}

impl Readiness {
    /// The readiness of `page` at `now`. `self` is its readiness at the last update.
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
    readiness: Readiness,
    /// The identity of a page or a post that is urgent.
    urgent: Option<u64>,
    dwell: Dwell,
}

/// The pages, and after them the posts.
#[derive(Default)]
pub struct Roster(BTreeMap<PageId, RosterEntry>);

impl Roster {
    /// Replaces the pages and posts. A page starts with the readiness of the former page at its index.
    pub(super) fn use_pages(&mut self, program: &Program, posts: &[PostHeading]) {
        let pages = program.pages.iter().enumerate().map(|(index, page)| {
            let id = PageId::Configured(index);
            let readiness = self.0.get(&id).map_or(Readiness::Undecided, |entry| entry.readiness);
            (
                id,
                RosterEntry { readiness, urgent: page.is_urgent.then_some(page.identity), dwell: page.dwell },
            )
        });
        let posts = posts.iter().map(|post| {
            let entry = RosterEntry {
                readiness: Readiness::Ready(1),
                urgent: post.is_urgent.then_some(post.identity),
                dwell: program.dwell,
            };
            (PageId::Post(post.first_posted), entry)
        });
        self.0 = pages.chain(posts).collect();
    }

    /// Brings the pages' readiness in line with the values.
    pub fn update(&mut self, program: &Program, store: &Store, now: Instant) {
        for (entry, page) in self.0.values_mut().zip(&program.pages) {
            entry.readiness = entry.readiness.next(page, program, store, now);
        }
    }

    /// Each urgent page and post that applies, or may yet turn out to.
    pub fn urgent_pages(&self, program: &Program, store: &Store) -> Vec<UrgentPage> {
        let urgent_page = |(&page, entry): (&PageId, &RosterEntry)| {
            let configured =
                if let PageId::Configured(index) = page { Some(&program.pages[index]) } else { None };
            let list = configured.and_then(|page| store.answer(page.each?).clone().ok());
            let conditions = configured.map_or(&[][..], |page| &page.conditions);
            let holds = conditions.is_empty() || any_holds(conditions, store) == Some(true);
            Some(UrgentPage {
                page,
                identity: entry.urgent?,
                is_ready: entry.readiness.turns() > 0,
                holds,
                list,
            })
        };
        let candidates =
            self.0.iter().filter(|(_, entry)| entry.urgent.is_some() && entry.readiness != Readiness::Hidden);
        candidates.filter_map(urgent_page).collect()
    }

    /// The first item that may show.
    pub fn first(&self) -> Option<PageItem> {
        self.0
            .iter()
            .find(|(_, entry)| entry.readiness.turns() > 0)
            .map(|(&page, _)| PageItem { page, item: 0 })
    }

    /// The last page or post, whether it may show or not.
    pub fn last_page(&self) -> Option<PageId> {
        self.0.keys().next_back().copied()
    }

    pub fn is_urgent(&self, page: PageId) -> bool {
        self.0.get(&page).is_some_and(|entry| entry.urgent.is_some())
    }

    pub fn dwell(&self, page: PageId) -> Dwell {
        self.0.get(&page).map_or(Dwell::Never, |entry| entry.dwell)
    }

    /// How many turns `page` takes in one round, which is none unless it is ready.
    pub fn turns(&self, page: PageId) -> usize {
        self.0.get(&page).map_or(0, |entry| entry.readiness.turns())
    }

    pub fn may_show(&self, page_item: PageItem) -> bool {
        page_item.item < self.turns(page_item.page)
    }

    /// Whether a first fetch that is under way may yet make some page ready.
    pub fn may_have_another_page(&self) -> bool {
        self.0.values().any(|entry| matches!(entry.readiness, Readiness::Undecided | Readiness::Preparing(_)))
    }

    /// When the first of the pages that wait for their values stops waiting.
    pub fn next_wait_ends_at(&self) -> Option<Instant> {
        let end = |entry: &RosterEntry| {
            if let Readiness::Preparing(until) = entry.readiness { Some(until) } else { None }
        };
        self.0.values().filter_map(end).min()
    }

    /// The next item that may show after or before `from`, wrapping round at the ends.
    pub fn neighbour(&self, from: PageItem, paging: Paging) -> Option<PageItem> {
        let on_this_page =
            from.item.checked_add_signed(paging as isize).map(|item| PageItem { item, ..from });
        if on_this_page.is_some_and(|page_item| self.may_show(page_item)) {
            return on_this_page;
        }
        let is_ready = |(_, entry): &(&PageId, &RosterEntry)| entry.readiness.turns() > 0;
        Some(match paging {
            Paging::Forwards => {
                let (&page, _) =
                    self.0.range((Excluded(from.page), Unbounded)).chain(&self.0).find(is_ready)?;
                PageItem { page, item: 0 }
            }
            Paging::Back => {
                let (&page, entry) = self.0.iter().chain(self.0.range(..from.page)).rfind(is_ready)?;
                PageItem { page, item: entry.readiness.turns() - 1 }
            }
        })
    }
}
