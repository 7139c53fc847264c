//! The pages: which one is on show, and how far its long rows have scrolled.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::Readings;
use super::reading::Reading;
use super::template::{Compiler, Part, Wanted};
use crate::charset::{Rom, Speller};
use crate::config::Config;
use crate::hd44780::Position;
use crate::os;
use crate::screen::scroll::{Scroller, pass_length};
use crate::screen::{Cell, LINE_LIMIT, Screen};
use crate::text::{self, Piece};

/// One page: a compiled template for each row from `first_row` on.
struct Page {
    first_row: usize,
    templates: Vec<Vec<Part>>,
}

impl Page {
    fn template(&self, row: usize) -> Option<&[Part]> {
        Some(self.templates.get(row.checked_sub(self.first_row)?)?)
    }
}

/// The compiled pages, and which of them shows.
pub struct Pages {
    pages: Vec<Page>,
    /// Every row that any page names. A page that lacks one of them blanks it.
    pub rows: Vec<usize>,
    dwell: Duration,
    scroll_ms: u64,
    on_exit: Option<String>,
    rom: Rom,
    current: usize,
    turned_at: Instant,
    scroller: Scroller,
    /// How many steps the current page's longest row needs to get to its end.
    longest_pass: usize,
}

impl Pages {
    /// Compiles the configuration's pages, or the default ones. Also returns the values that they show.
    pub fn compile(config: &Config) -> Result<(Self, Vec<Wanted>)> {
        let (status, geometry) = (&config.status, config.geometry);
        let mut compiler = Compiler::new(config);
        let mut pages = Vec::new();
        for page in &status.pages {
            let templates = page
                .rows
                .iter()
                .map(|row| compiler.parse(&row.value).map_err(|fault| row.origin.locate(&fault)));
            pages.push(Page { first_row: page.first_row, templates: templates.collect::<Result<_>>()? });
        }
        if pages.is_empty() {
            compiler.forget_users();
            for rows in default_rows(geometry.columns, geometry.rows).chunks(geometry.rows) {
                let templates = rows.iter().map(|row| compiler.parse(row));
                pages.push(Page { first_row: 0, templates: templates.collect::<Result<_>>()? });
            }
        }
        let pages = Self {
            rows: (0..geometry.rows)
                .filter(|&row| pages.iter().any(|page| page.template(row).is_some()))
                .collect(),
            pages,
            dwell: status.dwell,
            scroll_ms: config.periods().scroll_ms,
            on_exit: status.on_exit.clone(),
            rom: config.rom,
            current: 0,
            turned_at: Instant::now(),
            scroller: Scroller::default(),
            longest_pass: 0,
        };
        Ok((pages, compiler.wanted))
    }

    /// Drops all pages but the first, and the values that only they show.
    pub fn keep_first(&mut self, wanted: &mut Vec<Wanted>) {
        self.pages.truncate(1);
        // Values are numbered as they are met, so the first page's come first.
        let fields = self.pages.iter().flat_map(|page| &page.templates).flatten();
        let counts = fields.map(|part| if let Part::Field(index, _) = part { index + 1 } else { 0 });
        wanted.truncate(counts.max().unwrap_or(0));
    }

    /// Turns so many pages forwards or back, going round at the ends.
    pub fn turn(&mut self, by: isize, now: Instant) {
        self.current = (self.current as isize + by).rem_euclid(self.pages.len() as isize) as usize;
        (self.turned_at, self.scroller) = (now, Scroller::default());
    }

    /// Draws the page that is due. Returns when it next turns or scrolls, if ever.
    pub fn draw(&mut self, screen: &mut Screen, readings: &Readings, now: Instant) -> Option<Instant> {
        let (rotates, columns) = (self.pages.len() > 1, screen.geometry.columns);
        self.scroller.advance(os::now_ms(), self.scroll_ms);
        if rotates && now >= self.turned_at + self.dwell && self.scroller.steps >= self.longest_pass {
            self.turn(1, now);
            self.scroller.advance(os::now_ms(), self.scroll_ms);
        }
        self.longest_pass = 0;
        for &row in &self.rows {
            let cells = self.cells(row, Speller::new(self.rom, screen), readings);
            screen.put(Position { row, column: 0 }, &self.scroller.window(&cells, columns));
            self.longest_pass = self.longest_pass.max(pass_length(&cells, columns));
        }
        if self.longest_pass == 0 {
            self.scroller = Scroller::default();
        }
        let next_step = self.scroller.next_step_ms(self.scroll_ms).map(os::instant_at);
        let may_turn = rotates && self.scroller.steps >= self.longest_pass;
        [may_turn.then(|| self.turned_at + self.dwell), next_step].into_iter().flatten().min()
    }

    fn cells(&self, row: usize, speller: Speller, readings: &Readings) -> Vec<Cell> {
        let parts = self.pages[self.current].template(row).unwrap_or_default();
        let speller = parts.iter().take(LINE_LIMIT).fold(speller, |speller, part| match part {
            Part::Fixed(Piece::Text(text)) => speller.with_context(text),
            Part::Field(index, _) => match readings.get(*index) {
                Some(Reading::Text(text)) => speller.with_context(text),
                _ => speller,
            },
            Part::Fixed(_) => speller,
        });
        let mut line = Vec::new();
        for part in parts {
            match part {
                _ if line.len() >= LINE_LIMIT => break,
                Part::Fixed(piece) => speller.after(&mut line, piece),
                Part::Field(index, format) => line.extend(format.cells(readings.get(*index), speller)),
            }
        }
        line
    }

    /// Puts `on_exit` in the pages' rows, a line each; without it they stay as they are.
    pub fn draw_exit_text(&self, screen: &mut Screen) {
        let Some(exit_text) = &self.on_exit else { return };
        let mut lines = text::lines(exit_text);
        for &row in &self.rows {
            let line = text::clean(lines.next().unwrap_or_default());
            let cells = Speller::new(self.rom, screen).text(&line, LINE_LIMIT);
            screen.set_row(row, &cells);
        }
    }
}

/// Host name, address, load and temperature, in rows that fill whole pages where they can.
fn default_rows(columns: usize, rows: usize) -> &'static [&'static str] {
    match (columns, rows) {
        (..16, _) => &["{hostname}", "{ip}", "L {load}", "T {temp}°C"],
        (28.., 2) => &["{hostname} {ip}", "Load {load}  Temp {temp}°C"],
        (_, 1 | 3) => &["{hostname}", "{ip}", "Load {load} {temp|width=4}°C"],
        _ => &["{hostname}", "{ip}", "Load {load}", "Temp {temp}°C"],
    }
}
