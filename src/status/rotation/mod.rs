//! Which pages apply, and which of them is on show.

use std::time::{Duration, Instant};

use super::Readings;
use super::drawing::PageDrawing;
use super::pages::{Page, Pages};
use super::template::Template;
use crate::config::Config;
use crate::content::charset::{Rom, Speller};
use crate::content::screen::{PageLight, Screen};
use crate::os;

/// How long a page with a `when` waits for its values, rather than come up full of `--`.
const WAIT_FOR_VALUES: Duration = Duration::from_secs(1);

/// Whether a page may show.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PageState {
    /// Its `when` uses a value whose first fetch is under way.
    Undecided,
    Hidden,
    /// Its `when` holds, and it waits for its values until this time.
    Preparing(Instant),
    Ready,
}

impl PageState {
    fn applies(self) -> bool {
        matches!(self, Self::Preparing(_) | Self::Ready)
    }
}

/// The pages, and the choice among them.
pub struct Rotation {
    pub pages: Pages,
    states: Vec<PageState>,
    dwell: Duration,
    interval: Duration,
    scroll_ms: u64,
    rom: Rom,
    /// Until when the first page waits for the undecided ones, any of which may belong before it.
    starts_by: Instant,
    current: Option<usize>,
    /// Where the rotation goes on when no page is urgent any more.
    last_ordinary: usize,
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
        let state =
            |page: &Page| if page.conditions.is_empty() { PageState::Ready } else { PageState::Undecided };
        let rotation = Self {
            states: pages.pages.iter().map(state).collect(),
            pages,
            dwell: config.status.dwell,
            interval: config.status.interval,
            scroll_ms: config.periods().scroll_ms,
            rom: config.rom,
            starts_by: now + WAIT_FOR_VALUES,
            current: None,
            last_ordinary: 0,
            is_away_from_urgent: false,
            turned_at: now,
            drawing: PageDrawing::default(),
        };
        readings.want(rotation.wanted(), now);
        rotation
    }

    /// The values of every `when`, of the pages that apply, and of `on_exit`.
    fn wanted(&self) -> Vec<usize> {
        let mut wanted: Vec<usize> = self.pages.on_exit.iter().flatten().flat_map(Template::values).collect();
        for (page, state) in self.pages.pages.iter().zip(&self.states) {
            wanted.extend(&page.conditions);
            if state.applies() {
                wanted.extend(page.values());
            }
        }
        wanted
    }

    /// Renews the readings, and chooses the page that is due. Returns when to call it again.
    pub fn advance(&mut self, readings: &mut Readings, now: Instant) -> Instant {
        let mut next = readings.advance(now);
        while self.judge_conditions(readings, now) {
            readings.want(self.wanted(), now);
            next = readings.advance(now);
        }
        let mut new_alarm = None;
        for (index, (page, state)) in self.pages.pages.iter().zip(&mut self.states).enumerate() {
            let PageState::Preparing(until) = *state else { continue };
            if now < until && page.values().any(|value| readings.is_pending(value)) {
                next = next.min(until);
                continue;
            }
            *state = PageState::Ready;
            if page.is_urgent && new_alarm.is_none() {
                new_alarm = Some(index);
            }
        }
        match new_alarm {
            Some(index) => self.show(Some(index), now),
            None if self.current.is_none() && self.is_starting(now) => next = next.min(self.starts_by),
            None => self.rotate(now),
        }
        next
    }

    /// Brings the pages' states in line with their conditions. Returns whether the set that applies has changed.
    fn judge_conditions(&mut self, readings: &Readings, now: Instant) -> bool {
        let mut has_changed = false;
        for (page, state) in self.pages.pages.iter().zip(&mut self.states) {
            let applies = page.holds(readings);
            has_changed |= applies != state.applies();
            if !applies {
                *state = if page.conditions.iter().any(|&condition| readings.is_pending(condition)) {
                    PageState::Undecided
                } else {
                    PageState::Hidden
                };
            } else if !state.applies() {
                *state = PageState::Preparing(
                    now + if page.is_urgent {
                        WAIT_FOR_VALUES.min(self.interval) / 2
                    } else {
                        WAIT_FOR_VALUES
                    },
                );
            }
        }
        has_changed
    }

    /// Whether the first page is still waiting for others that may turn out to show before it.
    fn is_starting(&self, now: Instant) -> bool {
        let is_unsettled =
            |state: &PageState| matches!(state, PageState::Undecided | PageState::Preparing(_));
        now < self.starts_by && self.states.iter().any(is_unsettled)
    }

    /// Whether an urgent page is ready to show.
    fn has_alarm(&self) -> bool {
        self.find(0, 1, |page| page.is_urgent).is_some()
    }

    /// The first ready page that `is_wanted`, going round from `start` forwards or, with a `direction` of -1, back.
    fn find(&self, start: isize, direction: isize, is_wanted: impl Fn(&Page) -> bool) -> Option<usize> {
        let count = self.states.len() as isize;
        let mut indices = (0..count).map(|step| (start + step * direction).rem_euclid(count) as usize);
        indices.find(|&index| self.states[index] == PageState::Ready && is_wanted(&self.pages.pages[index]))
    }

    /// Turns the page if the current one no longer applies, or has had its time.
    fn rotate(&mut self, now: Instant) {
        let has_alarm = self.has_alarm();
        let start = match self.current {
            Some(index) if self.states[index] == PageState::Ready => {
                let must_yield = has_alarm && !self.pages.pages[index].is_urgent && !self.is_away_from_urgent;
                let has_had_its_time = self.turns_at().is_some_and(|at| now >= at);
                if !must_yield && !has_had_its_time {
                    return;
                }
                index + 1
            }
            // The page has stopped applying, so the one after it comes.
            Some(index) if has_alarm || !self.pages.pages[index].is_urgent => index,
            None if has_alarm => 0,
            // The last alarm has ended, or no page was on show.
            _ => self.last_ordinary,
        };
        self.show(self.find(start as isize, 1, |page| page.is_urgent || !has_alarm), now);
    }

    /// When the current page has had its time. That is never while it is the only one, or has not scrolled to its end.
    fn turns_at(&self) -> Option<Instant> {
        let index = self.current?;
        let page = &self.pages.pages[index];
        let next = self.find(index as isize + 1, 1, |other| other.is_urgent || !page.is_urgent)?;
        let has_scrolled =
            self.drawing.scroller.steps >= self.drawing.longest_pass || self.is_away_from_urgent;
        (next != index && has_scrolled).then(|| self.turned_at + page.dwell.unwrap_or(self.dwell))
    }

    fn show(&mut self, index: Option<usize>, now: Instant) {
        self.current = index;
        self.turned_at = now;
        self.is_away_from_urgent = false;
        self.drawing = PageDrawing::default();
        if let Some(index) = index.filter(|&index| !self.pages.pages[index].is_urgent) {
            self.last_ordinary = index;
        }
    }

    /// Turns to the next page that applies, or with a `direction` of -1 to the one before, for a button.
    pub fn turn(&mut self, turn: Turn, now: Instant) {
        let direction = turn as isize;
        let Some(current) = self.current else { return };
        self.show(self.find(current as isize + direction, direction, |_| true), now);
        self.is_away_from_urgent = self.page().is_some_and(|page| !page.is_urgent) && self.has_alarm();
    }

    fn page(&self) -> Option<&Page> {
        Some(&self.pages.pages[self.current?])
    }

    /// Chooses the first page that applies, an urgent one before all, if every value that decides it or that it
    /// shows has had its chance. Returns whether that is so.
    pub fn settle_on_first(&mut self, readings: &Readings, now: Instant) -> bool {
        let applying =
            || self.pages.pages.iter().enumerate().filter(|(index, _)| self.states[*index].applies());
        let first = applying().find(|(_, page)| page.is_urgent).or(applying().next());
        if self.states.contains(&PageState::Undecided)
            || first.is_some_and(|(_, page)| page.values().any(|value| readings.is_pending(value)))
        {
            return false;
        }
        let index = first.map(|(index, _)| index);
        self.states.fill(PageState::Hidden);
        self.show(index, now);
        true
    }

    /// What the pages ask of the light now.
    pub fn light(&self) -> PageLight {
        PageLight { colour: self.page().and_then(|page| page.colour), stays_lit: self.has_alarm() }
    }

    /// Draws the current page. Returns when it next turns or scrolls, if ever.
    pub fn draw(&mut self, screen: &mut Screen, readings: &Readings) -> Option<Instant> {
        // While a page may be about to come, the rows stay as they are rather than flash blank.
        let may_come = || self.is_starting(Instant::now()) || self.states.iter().any(|state| state.applies());
        if self.current.is_none() && may_come() {
            return None;
        }
        self.drawing.scroller.advance(os::now_ms(), self.scroll_ms);
        let blank = Page::default();
        let rows = &self.pages.rows;
        self.drawing.draw(
            self.current.map_or(&blank, |index| &self.pages.pages[index]),
            rows,
            screen,
            self.rom,
            readings,
        );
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
