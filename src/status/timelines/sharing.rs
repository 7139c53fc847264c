//! Timelines in which other processes share the display with `status`, and any of them may be killed.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::Instant;

use fastrand::Rng;

use super::model_of_layers::{ALARM, Act, COLUMNS, DWELL, LayersModel, Note, PAGES, ROWS, Stretch};
use super::{Ticks, duration, glass};
use crate::config::Config;
use crate::content::screen::{
    Cell, Message, Overlay, OverlayKind, Placement, PressUse, Screen, concerns_other_processes,
};
use crate::key::Button;
use crate::status::data::Reading;
use crate::status::service::ServiceEvent;
use crate::status::sources::{FetchOutcome, Order, Report, SourceId};
use crate::status::view::Paging;
use crate::status::{Program, Purpose, Service};

const TIMELINES: u64 = 2000;
const TICKS: Ticks = 60;

fn config(rows: &Range<usize>, give_way: Ticks) -> Config {
    let page = |letter: char, keys: &str| {
        let row = format!("'{}',", letter.to_string().repeat(COLUMNS));
        format!("{{ first_row = {}, rows = [{}]{keys} }},", rows.start + 1, row.repeat(rows.len()))
    };
    let text = format!(
        "display = {{ columns = {COLUMNS}, rows = {ROWS} }}\n[status]\ninterval = '1h'\ndwell = '{:?}'\n\
         give_way = '{}ms'\nvalues.v.command = 'v'\npage = [{}{}{}]",
        duration(DWELL),
        duration(give_way).as_millis(),
        page(PAGES[0], ""),
        page(PAGES[1], ""),
        page(ALARM, ", when = 'v', urgent = true"),
    );
    Config::parse("test", &text, true).unwrap_or_else(|fault| panic!("{fault}"))
}

/// The screen's time. A boot is long before a timeline.
fn ms(ticks: Ticks) -> u64 {
    duration(1000 + ticks).as_millis() as u64
}

struct RunningStatus {
    service: Service,
    overlay: Overlay,
    /// The source of the urgent page's condition.
    source: SourceId,
}

/// One display, with a `hold` that is always running.
struct Machine {
    config: Config,
    start: Instant,
    now: Ticks,
    screen: Screen,
    status: Option<RunningStatus>,
    page_is_urgent: bool,
    /// The overlays whose owners are alive.
    alive: BTreeSet<u32>,
    last_id: u32,
    /// An update has woken the long-running processes.
    is_woken: bool,
}

impl Machine {
    /// One transaction.
    fn update<T>(&mut self, edit: impl FnOnce(&mut Screen, Option<&mut RunningStatus>) -> T) -> T {
        let before = self.screen.clone();
        self.screen.begin_update(ms(self.now), |overlay| !self.alive.contains(&overlay.id));
        let result = edit(&mut self.screen, self.status.as_mut());
        self.screen.end_update(self.config.periods());
        self.is_woken |= concerns_other_processes(&before, &self.screen);
        result
    }

    /// Writes the screen and the posts out and reads them back, as happens between any two processes.
    fn store_and_load(&mut self) {
        let posts = serde_json::from_str(&serde_json::to_string(&self.screen.layers.posts).unwrap()).unwrap();
        self.screen = serde_json::from_str(&serde_json::to_string(&self.screen).unwrap()).unwrap();
        self.screen.layers.posts = posts;
    }

    /// Gives `status` an event and lets it draw, if it is running. Otherwise `hold` updates the display.
    fn step(&mut self, event: ServiceEvent) {
        let at = self.start + duration(self.now);
        self.is_woken = false;
        self.update(|screen, status| {
            let Some(RunningStatus { service, overlay, source }) = status else { return };
            for order in service.handle(event, at) {
                if let Order::Use { sources, .. } = order {
                    *source = sources[0].0;
                }
            }
            service.use_posts(&screen.layers.posts);
            let shown = service.draw(screen, overlay);
            screen.layers.overlays.put(overlay.clone());
            service.handle(ServiceEvent::Shown(shown), at);
        });
    }

    fn step_if_due(&mut self) {
        let is_timer_due =
            self.screen.next_due_ms(self.config.periods()).is_some_and(|due| due <= ms(self.now));
        let service_due = self.status.as_ref().and_then(|status| status.service.due());
        if self.is_woken
            || is_timer_due
            || service_due.is_some_and(|due| due <= self.start + duration(self.now))
        {
            self.step(ServiceEvent::Reports(Vec::new()));
        }
    }

    fn report_the_condition(&mut self) {
        let Some(status) = &self.status else { return };
        let outcome = FetchOutcome::Fetched(Reading::Truth(self.page_is_urgent));
        self.step(ServiceEvent::Reports(vec![Report {
            source: status.source,
            at: self.start + duration(self.now),
            outcome,
        }]));
    }

    /// Does `act` as its command does. Returns whether it is a press that has gone to the listeners.
    fn apply(&mut self, act: &Act) -> bool {
        let place = |Stretch { row, columns, letter }: &Stretch| {
            let placement =
                Placement { row: Some(*row), column: Some(columns.start), ..Placement::default() };
            ([vec![Cell::Char(*letter); columns.len()]], placement)
        };
        match act {
            Act::Write(stretch) => {
                let (lines, placement) = place(stretch);
                self.update(|screen, _| screen.print(&lines, &placement));
            }
            Act::Clear => self.update(|screen, _| screen.clear(None)),
            Act::Cover(id, stretch, until) => self.open(*id, OverlayKind::Cover, |screen, overlay| {
                let (lines, placement) = place(stretch);
                screen.print_into(overlay, &lines, &placement);
                overlay.until_ms = Some(ms(*until));
            }),
            Act::Dialog(id) => self.open(*id, OverlayKind::Dialog { light: None }, |screen, overlay| {
                overlay.cells = screen.text.whole_glass(&vec![vec![Cell::Char('D'); COLUMNS]; ROWS]);
            }),
            Act::Kill(id) => self.kill(*id),
            Act::Post(Note { letter, is_urgent, until_pressed, until }) => {
                let mut message = Message::new(&[vec![Cell::Char(*letter)]], None);
                (message.is_urgent, message.until_pressed, message.until_ms) =
                    (*is_urgent, *until_pressed, until.map(ms));
                let now_ms = ms(self.now);
                self.update(|screen, _| {
                    screen.layers.posts.put(&letter.to_string(), message, now_ms).unwrap()
                });
            }
            Act::Remove(letter) => {
                self.update(|screen, _| screen.layers.posts.retain(|post| post.name != letter.to_string()))
            }
            Act::Announce(until) => self.update(|screen, _| {
                screen.print(
                    &[vec![Cell::Char('S')]],
                    &Placement { row: Some(0), clear: true, ..Placement::default() },
                );
                screen.announce(until.map(ms));
            }),
            Act::Alarm(holds) => {
                self.page_is_urgent = *holds;
                self.report_the_condition();
            }
            Act::Start(rows, give_way) => self.start_status(config(rows, *give_way)),
            Act::KillStatus => {
                let id = self.status.take().map_or(0, |status| status.overlay.id);
                self.kill(id);
            }
            Act::Press(is_down) => return self.press(*is_down),
        }
        false
    }

    fn open(&mut self, id: u32, kind: OverlayKind, fill: impl FnOnce(&Screen, &mut Overlay)) {
        self.alive.insert(id);
        self.update(|screen, _| {
            let mut overlay = Overlay::new(id, kind);
            fill(screen, &mut overlay);
            screen.layers.overlays.put(overlay);
        });
    }

    /// Ends an overlay's owner, whose helper then updates the display.
    fn kill(&mut self, id: u32) {
        self.alive.remove(&id);
        self.update(|_, _| {});
    }

    fn start_status(&mut self, config: Config) {
        let program = Program::compile(&config, Purpose::Rotation, &[]).unwrap();
        let service = Service::new(program, self.start + duration(self.now));
        let overlay = Overlay::new(self.new_id(), OverlayKind::Status(Default::default()));
        self.alive.insert(overlay.id);
        self.status = Some(RunningStatus { service, overlay, source: SourceId::default() });
        self.step(ServiceEvent::Reports(Vec::new()));
        self.report_the_condition();
    }

    fn press(&mut self, is_down: bool) -> bool {
        let (press_use, has_a_dialog) = self.update(|screen, _| {
            let press_use = PressUse::of(&if is_down { Button::Down } else { Button::Right }.into(), screen);
            press_use.apply(screen);
            (press_use, screen.layers.has_dialog())
        });
        if press_use == PressUse::Listeners && !has_a_dialog {
            self.step(ServiceEvent::Press(Paging::Forwards));
        }
        press_use == PressUse::Listeners
    }

    fn new_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    fn random_act(&mut self, random: &mut Rng) -> Option<Act> {
        let mut stretch = |letters: &str| {
            let (row, start) = (random.usize(..ROWS), random.choice([0, 0, 3]).unwrap());
            let columns = start..random.choice([4, COLUMNS]).unwrap();
            Stretch { row, columns, letter: random.choice(Vec::from_iter(letters.chars())).unwrap() }
        };
        let (written, covered) = (stretch("wx"), stretch("cd"));
        let letter = random.choice(['p', 'q', 'r']).unwrap();
        let later = self.now + random.choice([3, 8, 30]).unwrap();
        Some(match random.u8(..100) {
            0..15 if self.status.is_none() => Act::Start(
                random.choice([0..ROWS, 0..2, 1..3]).unwrap(),
                random.choice([0, 6, 6, 6]).unwrap(),
            ),
            0 => Act::KillStatus,
            15..23 => Act::Write(written),
            23 => Act::Clear,
            24..29 => Act::Cover(self.new_id(), covered, later),
            29 => Act::Dialog(self.new_id()),
            30..40 => {
                let others = self.screen.layers.overlays.iter().filter(|overlay| overlay.status().is_none());
                Act::Kill(random.choice(Vec::from_iter(others))?.id)
            }
            40..49 => {
                let until = random.bool().then_some(later);
                Act::Post(Note { letter, is_urgent: random.bool(), until_pressed: random.bool(), until })
            }
            49..54 => Act::Remove(letter),
            54 => Act::Announce(random.bool().then_some(later)),
            55..61 => Act::Alarm(!self.page_is_urgent),
            61..68 => Act::Press(random.u8(..3) == 0),
            _ => return None,
        })
    }
}

#[test]
fn the_glass_and_each_press_go_to_whom_the_model_says() {
    let config = config(&(0..ROWS), 0);
    for seed in (0..TIMELINES).step_by(crate::seeds::stride()) {
        let mut random = Rng::with_seed(seed);
        let mut machine = Machine {
            screen: Screen::new(config.geometry),
            config: config.clone(),
            start: Instant::now(),
            now: 0,
            status: None,
            page_is_urgent: false,
            alive: BTreeSet::new(),
            last_id: 0,
            is_woken: false,
        };
        let mut model = LayersModel::new();
        let mut record = Vec::new();
        let mut check = |machine: &mut Machine, model: &mut LayersModel, act: Option<Act>| {
            let is_press_right = act.as_ref().is_none_or(|act| machine.apply(act) == model.apply(act));
            machine.step_if_due();
            let glass = glass(&machine.screen);
            let names = machine.screen.layers.posts.iter().map(|post| post.name.clone()).collect();
            let is_alarm_chosen =
                machine.status.as_ref().is_none_or(|status| status.overlay.status().unwrap().is_alarm);
            let result = model.check(&glass, is_alarm_chosen);
            record.push((machine.now, act, glass));
            assert!(
                is_press_right && model.names() == names && result.is_ok(),
                "seed {seed}: {result:?}\n{record:?}"
            );
        };
        while machine.now < TICKS {
            if let Some(act) = machine.random_act(&mut random) {
                check(&mut machine, &mut model, Some(act));
            }
            if random.u8(..20) == 0 {
                machine.store_and_load();
            }
            machine.now += 1;
            model.pass_a_tick();
            check(&mut machine, &mut model, None);
        }
    }
}
