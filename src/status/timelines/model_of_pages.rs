//! The reference model of which page may show. It is told what does show, and says which rule that breaks.
//!
//! It allows any alarm that applies. Which one must show, and for how long, is for the observer to judge.

use std::collections::BTreeMap;

use super::Ticks;
use super::model_of_values::{Item, State, holds};
use super::plan::{Each, LIST, LONG_ROW, PagePlan, RandomConfig};

/// A page, and an item of it, from 0.
type Spot = (usize, usize);

/// The steps that [`LONG_ROW`] takes: two moves, and a rest of three at each end.
const PASS: Ticks = 8;

/// The items that `page` has, which are none if it does not apply. `None` means that it is too early to say.
pub fn items(page: &PagePlan, states: &[State]) -> Option<Vec<Item>> {
    if !page.when.map_or(Some(true), |when| holds(when, states))? {
        return Some(Vec::new());
    }
    match (page.each, &states[LIST]) {
        (None, _) => Some(vec![Item::Null]),
        (Some(_), State::Pending) => None,
        (Some(_), State::Missing(_)) => Some(Vec::new()),
        (Some(Each::All), State::Has(list)) => Some(list.clone()),
        (Some(Each::HotOnes), State::Has(list)) => {
            Some(list.iter().copied().filter(|item| matches!(item, Item::Number(71..))).collect())
        }
    }
}

pub fn top_row(plan: &RandomConfig, (page, item): Spot, states: &[State]) -> String {
    let (value, has_default) = plan.pages[page].shows;
    let field = match &states[value] {
        State::Has(output) => output[0].text(),
        State::Missing(_) if has_default => "D".to_owned(),
        State::Missing(_) | State::Pending => "--".to_owned(),
    };
    let twice = match items(&plan.pages[page], states).unwrap()[item] {
        _ if plan.pages[page].each.is_none() => String::new(),
        Item::Number(number) => (2 * number).to_string(),
        _ => "--".to_owned(),
    };
    format!("{page} {} {field} {twice}", item + 1).trim_end().to_owned()
}

/// What the user or the system has done just now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PagesAct {
    Nothing,
    /// A press forwards is 1, and back -1.
    Press(isize),
    /// The start, or a reload.
    Load,
}

#[derive(Default)]
pub struct PagesModel {
    now: Ticks,
    started_at: Option<Ticks>,
    /// Since when each page that applies has done so.
    applies_since: BTreeMap<usize, Ticks>,
    /// All that may show, in the pages' order.
    ready: Vec<Spot>,
    /// What is on show, and since when.
    shown: Option<(Spot, Ticks)>,
    last_ordinary: Spot,
    /// The page on show is one that a button has moved to from an alarm.
    is_away: bool,
    /// For how long each spot has shown since it began to scroll.
    scrolled: BTreeMap<Spot, Ticks>,
    rows: [String; 2],
}

impl PagesModel {
    pub fn has_alarm(&self, plan: &RandomConfig) -> bool {
        self.ready.iter().any(|spot| plan.pages[spot.0].is_urgent)
    }

    /// Checks that `rows` may be on the glass at `now`.
    pub fn check(
        &mut self,
        plan: &RandomConfig,
        states: &[State],
        act: PagesAct,
        now: Ticks,
        rows: &[String; 2],
    ) -> Result<(), String> {
        self.pass_time(now);
        if act == PagesAct::Load {
            self.started_at = Some(now);
            self.last_ordinary = (0, 0);
            self.shown = self.shown.filter(|(spot, _)| plan.pages[spot.0].is_urgent);
        }
        let ready_before = std::mem::take(&mut self.ready);
        let is_any_undecided = self.find_ready(plan, states, &ready_before);
        let is_any_preparing = self.applies_since.keys().any(|&page| !self.ready.contains(&(page, 0)));
        let is_starting =
            self.started_at.is_some_and(|start| now < start + 2) && (is_any_undecided || is_any_preparing);

        let shown = match (act, self.shown) {
            (PagesAct::Press(way), Some((spot, _))) => {
                let spot = self.beside(spot, way);
                self.is_away = self.has_alarm(plan) && spot.is_some_and(|spot| !plan.pages[spot.0].is_urgent);
                self.scrolled.retain(|other, _| Some(*other) != spot);
                spot.map(|spot| (spot, now))
            }
            _ if self.has_alarm(plan) => Some(self.check_alarm(plan, &rows[0])?),
            _ if is_starting => None,
            _ => self.ordinary(plan),
        };
        self.is_away &= self.has_alarm(plan);
        self.shown = shown;
        if !is_starting || shown.is_some() {
            self.started_at = None;
        }
        let is_kept = |spot: &Spot| {
            shown.is_some_and(|(shown, _)| shown == *spot)
                || plan.pages[spot.0].is_urgent && self.ready.contains(spot)
        };
        self.scrolled
            .retain(|spot, _| is_kept(spot) && (act != PagesAct::Load || plan.pages[spot.0].is_urgent));

        self.rows = match shown {
            Some((spot, _)) => {
                if !plan.pages[spot.0].is_urgent {
                    self.last_ordinary = spot;
                }
                let offset = (self.scrolled.get(&spot).unwrap_or(&0) % PASS - 3).clamp(0, 2) as usize;
                let second_row = if plan.pages[spot.0].scrolls { &LONG_ROW[offset..offset + 16] } else { "" };
                [top_row(plan, spot, states), second_row.to_owned()]
            }
            // While a page may be about to come, the rows stay as they are.
            None if is_starting || is_any_preparing => self.rows.clone(),
            None => Default::default(),
        };
        if *rows == self.rows { Ok(()) } else { Err(format!("it must show {:?}", self.rows)) }
    }

    fn pass_time(&mut self, now: Ticks) {
        let time = now - std::mem::replace(&mut self.now, now);
        if let Some((shown, _)) = self.shown {
            *self.scrolled.entry(shown).or_default() += time;
        }
    }

    /// Finds what may show. A page that has begun to apply waits a moment for its value. Returns whether some page is
    /// undecided.
    fn find_ready(&mut self, plan: &RandomConfig, states: &[State], ready_before: &[Spot]) -> bool {
        let mut is_any_undecided = false;
        for (number, page) in plan.pages.iter().enumerate() {
            let items = items(page, states);
            is_any_undecided |= items.is_none();
            let count = items.map_or(0, |items| items.len());
            if count == 0 {
                self.applies_since.remove(&number);
                continue;
            }
            let waited = self.now - *self.applies_since.entry(number).or_insert(self.now);
            let may_wait =
                (page.when.is_some() || page.each.is_some()) && !ready_before.contains(&(number, 0));
            if !may_wait
                || states[page.shows.0] != State::Pending
                || waited >= if page.is_urgent { 1 } else { 2 }
            {
                self.ready.extend((0..count).map(|item| (number, item)));
            }
        }
        is_any_undecided
    }

    /// While an alarm is ready, any one may show; or for one dwell at most, the page that a button has turned to.
    fn check_alarm(&mut self, plan: &RandomConfig, top_row: &str) -> Result<(Spot, Ticks), String> {
        let is_on_the_glass = |spot: &Spot| top_row.starts_with(&format!("{} {}", spot.0, spot.1 + 1));
        let current = self.shown.filter(|(spot, _)| self.ready.contains(spot) && is_on_the_glass(spot));
        match current {
            Some((spot, since))
                if self.is_away && self.now < since + plan.pages[spot.0].dwell.unwrap_or(10) =>
            {
                return Ok((spot, since));
            }
            _ => self.is_away = false,
        }
        let mut alarms = self.ready.iter().copied().filter(|spot| plan.pages[spot.0].is_urgent);
        Ok((alarms.find(is_on_the_glass).ok_or("it must show an alarm that applies")?, self.now))
    }

    /// An ordinary page stays for its dwell and its scrolling. After an alarm, the one that it displaced is back.
    fn ordinary(&self, plan: &RandomConfig) -> Option<(Spot, Ticks)> {
        let Some((spot, since)) = self.shown.filter(|(spot, _)| !plan.pages[spot.0].is_urgent) else {
            let spot = self.last_ordinary;
            return Some((if self.ready.contains(&spot) { spot } else { self.beside(spot, 1)? }, self.now));
        };
        let page = &plan.pages[spot.0];
        let has_scrolled = !page.scrolls || self.scrolled[&spot] >= PASS;
        let is_over = has_scrolled && page.dwell.is_some_and(|dwell| self.now >= since + dwell);
        if self.ready.contains(&spot) && (!is_over || self.ready.len() == 1) {
            Some((spot, since))
        } else {
            Some((self.beside(spot, 1)?, self.now))
        }
    }

    fn beside(&self, spot: Spot, way: isize) -> Option<Spot> {
        let mut ready = self.ready.iter().copied();
        if way > 0 {
            ready.find(|other| *other > spot).or(self.ready.first().copied())
        } else {
            ready.rfind(|other| *other < spot).or(self.ready.last().copied())
        }
    }
}
