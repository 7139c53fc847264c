//! Which of the pages that apply is on show.

use std::collections::HashMap;
use std::time::Instant;

use super::alarms::AlarmQueue;
use super::drawing::Scrolling;
use super::roster::{Roster, WAIT_FOR_VALUES};
use super::{PageItem, Paging, PostHeading, Selection};
use crate::config::status::Dwell;
use crate::status::program::Program;
use crate::status::store::Store;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Showing {
    /// Nothing shows until this time while some page is undecided, since that page may belong before the ready ones.
    Starting(Instant),
    Nothing,
    /// An ordinary page, since this time.
    Ordinary(PageItem, Instant),
    /// The first of the alarms' queue.
    Alarm(PageItem),
    /// An ordinary page that a button has selected at this time, although there is an alarm.
    Away(PageItem, Instant),
}

/// The selection among the pages, as time passes and buttons are pressed.
pub struct Rotation {
    roster: Roster,
    posts: Vec<PostHeading>,
    showing: Showing,
    alarms: AlarmQueue,
    /// The ordinary page that comes back when the alarms have ended.
    last_ordinary: PageItem,
    /// The scroll positions of the page on show, and of the alarms, which resume from there at their next turn.
    scrolling: HashMap<PageItem, Scrolling>,
    updated_at: Instant,
}

impl Rotation {
    /// A rotation with no page on show yet.
    pub fn new(program: &Program, now: Instant) -> Self {
        let mut rotation = Self {
            roster: Roster::default(),
            posts: Vec::new(),
            showing: Showing::Nothing,
            alarms: AlarmQueue::new(),
            last_ordinary: PageItem::FIRST,
            scrolling: HashMap::new(),
            updated_at: now,
        };
        rotation.reload(program, now);
        rotation
    }

    /// Replaces the pages, and starts from the first. The alarms keep their queue, so that reloads cannot starve one.
    pub fn reload(&mut self, program: &Program, now: Instant) {
        self.use_pages(program, now);
        self.last_ordinary = PageItem::FIRST;
        self.showing = Showing::Starting(now + WAIT_FOR_VALUES);
        self.forget_scrolling();
    }

    /// Lets `posts` take turns with the pages from now on. Returns whether that is a change.
    pub fn use_posts(&mut self, posts: Vec<PostHeading>, program: &Program, now: Instant) -> bool {
        if posts == self.posts {
            return false;
        }
        self.posts = posts;
        self.use_pages(program, now);
        true
    }

    fn use_pages(&mut self, program: &Program, now: Instant) {
        self.pass_time(program, now);
        self.roster.use_pages(program, &self.posts);
        self.alarms.use_pages(&self.roster.urgent_ones());
    }

    /// Credits the time since the last update to what was on show.
    fn pass_time(&mut self, program: &Program, now: Instant) {
        let time = now.saturating_duration_since(self.updated_at);
        self.updated_at += time;
        if let Showing::Alarm(_) = self.showing {
            self.alarms.spend(time);
        }
        if let Some(scrolling) = self.page_item().and_then(|page_item| self.scrolling.get_mut(&page_item)) {
            scrolling.pass_time(time, program.scroll_ms);
        }
    }

    /// Selects what shows at `now`.
    pub fn update(&mut self, program: &Program, store: &Store, now: Instant) {
        self.pass_time(program, now);
        self.roster.update(program, store, now);
        let has_new_alarm = self.alarms.update(|page| self.roster.turns(page));
        let is_over = self.turn_ends_at().is_some_and(|end| now >= end);
        let ordinary = |page_item: Option<PageItem>| {
            page_item.map_or(Showing::Nothing, |page_item| Showing::Ordinary(page_item, now))
        };
        let showing = match (self.showing, self.alarms.first()) {
            (Showing::Away(page_item, _), Some(_))
                if self.roster.may_show(page_item) && !is_over && !has_new_alarm =>
            {
                self.showing
            }
            (_, Some(alarm)) => Showing::Alarm(alarm),
            (Showing::Starting(until), None) if now < until && self.roster.may_have_another_page() => {
                self.showing
            }
            (Showing::Ordinary(page_item, since) | Showing::Away(page_item, since), None) => {
                if self.roster.may_show(page_item) && !is_over {
                    Showing::Ordinary(page_item, since)
                } else {
                    ordinary(self.roster.neighbour(page_item, Paging::Forwards))
                }
            }
            (_, None) if self.roster.may_show(self.last_ordinary) => ordinary(Some(self.last_ordinary)),
            (_, None) => ordinary(self.roster.neighbour(self.last_ordinary, Paging::Forwards)),
        };
        self.show(showing);
    }

    /// Moves to the next page or item that applies, or to the one before, for a button.
    pub fn step(&mut self, paging: Paging, now: Instant) {
        let Some(page_item) = self.page_item().and_then(|page_item| self.roster.neighbour(page_item, paging))
        else {
            return;
        };
        if let Showing::Alarm(left) = self.showing {
            self.alarms.end_turn(left.page);
        }
        let showing = if self.roster.is_urgent(page_item.page) {
            self.alarms.bring_forward(page_item);
            Showing::Alarm(page_item)
        } else if self.has_alarm() {
            Showing::Away(page_item, now)
        } else {
            Showing::Ordinary(page_item, now)
        };
        // A page that a button selects scrolls from its start.
        self.scrolling.remove(&page_item);
        self.show(showing);
    }

    fn show(&mut self, showing: Showing) {
        self.showing = showing;
        if let Showing::Ordinary(page_item, _) | Showing::Away(page_item, _) = showing {
            self.last_ordinary = page_item;
        }
        self.forget_scrolling();
    }

    /// Drops the scroll positions that will not be resumed.
    fn forget_scrolling(&mut self) {
        let mut scrolling = std::mem::take(&mut self.scrolling);
        scrolling.retain(|&page_item, _| {
            self.page_item() == Some(page_item)
                || self.roster.may_show(page_item) && self.roster.is_urgent(page_item.page)
        });
        self.scrolling = scrolling;
    }

    /// When the present turn ends. It is `None` if no other page waits, or if the page has not scrolled to its end yet.
    fn turn_ends_at(&self) -> Option<Instant> {
        match self.showing {
            Showing::Starting(until) => Some(until),
            Showing::Nothing => None,
            Showing::Alarm(_) => Some(self.updated_at + self.alarms.time_left()?),
            Showing::Away(page_item, since) if self.has_alarm() => {
                Some(since + self.roster.dwell(page_item.page).while_an_alarm_waits())
            }
            Showing::Ordinary(page_item, since) | Showing::Away(page_item, since) => {
                let Dwell::For(dwell) = self.roster.dwell(page_item.page) else { return None };
                let has_scrolled = self.scrolling().is_none_or(Scrolling::has_reached_its_end);
                (has_scrolled && self.roster.neighbour(page_item, Paging::Forwards) != Some(page_item))
                    .then_some(since + dwell)
            }
        }
    }

    /// When time alone next changes what shows.
    pub fn due(&self, program: &Program) -> Option<Instant> {
        let next_step = self
            .scrolling()
            .map(|scrolling| self.updated_at + scrolling.time_to_next_step(program.scroll_ms));
        [self.roster.next_wait_ends_at(), self.turn_ends_at(), next_step].into_iter().flatten().min()
    }

    fn page_item(&self) -> Option<PageItem> {
        match self.showing {
            Showing::Starting(_) | Showing::Nothing => None,
            Showing::Ordinary(page_item, _) | Showing::Alarm(page_item) | Showing::Away(page_item, _) => {
                Some(page_item)
            }
        }
    }

    pub fn selection(&self) -> Selection {
        match self.page_item() {
            Some(page_item) => Selection::Page(page_item),
            None if self.showing != Showing::Nothing || self.roster.next_wait_ends_at().is_some() => {
                Selection::Undecided
            }
            None => Selection::Blank,
        }
    }

    /// Whether what is on show is an urgent page or post.
    pub fn shows_an_alarm(&self) -> bool {
        matches!(self.showing, Showing::Alarm(_))
    }

    /// Whether an urgent page or post is ready to show.
    pub fn has_alarm(&self) -> bool {
        self.alarms.first().is_some()
    }

    /// How far the page on show has scrolled, if any of it does.
    pub fn scrolling(&self) -> Option<&Scrolling> {
        self.scrolling.get(&self.page_item()?)
    }

    /// Stores the scroll positions that drawing the page on show has returned.
    pub fn set_scrolling(&mut self, scrolling: Option<Scrolling>) {
        let Some(page_item) = self.page_item() else { return };
        match scrolling {
            Some(scrolling) => self.scrolling.insert(page_item, scrolling),
            None => self.scrolling.remove(&page_item),
        };
    }
}
