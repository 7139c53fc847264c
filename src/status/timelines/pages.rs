//! Timelines of values, pages and alarms.

use std::time::{Instant, SystemTime};

use fastrand::Rng;

use super::model_of_pages::{PagesAct, PagesModel, items, top_row};
use super::model_of_values::{Fact, Item, Output, State, holds, state};
use super::plan::{LIST, NAMES, RandomConfig, SourceKind};
use super::world::World;
use super::{Ticks, duration, glass};
use crate::config::Config;
use crate::content::screen::{Overlay, OverlayKind, Screen};
use crate::status::data::{Missing, Reading};
use crate::status::service::ServiceEvent;
use crate::status::sources::{FetchOutcome, FileRead, Report};
use crate::status::view::Paging;
use crate::status::{Program, Purpose, Service};

const CONFIGURATIONS: u64 = 1000;
const TIMELINES_FOR_EACH: u64 = 10;
const TICKS: Ticks = 50;

fn parsed(plan: &RandomConfig) -> Config {
    Config::parse("test", &plan.toml(), true).unwrap_or_else(|fault| panic!("{fault}"))
}

/// `fact` as the real sources would report it.
fn outcome(fact: &Fact, kind: SourceKind, is_list: bool) -> FetchOutcome {
    let item = |item: &Item| {
        if *item == Item::Null { Reading::Missing(Missing::Null) } else { Reading::of_text(item.text()) }
    };
    let reading = |output: &Output| {
        if is_list { Reading::of_list(output.iter().map(item).collect()) } else { item(&output[0]) }
    };
    match fact {
        Fact::Gave(output) if kind == SourceKind::Stream => FetchOutcome::Line(Ok(reading(output))),
        Fact::Gave(output) => FetchOutcome::Fetched(reading(output)),
        Fact::Failed(reason) => FetchOutcome::Failed(Missing::because(reason)),
        Fact::BadLine => FetchOutcome::Line(Err(Missing::because("of no use"))),
        Fact::Read { stamp, age, is_empty, output, .. } => FetchOutcome::File(FileRead {
            modified: SystemTime::UNIX_EPOCH + duration(stamp + 1_000_000),
            age: duration(*age),
            is_empty: *is_empty,
            result: output.as_ref().map(reading).map_err(Missing::because),
        }),
        Fact::Skipped => FetchOutcome::Skipped,
    }
}

/// One run of the service, with the model beside it.
struct Timeline {
    plan: RandomConfig,
    purpose: Purpose,
    service: Service,
    screen: Screen,
    overlay: Overlay,
    world: World,
    start: Instant,
    now: Ticks,
    /// What has come of each value since it was last changed in the configuration.
    facts: [Vec<(Ticks, Fact)>; 4],
    pages: PagesModel,
    is_night: bool,
    /// The top row after each act, for the message of a failure.
    record: Vec<(Ticks, PagesAct, String)>,
    /// What the service has logged and the model has not seen yet.
    warnings: Vec<String>,
    /// The reasons that each value has had since it last had a reading.
    reasons: [Vec<String>; 4],
}

impl Timeline {
    fn run(plan: &RandomConfig, config: &Config, purpose: Purpose, random: &mut Rng) {
        let start = Instant::now();
        let mut timeline = Self {
            plan: plan.clone(),
            purpose,
            service: Service::new(Program::compile(config, purpose, &[]).unwrap(), start),
            screen: Screen::new(config.geometry),
            overlay: Overlay::new(1, OverlayKind::Status(Default::default())),
            world: World::new(random),
            start,
            now: 0,
            facts: Default::default(),
            pages: PagesModel::default(),
            is_night: false,
            record: Vec::new(),
            warnings: Vec::new(),
            reasons: Default::default(),
        };
        while timeline.now < TICKS && !timeline.service.is_settled() {
            if let Err(fault) = timeline.tick(random) {
                let Self { now, plan, facts, record, .. } = &timeline;
                panic!(
                    "at tick {now} it shows {:?}, but {fault}\n{}\n{record:?}\n{facts:?}",
                    timeline.rows(),
                    plan.toml()
                );
            }
            timeline.now += 1;
        }
    }

    fn tick(&mut self, random: &mut Rng) -> Result<(), String> {
        let at = self.start + duration(self.now);
        let mut reports = Vec::new();
        for (value, fact) in self.world.step(&self.plan, self.now, random) {
            let outcome = outcome(&fact, self.plan.values[value].kind, value == LIST);
            reports.push(Report { source: self.world.sources[value].id.unwrap(), at, outcome });
            self.facts[value].push((self.now, fact));
        }
        if self.now == 0 || !reports.is_empty() || self.service.due().is_some_and(|due| due <= at) {
            self.handle(ServiceEvent::Reports(reports));
        }
        self.check(if self.now == 0 { PagesAct::Load } else { PagesAct::Nothing })?;
        let (act, event) = match random.u8(..100) {
            _ if self.purpose == Purpose::FirstPage => return Ok(()),
            0..3 => (PagesAct::Press(1), ServiceEvent::Press(Paging::Forwards)),
            3 => (PagesAct::Press(-1), ServiceEvent::Press(Paging::Back)),
            4 => (PagesAct::Load, ServiceEvent::Reload(self.edit_the_configuration(random))),
            _ => return Ok(()),
        };
        self.handle(event);
        self.check(act)
    }

    /// Changes the times of one value, and perhaps what is read for it.
    fn edit_the_configuration(&mut self, random: &mut Rng) -> Program {
        let value = random.usize(..NAMES.len());
        self.plan.values[value] = self.plan.values[value].with_other_times(random);
        if random.u8(..3) == 0 {
            self.plan.values[value].version += 1;
            self.facts[value].clear();
        }
        Program::compile(&parsed(&self.plan), self.purpose, &[]).unwrap()
    }

    /// Gives the service `event`, and draws, as the real loop does.
    fn handle(&mut self, event: ServiceEvent) {
        let at = self.start + duration(self.now);
        let mut orders = self.service.handle(event, at);
        let shown = match self.purpose {
            Purpose::FirstPage => self.service.draw_once(&mut self.screen),
            _ => self.service.draw(&mut self.screen, &mut self.overlay),
        };
        orders.extend(self.service.handle(ServiceEvent::Shown(shown), at));
        for order in orders {
            self.world.obey(order, self.now);
        }
        self.warnings.extend(self.service.take_warnings());
    }

    fn rows(&self) -> [String; 2] {
        let glass = glass(&self.screen);
        [0, 1].map(|row| glass[row].trim_end().to_owned())
    }

    fn check(&mut self, act: PagesAct) -> Result<(), String> {
        let mut states = Vec::new();
        for (value, source) in self.world.sources.iter().enumerate() {
            let (state, read_by) = state(&self.facts[value], &self.plan.values[value], self.now);
            if read_by.is_some_and(|time| self.now >= time) && !source.is_busy(self.now) {
                return Err(format!("{} must be read again", NAMES[value]));
            }
            states.push(state);
        }
        if self.purpose == Purpose::FirstPage {
            return self.check_first_page(&states);
        }
        let rows = self.rows();
        self.record.push((self.now, act, rows[0].clone()));
        self.pages.check(&self.plan, &states, act, self.now, &rows)?;
        self.check_fetches_and_log(&states)?;
        self.is_night = holds(self.plan.dark_when, &states).unwrap_or(self.is_night);
        let (light, has_alarm) = (self.overlay.status().unwrap().light, self.pages.has_alarm(&self.plan));
        if (light.alarms.is_some(), light.is_dark) != (has_alarm, self.is_night) {
            return Err(format!("the light must not be {light:?}"));
        }
        Ok(())
    }

    /// `--once` ends on the first page that applies, an urgent one before all, as soon as that is certain.
    fn check_first_page(&self, states: &[State]) -> Result<(), String> {
        let mut pages = Vec::from_iter(self.plan.pages.iter().enumerate());
        pages.sort_by_key(|(_, page)| !page.is_urgent);
        let row = match pages.into_iter().find(|(_, page)| items(page, states) != Some(Vec::new())) {
            Some((_, page)) if items(page, states).is_none() || states[page.shows.0] == State::Pending => {
                None
            }
            Some((number, _)) => Some(top_row(&self.plan, (number, 0), states)),
            None => Some(String::new()),
        };
        let shown = self.service.is_settled().then(|| self.rows()[0].clone());
        if shown == row { Ok(()) } else { Err(format!("it must end on {row:?}")) }
    }

    /// Only the values that decide something or show are fetched, and each new reason for a `--` is logged once.
    fn check_fetches_and_log(&mut self, states: &[State]) -> Result<(), String> {
        let mut needed = vec![self.plan.dark_when.x, self.plan.dark_when.y];
        for page in &self.plan.pages {
            needed.extend(page.when.iter().flat_map(|when| [when.x, when.y]));
            if page.each.is_some() && page.when.is_none_or(|when| holds(when, states) == Some(true)) {
                needed.push(LIST);
            }
            if items(page, states).is_some_and(|items| !items.is_empty()) {
                needed.push(page.shows.0);
            }
        }
        let warnings = std::mem::take(&mut self.warnings);
        for (value, name) in NAMES.into_iter().enumerate() {
            if self.world.sources[value].is_wanted != needed.contains(&value) {
                return Err(format!("only {needed:?} must be fetched"));
            }
            let is_logged = |reason| {
                warnings.iter().any(|line| line.starts_with(&format!("{{{name}}}")) && line.contains(reason))
            };
            match states[value] {
                _ if !needed.contains(&value) => {}
                // A stream's reasons are said again only after ten minutes.
                State::Has(_) if self.plan.values[value].kind != SourceKind::Stream => {
                    self.reasons[value].clear()
                }
                State::Missing(reason) => {
                    // That reason says how long `max_age` is.
                    let max_age = if reason == "max_age" { self.plan.values[value].max_age } else { None };
                    let whole_reason = format!("{reason} {max_age:?}");
                    let is_new = !self.reasons[value].contains(&whole_reason);
                    if is_new != is_logged(reason) {
                        return Err(format!(
                            "`{reason}` must be logged once for {name}; the log has {warnings:?}"
                        ));
                    }
                    self.reasons[value].extend(is_new.then_some(whole_reason));
                }
                State::Has(_) | State::Pending => {}
            }
        }
        Ok(())
    }
}

/// Runs the timelines of every other configuration, so that two tests share the work.
fn run_timelines(first_seed: u64) {
    for seed in (first_seed..CONFIGURATIONS).step_by(2 * crate::seeds::stride()) {
        let mut random = Rng::with_seed(seed);
        let plan = RandomConfig::random(&mut random);
        let config = parsed(&plan);
        for _ in 0..TIMELINES_FOR_EACH {
            Timeline::run(&plan, &config, Purpose::Rotation, &mut random);
        }
        Timeline::run(&plan, &config, Purpose::FirstPage, &mut random);
    }
}

#[test]
fn the_service_shows_what_the_model_allows_with_even_seeds() {
    run_timelines(0);
}

#[test]
fn the_service_shows_what_the_model_allows_with_odd_seeds() {
    run_timelines(1);
}
