//! `status` as a state machine: an event and the time go in, and orders for the sources come out.
//!
//! It has no clock, thread or device of its own. So the running service, `--once`, `--list` and `--all` cannot disagree, and a
//! test can take it through hours in a millisecond.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::data::Missing;
use super::program::format::FieldContent;
use super::program::page::Page;
use super::program::{Program, Purpose};
use super::sources::{Order, Report, SourceId};
use super::store::{LabelKind, Store};
use super::view::drawing::{self, Drawn, Scrolling};
use super::view::preview::{self, Preview};
use super::view::rotation::Rotation;
use super::view::{PageId, PageItem, Paging, Selection, listing, verdict};
use crate::content::screen::{
    AlarmStart, Overlay, OverlayKind, PageArea, PageLight, Post, Screen, StatusOverlay,
};
use crate::content::text::one_line;

/// An input to the service.
pub enum ServiceEvent {
    /// Time has passed. These are the sources' reports since the last event, and there may be none.
    Reports(Vec<Report>),
    Press(Paging),
    Reload(Program),
    /// A page has reached the glass. This is what [`Service::draw`] or [`Service::draw_once`] returned for it.
    Shown(Shown),
}

/// The result of drawing a page on the screen.
#[derive(Default)]
pub struct Shown {
    drawn: Drawn,
    /// The time until the pages stop giving way in some cell that another call has written.
    gives_way_for: Option<Duration>,
}

/// The values, and the selection of the page that shows them.
pub struct Service {
    program: Program,
    store: Store,
    rotation: Rotation,
    /// The sources in the last [`Order::Want`]. It is `None` until this program's [`Order::Use`] has been sent.
    ordered: Option<BTreeSet<SourceId>>,
    /// The last known result of `dark_when`. It is kept while that is pending, so that a reload at night lights nothing.
    dark_when_holds: bool,
    /// No page has been on the glass yet.
    pub(super) is_starting: bool,
    /// When the pages next stop giving way in some cell.
    gives_way_until: Option<Instant>,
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
            dark_when_holds: false,
            is_starting: true,
            gives_way_until: None,
            updated_at: now,
        }
    }

    /// Handles `event`. The caller must have passed on every report up to `now`, in this event or an earlier one.
    pub fn handle(&mut self, event: ServiceEvent, now: Instant) -> Vec<Order> {
        match event {
            ServiceEvent::Reports(reports) => {
                for report in reports {
                    self.store.record(report);
                }
                self.update(now)
            }
            ServiceEvent::Press(paging) => {
                let orders = self.update(now);
                self.rotation.step(paging);
                orders
            }
            ServiceEvent::Reload(program) => {
                self.reload(program, now);
                self.update(now)
            }
            ServiceEvent::Shown(shown) => {
                self.note_shown(shown, now);
                Vec::new()
            }
        }
    }

    /// The warnings that the events so far have led to, for the caller to log.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.store.log.take_warnings()
    }

    /// Brings the values and the selection of the page up to `now`.
    fn update(&mut self, now: Instant) -> Vec<Order> {
        self.updated_at = now;
        self.gives_way_until.take_if(|until| now >= *until);
        // This repeats until nothing changes, since a page's `when` decides whether its `each` is fetched, and the `each`
        // decides whether the values in its rows are.
        self.store.update(now);
        while self.store.want(verdict::wanted(&self.program, &self.store)) {
            self.store.update(now);
        }
        self.store.log_reasons(now);
        if self.program.query.is_none() {
            self.rotation.update(&self.program, &self.store, now);
        }
        self.dark_when_holds =
            verdict::any_holds(&self.program.dark_when, &self.store).unwrap_or(self.dark_when_holds);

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
        self.store.reload(Rc::clone(&program.values));
        self.rotation.reload(&program, now);
        self.program = program;
        self.ordered = None;
    }

    fn note_shown(&mut self, Shown { drawn, gives_way_for }: Shown, now: Instant) {
        self.is_starting = false;
        self.gives_way_until = gives_way_for.and_then(|time| now.checked_add(time));
        self.rotation.set_scrolling(drawn.scrolling);
        for (label, content) in &drawn.fields {
            let log = &mut self.store.log;
            match content {
                FieldContent::Reading => log.note(label, LabelKind::OnPage, None, now),
                FieldContent::Missing(reason) => log.note(label, LabelKind::OnPage, Some(reason), now),
                FieldContent::Pending => {}
            }
        }
    }

    /// When the service next needs an event, even if no source reports anything.
    pub fn due(&self) -> Option<Instant> {
        let next_turn = self.rotation.due(&self.program).filter(|_| self.program.query.is_none());
        [self.store.due(self.updated_at), next_turn, self.gives_way_until].into_iter().flatten().min()
    }

    /// Whether `--once`, `--list`, `--all` or `--get` has all the values that it needs. A running `status` is never settled.
    pub fn is_settled(&self) -> bool {
        match self.program.purpose {
            Purpose::Rotation | Purpose::EachResult => false,
            Purpose::FirstPage => self.selection() != Selection::Undecided,
            Purpose::EveryPage | Purpose::EveryValue | Purpose::OneResult => {
                !self.store.is_any_pending(&verdict::wanted(&self.program, &self.store))
            }
        }
    }

    fn selection(&self) -> Selection {
        if self.program.purpose == Purpose::FirstPage {
            verdict::first_page(&self.program, &self.store)
        } else {
            self.rotation.selection()
        }
    }

    /// Selects a page and puts it on `screen`, and an alarm or a post in `overlay`, which is this service's own. Pass the
    /// result back as [`ServiceEvent::Shown`]. It is called under the display's lock, so it logs nothing.
    pub fn draw(&mut self, screen: &mut Screen, overlay: &mut Overlay) -> Shown {
        if self.is_starting {
            self.area(overlay).take_over(screen);
        }
        let starts = self.rotation.look_at(screen, &self.program, &self.store);
        let (area, pages, scheduler) = (self.area(overlay), &self.program.pages, &self.rotation.scheduler);
        let alarms = starts.iter().map(|&(index, began)| AlarmStart::new(began, pages[index].flashes));
        let selected = self.selected_page();
        let light = PageLight {
            colour: selected.and_then(|(_, page)| page.colour),
            alarms: alarms.reduce(AlarmStart::and),
            is_dark: self.dark_when_holds,
        };
        let awaits_a_press = selected.filter(|(_, page)| page.until_pressed).and_then(|(selected, _)| {
            starts.iter().find(|(index, _)| *index == selected).map(|&(_, began)| began)
        });
        let (is_alarm, is_new_post) = (scheduler.shows_an_alarm(), scheduler.time_above_calls().is_some());
        let post = self.selected_post(screen).map(|post| post.edition);
        overlay.kind =
            OverlayKind::Status(StatusOverlay { light, is_alarm, post, is_new_post, awaits_a_press });
        overlay.cells.clear();
        let Some(drawn) = self.draw_selection(screen, self.rotation.scrolling()) else {
            return Shown::default();
        };
        if is_alarm || post.is_some() {
            overlay.cells = screen.text.rows_as_cells(area.rows, &drawn.lines);
        }
        // The last page stays when the service ends. A post must not, since it may be removed after that.
        let gives_way_until_ms = area.put_page(screen, if post.is_some() { &[] } else { &drawn.lines });
        Shown {
            drawn,
            gives_way_for: gives_way_until_ms.map(|ms| Duration::from_millis(ms - screen.now_ms())),
        }
    }

    /// Writes the selected page to `screen` as an ordinary call would, for `--once`.
    pub fn draw_once(&self, screen: &mut Screen) -> Shown {
        let Some(drawn) = self.draw_selection(screen, None) else { return Shown::default() };
        let urgent_page = self.selected_page().filter(|(_, page)| page.is_urgent);
        screen.put_page_once(
            &self.program.rows,
            &drawn.lines,
            urgent_page.map(|(_, page)| (page.identity, page.flashes)),
        );
        Shown { drawn, gives_way_for: None }
    }

    /// Draws the selection. `None` means that the rows are to stay as they are.
    fn draw_selection(&self, screen: &Screen, scrolling: Option<&Scrolling>) -> Option<Drawn> {
        match self.selection() {
            _ if screen.layers.is_shutting_down() => None,
            Selection::Undecided => None,
            Selection::Blank => Some(Drawn::default()),
            Selection::Page(PageItem { page: PageId::Configured(index), item }) => {
                let page = (&self.program.pages[index], item);
                Some(drawing::draw_page(page, scrolling, &self.program, &self.store, screen))
            }
            Selection::Page(_) => {
                Some(drawing::draw_post(self.selected_post(screen)?, scrolling, &self.program, screen))
            }
        }
    }

    /// The selection and its index, if it is one of the configuration's pages.
    fn selected_page(&self) -> Option<(usize, &Page)> {
        let Selection::Page(PageItem { page: PageId::Configured(index), .. }) = self.selection() else {
            return None;
        };
        Some((index, &self.program.pages[index]))
    }

    fn selected_post<'a>(&self, screen: &'a Screen) -> Option<&'a Post> {
        let Selection::Page(page_item) = self.selection() else { return None };
        screen.layers.posts.iter().find(|post| PageId::Post(post.first_posted) == page_item.page)
    }

    fn area(&self, overlay: &Overlay) -> PageArea<'_> {
        PageArea { status: overlay.id, rows: &self.program.rows, give_way_ms: self.program.give_way_ms }
    }

    /// Puts `on_exit` in the pages' rows. Without it the page stays, but scrolled back to its start, since a row that
    /// stops half way could show a part of a number.
    pub fn draw_exit_text(&self, screen: &mut Screen, overlay: &Overlay) {
        let at_its_start =
            || self.selected_page().and(self.draw_selection(screen, None)).map(|drawn| drawn.lines);
        if let Some(lines) = drawing::draw_exit_text(&self.program, &self.store, screen).or_else(at_its_start)
        {
            self.area(overlay).put_page(screen, &lines);
        }
    }

    /// The result of `--get` or `--watch` as one clean line, or why there is none. It is `None` while that is pending.
    pub fn result(&self) -> Option<Result<String, Missing>> {
        let reading = self.store.answer(self.program.query?).as_ref().ok()?;
        Some(reading.text().map(|text| one_line(&text)))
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
