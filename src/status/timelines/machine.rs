//! A display with its processes, on a clock that the test moves. It has a `hold` that is always running.
//!
//! Each method does what a command does under the lock. A long-running process updates the display only when the real
//! loop would wake it, so a missed wake-up shows as a wrong glass.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use crate::config::Config;
use crate::content::screen::{Overlay, OverlayKind, PressUse, Screen, concerns_other_processes};
use crate::key::Button;
use crate::status::data::Reading;
use crate::status::service::ServiceEvent;
use crate::status::sources::{FetchOutcome, Order, Report, SourceId};
use crate::status::view::Paging;
use crate::status::{Program, Purpose, Service};

/// The time since boot at which a timeline starts.
const BOOTED_FOR: Duration = Duration::from_secs(500);

/// A service, whose values are all commands that answer at once.
struct RunningStatus {
    service: Service,
    overlay: Overlay,
    sources: Vec<(SourceId, String)>,
}

impl RunningStatus {
    fn new(config: &Config, purpose: Purpose, id: u32, at: Instant) -> Self {
        let service = Service::new(Program::compile(config, purpose, &[]).unwrap(), at);
        Self {
            service,
            overlay: Overlay::new(id, OverlayKind::Status(Default::default())),
            sources: Vec::new(),
        }
    }

    /// Gives the service `event`, and then the `readings` of its sources.
    fn handle(&mut self, event: ServiceEvent, readings: &BTreeMap<String, Reading>, at: Instant) {
        for order in self.service.handle(event, at) {
            if let Order::Use { sources, .. } = order {
                self.sources = sources.into_iter().map(|(id, source)| (id, source.name())).collect();
            }
        }
        let reports = self.sources.iter().filter_map(|(source, name)| {
            Some(Report { source: *source, at, outcome: FetchOutcome::Fetched(readings.get(name)?.clone()) })
        });
        self.service.handle(ServiceEvent::Reports(reports.collect()), at);
    }
}

pub struct Machine {
    pub config: Config,
    pub screen: Screen,
    /// The time since the timeline's start.
    pub now: Duration,
    /// The number of transactions so far.
    pub updates: usize,
    start: Instant,
    status: Option<RunningStatus>,
    readings: BTreeMap<String, Reading>,
    /// The overlays whose owners are alive.
    alive: BTreeSet<u32>,
    last_id: u32,
    /// An update has woken the long-running processes.
    is_woken: bool,
}

impl Machine {
    pub fn new(config: Config) -> Self {
        Self {
            screen: Screen::new(config.geometry),
            config,
            now: Duration::ZERO,
            updates: 0,
            start: Instant::now(),
            status: None,
            readings: BTreeMap::new(),
            alive: BTreeSet::new(),
            last_id: 0,
            is_woken: false,
        }
    }

    /// The screen's time at this point of the timeline.
    pub fn ms(time: Duration) -> u64 {
        (BOOTED_FOR + time).as_millis() as u64
    }

    pub fn has_status(&self) -> bool {
        self.status.is_some()
    }

    pub fn new_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    fn update<T>(&mut self, edit: impl FnOnce(&mut Screen) -> T) -> T {
        let before = self.screen.clone();
        self.screen.begin_update(Self::ms(self.now), |overlay| !self.alive.contains(&overlay.id));
        let result = edit(&mut self.screen);
        self.screen.end_update(self.config.periods());
        self.screen.blink(|| true);
        self.is_woken |= concerns_other_processes(&before, &self.screen);
        self.updates += 1;
        result
    }

    /// A one-off call.
    pub fn call(&mut self, edit: impl FnOnce(&mut Screen)) {
        self.update(|screen| {
            edit(screen);
            screen.lighting.note_activity();
        });
    }

    /// Writes the screen and the posts out and reads them back, as happens between any two processes.
    pub fn store_and_load(&mut self) {
        let posts = serde_json::from_str(&serde_json::to_string(&self.screen.layers.posts).unwrap()).unwrap();
        self.screen = serde_json::from_str(&serde_json::to_string(&self.screen).unwrap()).unwrap();
        self.screen.layers.posts = posts;
    }

    /// Gives `status` an event and lets it draw, if it is running. Otherwise `hold` updates the display.
    fn step(&mut self, event: ServiceEvent) {
        let (at, periods, mut status) = (self.start + self.now, self.config.periods(), self.status.take());
        self.is_woken = false;
        if let Some(status) = &mut status {
            status.handle(event, &self.readings, at);
        }
        self.update(|screen| {
            screen.move_scrolls(periods);
            let Some(RunningStatus { service, overlay, .. }) = &mut status else { return };
            let shown = service.draw(screen, overlay);
            screen.layers.overlays.put(overlay.clone());
            service.handle(ServiceEvent::Shown(shown), at);
        });
        self.status = status;
    }

    pub fn step_if_due(&mut self) {
        let is_timer_due =
            self.screen.next_due_ms(self.config.periods()).is_some_and(|due| due <= Self::ms(self.now));
        let service_due = self.status.as_ref().and_then(|status| status.service.due());
        if self.is_woken || is_timer_due || service_due.is_some_and(|due| due <= self.start + self.now) {
            self.step(ServiceEvent::Reports(Vec::new()));
        }
    }

    /// Changes what the value `name` reads.
    pub fn set(&mut self, name: &str, reading: Reading) {
        self.readings.insert(name.to_owned(), reading);
        self.step(ServiceEvent::Reports(Vec::new()));
    }

    /// Starts a process that owns an overlay.
    pub fn open(&mut self, id: u32, kind: OverlayKind, fill: impl FnOnce(&mut Screen, &mut Overlay)) {
        self.alive.insert(id);
        self.update(|screen| {
            let mut overlay = Overlay::new(id, kind);
            fill(screen, &mut overlay);
            screen.layers.overlays.put(overlay);
        });
    }

    /// Ends an overlay's owner, whose helper then updates the display.
    pub fn kill(&mut self, id: u32) {
        self.alive.remove(&id);
        self.update(|_| {});
    }

    pub fn start_status(&mut self, config: &Config) {
        let id = self.new_id();
        self.alive.insert(id);
        self.status = Some(RunningStatus::new(config, Purpose::Rotation, id, self.start + self.now));
        self.step(ServiceEvent::Reports(Vec::new()));
    }

    pub fn reload(&mut self, config: &Config) {
        self.step(ServiceEvent::Reload(Program::compile(config, Purpose::Rotation, &[]).unwrap()));
    }

    /// Ends `status`, with SIGTERM if it `may_finish`, and else with SIGKILL.
    pub fn end_status(&mut self, may_finish: bool) {
        let Some(RunningStatus { service, overlay, .. }) = self.status.take() else { return };
        if may_finish {
            self.update(|screen| service.draw_exit_text(screen, &overlay));
        }
        self.kill(overlay.id);
    }

    pub fn status_once(&mut self) {
        let at = self.start + self.now;
        let mut once = RunningStatus::new(&self.config, Purpose::FirstPage, 0, at);
        once.handle(ServiceEvent::Reports(Vec::new()), &self.readings, at);
        assert!(once.service.is_settled());
        self.call(|screen| _ = once.service.draw_once(screen));
    }

    /// Presses `button`, and returns whether that has gone to the listeners.
    pub fn press(&mut self, button: Button) -> bool {
        let (press_use, has_a_dialog) = self.update(|screen| {
            let press_use = PressUse::of(&button.into(), Duration::ZERO, screen);
            press_use.apply(screen);
            (press_use, screen.layers.has_dialog())
        });
        if press_use == PressUse::Listeners && !has_a_dialog && button != Button::Select {
            let is_back = matches!(button, Button::Up | Button::Left);
            self.step(ServiceEvent::Press(if is_back { Paging::Back } else { Paging::Forwards }));
        }
        press_use == PressUse::Listeners
    }
}
