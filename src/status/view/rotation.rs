//! The page that is on show, and how far it has scrolled, as time passes and buttons are pressed.

use std::collections::HashMap;
use std::time::Instant;

use super::drawing::Scrolling;
use super::roster::{Roster, WAIT_FOR_VALUES};
use super::scheduler::Scheduler;
use super::{PageId, PageItem, Paging, PostHeading, Selection};
use crate::content::screen::{Screen, Stamp};
use crate::status::program::Program;
use crate::status::store::Store;

pub struct Rotation {
    roster: Roster,
    pub scheduler: Scheduler,
    /// This is `None` until the screen has been looked at.
    posts: Option<Vec<PostHeading>>,
    /// No ordinary page shows until this time while some page is undecided, since that one may belong before it.
    starting_until: Option<Instant>,
    /// The scroll positions of the page on show, and of the alarms, which resume from there at their next turn.
    scrolling: HashMap<PageItem, Scrolling>,
    updated_at: Instant,
}

impl Rotation {
    /// A rotation with no page on show yet.
    pub fn new(program: &Program, now: Instant) -> Self {
        let mut rotation = Self {
            roster: Roster::default(),
            scheduler: Scheduler::new(),
            posts: None,
            starting_until: None,
            scrolling: HashMap::new(),
            updated_at: now,
        };
        rotation.reload(program, now);
        rotation
    }

    /// Replaces the pages, and starts from the first.
    pub fn reload(&mut self, program: &Program, now: Instant) {
        self.pass_time(program, now);
        self.roster.use_pages(program, self.posts.as_deref().unwrap_or_default());
        self.scheduler.restart();
        self.starting_until = Some(now + WAIT_FOR_VALUES);
        self.forget_scrolling();
    }

    /// Takes in what other processes have done to `screen`: its posts, what hides the pages, and an acknowledgement.
    /// Returns the index and the start of each urgent page that is an alarm.
    pub fn look_at(&mut self, screen: &mut Screen, program: &Program, store: &Store) -> Vec<(usize, Stamp)> {
        let posts = Vec::from_iter(screen.layers.posts.iter().map(PostHeading::of));
        if self.posts.as_ref() != Some(&posts) {
            // The posts that were there when `status` started are not new.
            let former = self.posts.as_ref().unwrap_or(&posts);
            let new = posts
                .iter()
                .filter(|post| former.iter().all(|known| known.first_posted != post.first_posted));
            self.scheduler.new_posts.extend(new.map(|post| PageId::Post(post.first_posted)));
            self.roster.use_pages(program, &posts);
            self.posts = Some(posts);
        }
        self.scheduler.hidden = screen.layers.hides(&program.rows, screen.geometry());
        if let Some(began) = screen.annunciator.acknowledged {
            self.scheduler.alarms.acknowledge(began, self.updated_at);
        }
        self.select(program, store);
        self.scheduler.alarms.page_starts(|| screen.stamp())
    }

    /// Credits the time since the last update to what was on show.
    fn pass_time(&mut self, program: &Program, now: Instant) {
        let time = now.saturating_duration_since(self.updated_at);
        self.updated_at += time;
        self.scheduler.pass_time(time, &self.roster, now);
        if let Some(scrolling) =
            self.scheduler.current().and_then(|page_item| self.scrolling.get_mut(&page_item))
        {
            scrolling.pass_time(time, program.scroll_ms);
        }
    }

    /// Selects what shows at `now`.
    pub fn update(&mut self, program: &Program, store: &Store, now: Instant) {
        self.pass_time(program, now);
        self.roster.update(program, store, now);
        self.select(program, store);
    }

    fn select(&mut self, program: &Program, store: &Store) {
        let now = self.updated_at;
        self.scheduler.alarms.update(self.roster.urgent_pages(program, store), now);
        let is_undecided = || self.roster.may_have_another_page() && self.scheduler.alarms.is_empty();
        self.starting_until.take_if(|until| now >= *until || !is_undecided());
        self.scheduler.update(&self.roster, self.has_scrolled(), self.starting_until.is_none(), now);
        self.forget_scrolling();
    }

    /// Moves to the next page or item that applies, or to the one before, for a button.
    pub fn step(&mut self, paging: Paging) {
        self.scheduler.step(paging, &self.roster, self.updated_at);
        // A page that a button selects scrolls from its start.
        self.set_scrolling(None);
        self.forget_scrolling();
    }

    /// Drops the scroll positions that will not be resumed.
    fn forget_scrolling(&mut self) {
        let (current, roster) = (self.scheduler.current(), &self.roster);
        self.scrolling.retain(|&page_item, _| {
            current == Some(page_item) || roster.may_show(page_item) && roster.is_urgent(page_item.page)
        });
    }

    fn has_scrolled(&self) -> bool {
        self.scrolling().is_none_or(Scrolling::has_reached_its_end)
    }

    /// When time alone next changes what shows.
    pub fn due(&self, program: &Program) -> Option<Instant> {
        let next_step = self.scrolling().map(|scrolling| scrolling.time_to_next_step(program.scroll_ms));
        let time_left = self.scheduler.time_left(&self.roster, self.has_scrolled(), self.updated_at);
        let waits = [next_step, time_left, self.scheduler.time_above_calls()].into_iter().flatten();
        waits
            .map(|wait| self.updated_at + wait)
            .chain(self.roster.next_wait_ends_at())
            .chain(self.starting_until)
            .min()
    }

    pub fn selection(&self) -> Selection {
        match self.scheduler.current() {
            Some(page_item) => Selection::Page(page_item),
            None if self.starting_until.or(self.roster.next_wait_ends_at()).is_some() => Selection::Undecided,
            None => Selection::Blank,
        }
    }

    /// How far the page on show has scrolled, if any of it does.
    pub fn scrolling(&self) -> Option<&Scrolling> {
        self.scrolling.get(&self.scheduler.current()?)
    }

    /// Stores the scroll positions that drawing the page on show has returned.
    pub fn set_scrolling(&mut self, scrolling: Option<Scrolling>) {
        let Some(page_item) = self.scheduler.current() else { return };
        match scrolling {
            Some(scrolling) => self.scrolling.insert(page_item, scrolling),
            None => self.scrolling.remove(&page_item),
        };
    }
}
