//! Which of the pages that apply is on show.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::alarms::AlarmQueue;
use super::drawing::Scrolling;
use super::verdict::{Verdict, verdict};
use super::{Choice, Place};
use crate::config::status::Dwell;
use crate::status::program::Program;
use crate::status::program::page::Page;
use crate::status::store::Store;

/// How long a page with a `when` waits for its values, rather than come up full of `--`.
const WAIT_FOR_VALUES: Duration = Duration::from_secs(1);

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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Showing {
    /// Until this time, the first page waits for those that are undecided, any of which may belong before it.
    Starting(Instant),
    Nothing,
    /// An ordinary page, since this time.
    Ordinary(Place, Instant),
    /// The first of the alarms' queue.
    Alarm(Place),
    /// An ordinary page to which a button has turned from an alarm, at this time.
    Away(Place, Instant),
}

/// The way in which a button turns the pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Forwards = 1,
    Back = -1,
}

/// The choice among the pages.
pub struct Rotation {
    standings: Vec<Standing>,
    showing: Showing,
    alarms: AlarmQueue,
    /// Where the rotation goes on when no page is urgent any more.
    last_ordinary: Place,
    /// How far the page on show has scrolled, and each alarm that is to go on from there at its next turn.
    scrolling: HashMap<Place, Scrolling>,
    updated_at: Instant,
}

impl Rotation {
    /// A rotation with no page on show yet.
    pub fn new(program: &Program, now: Instant) -> Self {
        let mut rotation = Self {
            standings: Vec::new(),
            showing: Showing::Nothing,
            alarms: AlarmQueue::default(),
            last_ordinary: Place::default(),
            scrolling: HashMap::new(),
            updated_at: now,
        };
        rotation.reload(program, now);
        rotation
    }

    /// Goes by other pages, from the first. The alarms go on where they are, so that reloads keep none from its turn.
    pub fn reload(&mut self, program: &Program, now: Instant) {
        self.pass_time(program, now);
        self.standings.resize(program.pages.len(), Standing::Undecided);
        self.alarms.use_pages(&program.pages);
        self.last_ordinary = Place::default();
        self.showing = Showing::Starting(now + WAIT_FOR_VALUES);
        self.forget_scrolling(program);
    }

    /// Credits the time since the last update to what was on show.
    fn pass_time(&mut self, program: &Program, now: Instant) {
        let time = now.saturating_duration_since(self.updated_at);
        self.updated_at += time;
        if let Showing::Alarm(_) = self.showing {
            self.alarms.spend(time);
        }
        if let Some(scrolling) = self.place().and_then(|place| self.scrolling.get_mut(&place)) {
            scrolling.pass_time(time, program.scroll_ms);
        }
    }

    /// Chooses what shows at `now`.
    pub fn update(&mut self, program: &Program, store: &Store, now: Instant) {
        self.pass_time(program, now);
        for (standing, page) in self.standings.iter_mut().zip(&program.pages) {
            *standing = standing.next(page, program, store, now);
        }
        let has_new_alarm = self.alarms.update(|page| self.standings[page].turns());
        let is_over = self.turn_ends_at(program).is_some_and(|end| now >= end);
        let ordinary =
            |place: Option<Place>| place.map_or(Showing::Nothing, |place| Showing::Ordinary(place, now));
        let showing = match (self.showing, self.alarms.first()) {
            (Showing::Away(place, _), Some(_)) if self.may_show(place) && !is_over && !has_new_alarm => {
                self.showing
            }
            (_, Some(alarm)) => Showing::Alarm(alarm),
            (Showing::Starting(until), None) if now < until && self.may_have_another_page() => self.showing,
            (Showing::Ordinary(place, since) | Showing::Away(place, since), None) => {
                if self.may_show(place) && !is_over {
                    Showing::Ordinary(place, since)
                } else {
                    ordinary(self.beside(place, Turn::Forwards))
                }
            }
            (_, None) if self.may_show(self.last_ordinary) => ordinary(Some(self.last_ordinary)),
            (_, None) => ordinary(self.beside(self.last_ordinary, Turn::Forwards)),
        };
        self.show(showing, program);
    }

    /// Turns to the next page or item that applies, or to the one before, for a button.
    pub fn turn(&mut self, turn: Turn, program: &Program, now: Instant) {
        let Some(place) = self.place().and_then(|place| self.beside(place, turn)) else { return };
        if let Showing::Alarm(left) = self.showing {
            self.alarms.end_turn(left.page);
        }
        let showing = if program.pages[place.page].is_urgent {
            self.alarms.bring_forward(place);
            Showing::Alarm(place)
        } else if self.has_alarm() {
            Showing::Away(place, now)
        } else {
            Showing::Ordinary(place, now)
        };
        // What a button turns to is read from its start.
        self.scrolling.remove(&place);
        self.show(showing, program);
    }

    fn show(&mut self, showing: Showing, program: &Program) {
        self.showing = showing;
        if let Showing::Ordinary(place, _) | Showing::Away(place, _) = showing {
            self.last_ordinary = place;
        }
        self.forget_scrolling(program);
    }

    fn forget_scrolling(&mut self, program: &Program) {
        let mut scrolling = std::mem::take(&mut self.scrolling);
        scrolling.retain(|&place, _| {
            self.place() == Some(place) || self.may_show(place) && program.pages[place.page].is_urgent
        });
        self.scrolling = scrolling;
    }

    fn may_show(&self, place: Place) -> bool {
        self.standings.get(place.page).is_some_and(|standing| place.item < standing.turns())
    }

    fn may_have_another_page(&self) -> bool {
        self.standings.iter().any(|standing| matches!(standing, Standing::Undecided | Standing::Preparing(_)))
    }

    /// The first place that may show, going round from the one beside `from`.
    fn beside(&self, from: Place, turn: Turn) -> Option<Place> {
        let count = self.standings.len() as isize;
        let on_this_page = from.item.checked_add_signed(turn as isize).map(|item| Place { item, ..from });
        let on_other_pages = (1..=count).map(|step| {
            let page = (from.page as isize + step * turn as isize).rem_euclid(count) as usize;
            let item = if turn == Turn::Back { self.standings[page].turns().saturating_sub(1) } else { 0 };
            Place { page, item }
        });
        on_this_page.into_iter().chain(on_other_pages).find(|&place| self.may_show(place))
    }

    /// When what is on show has had its time, if that is in sight.
    fn turn_ends_at(&self, program: &Program) -> Option<Instant> {
        match self.showing {
            Showing::Starting(until) => Some(until),
            Showing::Nothing => None,
            Showing::Alarm(_) => Some(self.updated_at + self.alarms.time_left()?),
            Showing::Away(place, since) if self.has_alarm() => {
                Some(since + program.pages[place.page].dwell.while_an_alarm_waits())
            }
            Showing::Ordinary(place, since) | Showing::Away(place, since) => {
                let Dwell::For(dwell) = program.pages[place.page].dwell else { return None };
                let has_scrolled = self.scrolling().is_none_or(Scrolling::has_reached_its_end);
                (has_scrolled && self.beside(place, Turn::Forwards) != Some(place)).then_some(since + dwell)
            }
        }
    }

    /// When time alone next changes what shows.
    pub fn due(&self, program: &Program) -> Option<Instant> {
        let waits = self.standings.iter().filter_map(|standing| match standing {
            Standing::Preparing(until) => Some(*until),
            _ => None,
        });
        let next_step = self
            .scrolling()
            .map(|scrolling| self.updated_at + scrolling.time_to_next_step(program.scroll_ms));
        waits.chain(self.turn_ends_at(program)).chain(next_step).min()
    }

    fn place(&self) -> Option<Place> {
        match self.showing {
            Showing::Starting(_) | Showing::Nothing => None,
            Showing::Ordinary(place, _) | Showing::Alarm(place) | Showing::Away(place, _) => Some(place),
        }
    }

    pub fn choice(&self) -> Choice {
        let is_preparing = |standing: &Standing| matches!(standing, Standing::Preparing(_));
        match self.place() {
            Some(place) => Choice::Page(place),
            None if self.showing != Showing::Nothing || self.standings.iter().any(is_preparing) => {
                Choice::Undecided
            }
            None => Choice::Blank,
        }
    }

    /// Whether an urgent page is ready to show.
    pub fn has_alarm(&self) -> bool {
        self.alarms.first().is_some()
    }

    /// How far the page on show has scrolled, if any of it does.
    pub fn scrolling(&self) -> Option<&Scrolling> {
        self.scrolling.get(&self.place()?)
    }

    /// Takes in what drawing the page on show has found of its scrolling.
    pub fn set_scrolling(&mut self, scrolling: Option<Scrolling>) {
        let Some(place) = self.place() else { return };
        match scrolling {
            Some(scrolling) => self.scrolling.insert(place, scrolling),
            None => self.scrolling.remove(&place),
        };
    }
}
