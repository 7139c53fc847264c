//! Which pages apply, and which values it takes to know that and to show them. The answers depend only on the store.

use super::{PageId, PageItem, Selection};
use crate::status::data::{Reading, ValueId};
use crate::status::program::page::Page;
use crate::status::program::template::Template;
use crate::status::program::{Program, Purpose};
use crate::status::store::Store;

/// Whether a page applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A first fetch that is under way may yet make it apply.
    Undecided,
    DoesNotApply,
    /// The page takes this many turns: one for each item of its `each`, or else one.
    Applies(usize),
}

/// Whether one of `conditions` holds. `None` means that none does yet, and one is pending.
pub fn any_holds(conditions: &[ValueId], store: &Store) -> Option<bool> {
    if conditions.iter().any(|&condition| *store.answer(condition) == Ok(Reading::Truth(true))) {
        Some(true)
    } else if store.is_any_pending(conditions) {
        None
    } else {
        Some(false)
    }
}

/// Whether the page has `when_unknown`, and one of its conditions has no result.
pub fn shows_as_unknown(page: &Page, store: &Store) -> bool {
    let is_unknown = |&condition: &ValueId| store.answer(condition).as_ref().is_ok_and(Reading::is_missing);
    page.when_unknown && page.conditions.iter().any(is_unknown)
}

/// Whether the page's `when` lets it show, or it has none. `None` means that the answer is pending.
pub fn when_holds(page: &Page, store: &Store) -> Option<bool> {
    if page.conditions.is_empty() || shows_as_unknown(page, store) {
        Some(true)
    } else {
        any_holds(&page.conditions, store)
    }
}

pub fn verdict(page: &Page, store: &Store) -> Verdict {
    match (when_holds(page, store), page.each.map(|list| store.items(list))) {
        (None, _) | (Some(true), Some(Err(_))) => Verdict::Undecided,
        (Some(false), _) | (Some(true), Some(Ok([]))) => Verdict::DoesNotApply,
        (Some(true), Some(Ok(items))) => Verdict::Applies(items.len()),
        (Some(true), None) => Verdict::Applies(1),
    }
}

/// The pages with their indices, the urgent ones first.
fn by_priority(program: &Program) -> impl Iterator<Item = (usize, &Page)> {
    let pages = || program.pages.iter().enumerate();
    pages().filter(|(_, page)| page.is_urgent).chain(pages().filter(|(_, page)| !page.is_urgent))
}

/// The page for `--once`: the first that applies, with urgent pages first. It is undecided until its values have come.
pub fn first_page(program: &Program, store: &Store) -> Selection {
    for (index, page) in by_priority(program) {
        match verdict(page, store) {
            Verdict::DoesNotApply => {}
            Verdict::Applies(_) if !store.is_any_pending(&page.needs) => {
                return Selection::Page(PageItem { page: PageId::Configured(index), item: 0 });
            }
            Verdict::Applies(_) | Verdict::Undecided => return Selection::Undecided,
        }
    }
    Selection::Blank
}

/// The values to fetch now. That leaves out those that only a hidden page shows.
pub fn wanted(program: &Program, store: &Store) -> Vec<ValueId> {
    let mut wanted = Vec::new();
    match program.purpose {
        Purpose::EveryValue => return program.values.entries.ids().collect(),
        Purpose::OneResult | Purpose::EachResult => return Vec::from_iter(program.query),
        Purpose::EveryPage => return program.pages.iter().flat_map(Page::values).collect(),
        Purpose::Rotation => {
            wanted.extend(program.on_exit.iter().flatten().flat_map(Template::values));
            wanted.extend(&program.dark_when);
        }
        Purpose::FirstPage => {}
    }
    for (_, page) in by_priority(program) {
        wanted.extend(&page.conditions);
        if when_holds(page, store) == Some(true) {
            wanted.extend(page.each);
        }
        if matches!(verdict(page, store), Verdict::Applies(_)) {
            wanted.extend(&page.needs);
            if program.purpose == Purpose::FirstPage {
                break;
            }
        }
    }
    wanted
}
