//! Which pages apply, and which of them is on show.

use std::time::{Duration, Instant};

use crate::config::Config;
use crate::content::charset::{Rom, Speller};
use crate::content::screen::{PageLight, Screen};
use crate::os;
use crate::status::Readings;
use crate::status::program::pages::{Page, Pages, any_holds};
use crate::status::program::template::Template;
use crate::status::view::drawing::PageDrawing;

#[cfg(test)]
mod tests;

/// How long a page with a `when` waits for its values, rather than come up full of `--`.
const WAIT_FOR_VALUES: Duration = Duration::from_secs(1);

/// Whether a page may show.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PageState {
    /// Its `when` or its `each` uses a value whose first fetch is under way.
    Undecided,
    Hidden,
    /// It applies, and waits for its values until this time.
    Preparing(Instant),
    Ready,
}

impl PageState {
    fn applies(self) -> bool {
        matches!(self, Self::Preparing(_) | Self::Ready)
    }
}

/// What the readings say of one page.
struct Standing {
    state: PageState,
    /// Its `when` holds, so its `each` is wanted.
    holds: bool,
    /// How many turns it takes in one round.
    turns: usize,
}

/// One turn in the rotation: the index of a page, and of an item of its `each`. Any other page has only item 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Place {
    page: usize,
    item: usize,
}

/// The pages, and the choice among them.
pub struct Rotation {
    pub pages: Pages,
    standings: Vec<Standing>,
    dwell: Duration,
    interval: Duration,
    scroll_ms: u64,
    rom: Rom,
    /// Until when the first page waits for the undecided ones, any of which may belong before it.
    starts_by: Instant,
    current: Option<Place>,
    /// Where the rotation goes on when no page is urgent any more.
    last_ordinary: Place,
    /// A button has turned away from the urgent pages.
    is_away_from_urgent: bool,
    turned_at: Instant,
    drawing: PageDrawing,
}

/// The way in which pages are turned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    Forwards = 1,
    Back = -1,
}

impl Rotation {
    /// A rotation with no page on show yet. It tells `readings` what to fetch first.
    pub fn new(pages: Pages, config: &Config, readings: &mut Readings) -> Self {
        let now = Instant::now();
        let standing = |page: &Page| Standing {
            state: if page.always_applies() { PageState::Ready } else { PageState::Undecided },
            holds: page.conditions.is_empty(),
            turns: 1,
        };
        let rotation = Self {
            standings: pages.pages.iter().map(standing).collect(),
            pages,
            dwell: config.status.dwell,
            interval: config.status.interval,
            scroll_ms: config.periods().scroll_ms,
            rom: config.rom,
            starts_by: now + WAIT_FOR_VALUES,
            current: None,
            last_ordinary: Place::default(),
            is_away_from_urgent: false,
            turned_at: now,
            drawing: PageDrawing::default(),
        };
        readings.want(rotation.wanted(), now);
        rotation
    }

    /// The values that decide what shows, and those of the pages that apply and of `on_exit`.
    fn wanted(&self) -> Vec<usize> {
        let mut wanted: Vec<usize> = self.pages.on_exit.iter().flatten().flat_map(Template::values).collect();
        wanted.extend(&self.pages.dark_when);
        for (page, standing) in self.pages.pages.iter().zip(&self.standings) {
            wanted.extend(&page.conditions);
            if standing.holds {
                wanted.extend(page.each.map(|each| each.list));
            }
            if standing.state.applies() {
                wanted.extend(page.values());
            }
        }
        wanted
    }

    /// Renews the readings, and chooses the page that is due. Returns when to call it again.
    pub fn advance(&mut self, readings: &mut Readings, now: Instant) -> Instant {
        let mut next = readings.advance(now);
        while self.judge_pages(readings, now) {
            readings.want(self.wanted(), now);
            next = readings.advance(now);
        }
        let mut new_alarm = None;
        for (index, (page, standing)) in self.pages.pages.iter().zip(&mut self.standings).enumerate() {
            let PageState::Preparing(until) = standing.state else { continue };
            if now < until && page.values().any(|value| readings.is_pending(value)) {
                next = next.min(until);
                continue;
            }
            standing.state = PageState::Ready;
            if page.is_urgent && new_alarm.is_none() {
                new_alarm = Some(Place { page: index, item: 0 });
            }
        }
        match new_alarm {
            Some(place) => self.show(Some(place), now),
            None if self.current.is_none() && self.is_starting(now) => next = next.min(self.starts_by),
            None => self.rotate(now),
        }
        next
    }

    /// Brings the pages' standings in line with the readings. Returns whether other values are wanted now.
    fn judge_pages(&mut self, readings: &Readings, now: Instant) -> bool {
        let mut has_changed = false;
        for (page, standing) in self.pages.pages.iter().zip(&mut self.standings) {
            let holds = page.holds(readings);
            standing.turns = if holds { page.item_count(readings).unwrap_or(1) } else { 0 };
            has_changed |= holds != standing.holds || (standing.turns > 0) != standing.state.applies();
            standing.holds = holds;
            if standing.turns == 0 {
                let is_undecided = page.is_undecided(readings);
                standing.state = if is_undecided { PageState::Undecided } else { PageState::Hidden };
            } else if !standing.state.applies() {
                let wait =
                    if page.is_urgent { WAIT_FOR_VALUES.min(self.interval) / 2 } else { WAIT_FOR_VALUES };
                standing.state = PageState::Preparing(now + wait);
            }
        }
        has_changed
    }

    fn states(&self) -> impl Iterator<Item = PageState> {
        self.standings.iter().map(|standing| standing.state)
    }

    /// Whether the first page is still waiting for others that may turn out to show before it.
    fn is_starting(&self, now: Instant) -> bool {
        now < self.starts_by
            && self.states().any(|state| matches!(state, PageState::Undecided | PageState::Preparing(_)))
    }

    /// Whether an urgent page is ready to show.
    fn has_alarm(&self) -> bool {
        self.pages
            .pages
            .iter()
            .zip(self.states())
            .any(|(page, state)| page.is_urgent && state == PageState::Ready)
    }

    /// Whether `place` is ready to show, and if `only_urgent`, is urgent.
    fn may_show(&self, place: Place, only_urgent: bool) -> bool {
        let standing = &self.standings[place.page];
        standing.state == PageState::Ready
            && place.item < standing.turns
            && (!only_urgent || self.pages.pages[place.page].is_urgent)
    }

    /// The first place that may show, going round from the one beside `from`.
    fn beside(&self, from: Place, turn: Turn, only_urgent: bool) -> Option<Place> {
        let count = self.standings.len() as isize;
        let on_this_page = from.item.checked_add_signed(turn as isize).map(|item| Place { item, ..from });
        let on_other_pages = (1..=count).map(|step| {
            let page = (from.page as isize + step * turn as isize).rem_euclid(count) as usize;
            let item = if turn == Turn::Back { self.standings[page].turns.saturating_sub(1) } else { 0 };
            Place { page, item }
        });
        on_this_page.into_iter().chain(on_other_pages).find(|&place| self.may_show(place, only_urgent))
    }

    /// `place` if it may show, or else the next that may.
    fn at_or_after(&self, place: Place, only_urgent: bool) -> Option<Place> {
        if self.may_show(place, only_urgent) {
            Some(place)
        } else {
            self.beside(place, Turn::Forwards, only_urgent)
        }
    }

    /// Turns the page if the current one no longer applies, or has had its time.
    fn rotate(&mut self, now: Instant) {
        let has_alarm = self.has_alarm();
        let next = match self.current {
            Some(place) if self.may_show(place, has_alarm && !self.is_away_from_urgent) => {
                if self.turns_at().is_none_or(|at| now < at) {
                    return;
                }
                self.beside(place, Turn::Forwards, has_alarm)
            }
            // The page has stopped applying, so the one after it comes.
            Some(place) if has_alarm || !self.pages.pages[place.page].is_urgent => {
                self.beside(place, Turn::Forwards, has_alarm)
            }
            None if has_alarm => self.at_or_after(Place::default(), true),
            // The last alarm has ended, or no page was on show.
            _ => self.at_or_after(self.last_ordinary, false),
        };
        self.show(next, now);
    }

    /// When the current page has had its time. That is never while it is the only one, or has not scrolled to its end.
    fn turns_at(&self) -> Option<Instant> {
        let place = self.current?;
        let page = &self.pages.pages[place.page];
        let next = self.beside(place, Turn::Forwards, page.is_urgent)?;
        let has_scrolled =
            self.drawing.scroller.steps >= self.drawing.longest_pass || self.is_away_from_urgent;
        (next != place && has_scrolled).then(|| self.turned_at + page.dwell.unwrap_or(self.dwell))
    }

    fn show(&mut self, place: Option<Place>, now: Instant) {
        self.current = place;
        self.turned_at = now;
        self.is_away_from_urgent = false;
        self.drawing = PageDrawing::default();
        if let Some(place) = place.filter(|place| !self.pages.pages[place.page].is_urgent) {
            self.last_ordinary = place;
        }
    }

    /// Turns to the next page or item that applies, or to the one before, for a button.
    pub fn turn(&mut self, turn: Turn, now: Instant) {
        let Some(current) = self.current else { return };
        self.show(self.beside(current, turn, false), now);
        self.is_away_from_urgent = self.page().is_some_and(|page| !page.is_urgent) && self.has_alarm();
    }

    fn page(&self) -> Option<&Page> {
        Some(&self.pages.pages[self.current?.page])
    }

    /// Chooses the first page that applies, an urgent one before all, if every value that decides it or that it
    /// shows has had its chance. Returns whether that is so.
    pub fn settle_on_first(&mut self, readings: &Readings, now: Instant) -> bool {
        let applying = || {
            self.pages.pages.iter().enumerate().filter(|(index, _)| self.standings[*index].state.applies())
        };
        let first = applying().find(|(_, page)| page.is_urgent).or(applying().next());
        if self.states().any(|state| state == PageState::Undecided)
            || first.is_some_and(|(_, page)| page.values().any(|value| readings.is_pending(value)))
        {
            return false;
        }
        let place = first.map(|(page, _)| Place { page, item: 0 });
        for standing in &mut self.standings {
            standing.state = PageState::Hidden;
        }
        self.show(place, now);
        true
    }

    /// What the pages ask of the light now.
    pub fn light(&self, readings: &Readings) -> PageLight {
        PageLight {
            colour: self.page().and_then(|page| page.colour),
            stays_lit: self.has_alarm(),
            is_dark: !self.has_alarm() && any_holds(&self.pages.dark_when, readings),
        }
    }

    /// Draws the current page. Returns when it next turns or scrolls, if ever.
    pub fn draw(&mut self, screen: &mut Screen, readings: &mut Readings) -> Option<Instant> {
        let blank = Page::default();
        let page = match self.current {
            Some(Place { page, item }) => {
                self.pages.pages[page].choose_item(item, readings);
                &self.pages.pages[page]
            }
            // While a page may be about to come, the rows stay as they are rather than flash blank.
            None if self.is_starting(Instant::now()) || self.states().any(PageState::applies) => return None,
            None => &blank,
        };
        self.drawing.scroller.advance(os::now_ms(), self.scroll_ms);
        self.drawing.draw(page, &self.pages.rows, screen, self.rom, readings);
        let next_step = self.drawing.scroller.next_step_ms(self.scroll_ms).map(os::instant_at);
        [self.turns_at(), next_step].into_iter().flatten().min()
    }

    /// Logs why the fields that were last drawn show `--`. Call it without the lock, since the log can block.
    pub fn log_missing_fields(&self, readings: &mut Readings) {
        let Some(log) = &mut readings.log else { return };
        for (label, failure) in &self.drawing.drawn_fields {
            log.note_use(label, failure.as_ref());
        }
    }

    /// Puts `on_exit` in the pages' rows, a line each; without it they stay as they are.
    pub fn draw_exit_text(&self, screen: &mut Screen, readings: &Readings) {
        let Some(lines) = &self.pages.on_exit else { return };
        for (index, &row) in self.pages.rows.iter().enumerate() {
            let line = |template| {
                PageDrawing::default().line(template, row, Speller::new(self.rom, screen), readings).0
            };
            let cells = lines.get(index).map(line).unwrap_or_default();
            screen.set_row(row, &cells);
        }
    }
}
