//! `status` as a state machine: an event and the time go in, and effects come out.
//!
//! It has no clock, thread or device of its own. So the service, `--once`, `--list` and `--all` cannot disagree, and a
//! test can take it through hours in a millisecond.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Instant;

use crate::content::screen::{PageLight, Screen};
use crate::status::program::format::FieldContent;
use crate::status::program::{Program, Purpose};
use crate::status::sources::{Order, Report, SourceId};
use crate::status::store::Store;
use crate::status::view::drawing::{self, Drawn};
use crate::status::view::preview::{self, Preview};
use crate::status::view::rotation::{Rotation, Turn};
use crate::status::view::{Choice, listing, verdict};

/// Something that has happened.
pub enum Event {
    /// Time has passed, in which the sources have had this to report, if anything.
    Reports(Vec<Report>),
    Press(Turn),
    Reload(Program),
    /// [`Service::draw`] has been called, with this result.
    Drawn(Drawn),
}

/// Something that is to be done.
pub enum Effect {
    Order(Order),
    Warn(String),
}

pub struct Service {
    program: Program,
    store: Store,
    rotation: Rotation,
    /// The sources that the last order wanted. It is `None` until they have been told of this program.
    ordered: Option<BTreeSet<SourceId>>,
    /// Whether `dark_when` held when that was last known, so that a reload does not light the display at night.
    is_night: bool,
    /// The rows that a reload has taken from the pages, until they have been blanked.
    rows_to_blank: BTreeSet<usize>,
    updated_at: Instant,
}

impl Service {
    /// A service that does nothing until its first event.
    pub fn new(program: Program, now: Instant) -> Self {
        Self {
            store: Store::new(Rc::clone(&program.values)),
            rotation: Rotation::new(&program, now),
            program,
            ordered: None,
            is_night: false,
            rows_to_blank: BTreeSet::new(),
            updated_at: now,
        }
    }

    /// Takes in `event`. All that the sources have reported by `now` must be in it, or must have come before it.
    pub fn handle(&mut self, event: Event, now: Instant) -> Vec<Effect> {
        let orders = match event {
            Event::Reports(reports) => {
                for report in reports {
                    self.store.record(report);
                }
                self.update(now)
            }
            Event::Press(turn) => {
                let orders = self.update(now);
                self.rotation.turn(turn, &self.program, now);
                orders
            }
            Event::Reload(program) => {
                self.reload(program, now);
                self.update(now)
            }
            Event::Drawn(drawn) => {
                self.note_drawn(drawn, now);
                Vec::new()
            }
        };
        let warnings = self.store.take_warnings().into_iter().map(Effect::Warn);
        orders.into_iter().map(Effect::Order).chain(warnings).collect()
    }

    /// Brings the values and the choice of the page up to `now`.
    fn update(&mut self, now: Instant) -> Vec<Order> {
        self.updated_at = now;
        // A page's `when` decides whether its `each` is wanted, and that decides about the values in its rows.
        self.store.update(now);
        while self.store.want(verdict::wanted(&self.program, &self.store)) {
            self.store.update(now);
        }
        self.store.log_reasons(now);
        self.rotation.update(&self.program, &self.store, now);
        self.is_night = verdict::any_holds(&self.program.dark_when, &self.store).unwrap_or(self.is_night);

        let mut orders = Vec::new();
        if self.ordered.is_none() {
            orders.push(Order::Use { sources: self.store.sources(), interval: self.program.interval });
        }
        let wanted = self.store.wanted_sources();
        if self.ordered.as_ref() != Some(&wanted) {
            orders.push(Order::Want(wanted.clone()));
            self.ordered = Some(wanted);
        }
        orders.extend(self.store.take_reads_due(now).into_iter().map(Order::ReadNow));
        orders
    }

    fn reload(&mut self, program: Program, now: Instant) {
        self.rows_to_blank.extend(&self.program.rows);
        self.rows_to_blank.retain(|row| !program.rows.contains(row));
        self.store.reload(Rc::clone(&program.values));
        self.rotation.reload(&program, now);
        self.program = program;
        self.ordered = None;
    }

    fn note_drawn(&mut self, drawn: Drawn, now: Instant) {
        self.rows_to_blank.clear();
        self.rotation.set_scrolling(drawn.scrolling);
        for (label, content) in &drawn.fields {
            match content {
                FieldContent::Reading => self.store.note_field(label, None, now),
                FieldContent::Missing(reason) => self.store.note_field(label, Some(reason), now),
                FieldContent::Pending => {}
            }
        }
    }

    /// When it next needs an event, even if nothing is reported until then.
    pub fn due(&self) -> Option<Instant> {
        [self.store.due(self.updated_at), self.rotation.due(&self.program)].into_iter().flatten().min()
    }

    /// Whether every first fetch that its purpose needs has ended. The service itself never gets that far.
    pub fn is_settled(&self) -> bool {
        match self.program.purpose {
            Purpose::Rotation => false,
            Purpose::FirstPage => self.choice() != Choice::Undecided,
            Purpose::EveryPage | Purpose::EveryValue => {
                !self.store.is_any_pending(&verdict::wanted(&self.program, &self.store))
            }
        }
    }

    fn choice(&self) -> Choice {
        if self.program.purpose == Purpose::FirstPage {
            verdict::first_page(&self.program, &self.store)
        } else {
            self.rotation.choice()
        }
    }

    /// Puts the chosen page on `screen`. Its result is the next event.
    pub fn draw(&self, screen: &mut Screen) -> Drawn {
        for &row in self.rows_to_blank.range(..screen.geometry.rows) {
            screen.set_row(row, &[]);
        }
        match self.choice() {
            Choice::Page(place) => {
                let page = (&self.program.pages[place.page], place.item);
                return drawing::draw_page(
                    page,
                    self.rotation.scrolling(),
                    &self.program,
                    &self.store,
                    screen,
                );
            }
            Choice::Blank => drawing::put_rows(&[], &self.program, screen),
            Choice::Undecided => {}
        }
        Drawn::default()
    }

    pub fn draw_exit_text(&self, screen: &mut Screen) {
        drawing::draw_exit_text(&self.program, &self.store, screen);
    }

    /// What the pages ask of the light.
    pub fn light(&self) -> PageLight {
        let has_alarm = self.rotation.has_alarm();
        let colour = match self.choice() {
            Choice::Page(place) => self.program.pages[place.page].colour,
            Choice::Blank | Choice::Undecided => None,
        };
        PageLight { colour, stays_lit: has_alarm, is_dark: self.is_night && !has_alarm }
    }

    /// The report of `--list`.
    pub fn listing(&self) -> String {
        listing::listing(&self.program, &self.store)
    }

    /// Every page, drawn on a copy of `blank`.
    pub fn previews(&self, blank: &Screen) -> Vec<Preview> {
        preview::previews(&self.program, &self.store, blank)
    }
}
