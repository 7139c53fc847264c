//! The pages: which one is on show, and how far its long rows have scrolled.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use super::Readings;
use super::reading::Reading;
use super::template::{Compiler, Part, Wanted};
use crate::charset::{Rom, Speller};
use crate::config::Config;
use crate::hd44780::Position;
use crate::screen::{Cell, LINE_LIMIT, Screen, scroll};
use crate::text::{self, Piece};

/// A row of the glass and its template.
type Row = (usize, Vec<Part>);

pub struct Pages {
    pages: Vec<Vec<Row>>,
    /// Every row that any page names. A page that lacks one of them blanks it.
    rows: Vec<usize>,
    dwell: Duration,
    scroll: Duration,
    on_exit: Option<String>,
    rom: Rom,
    current: usize,
    turned_at: Instant,
    /// The page stays until then, so that its longest row gets to its end.
    turn_at: Instant,
}

impl Pages {
    /// The pages, and the values that they show.
    pub fn compile(config: &Config) -> Result<(Self, Vec<Wanted>)> {
        let status = &config.status;
        let mut compiler = Compiler::new(config);
        let mut pages = Vec::new();
        for page in &status.pages {
            let rows = page
                .rows
                .iter()
                .map(|row| compiler.parse(&row.value).map_err(|(cause, cure)| row.origin.error(cause, cure)));
            pages.push((page.first_row..).zip(rows.collect::<Result<Vec<_>>>()?).collect());
        }
        if pages.is_empty() {
            compiler.forget_users();
            for page in
                default_rows(config.geometry.columns, config.geometry.rows).chunks(config.geometry.rows)
            {
                let rows = page.iter().map(|row| compiler.parse(row).map_err(|(cause, _)| anyhow!(cause)));
                pages.push((0..).zip(rows.collect::<Result<Vec<_>>>()?).collect());
            }
        }
        let is_named =
            |row: &usize| pages.iter().any(|page: &Vec<Row>| page.iter().any(|(named, _)| named == row));
        let now = Instant::now();
        let pages = Self {
            rows: (0..config.geometry.rows).filter(is_named).collect(),
            pages,
            dwell: status.dwell,
            scroll: status.scroll,
            on_exit: status.on_exit.clone(),
            rom: config.rom,
            current: 0,
            turned_at: now,
            turn_at: now + status.dwell,
        };
        Ok((pages, compiler.wanted))
    }

    /// Drops all pages but the first, and the values that only they show.
    pub fn keep_first(&mut self, wanted: &mut Vec<Wanted>) {
        self.pages.truncate(1);
        // Values are numbered as they are met, so the first page's come first.
        let fields = self.pages.iter().flatten().flat_map(|(_, parts)| parts);
        let counts = fields.map(|part| if let Part::Field(index, _) = part { index + 1 } else { 0 });
        wanted.truncate(counts.max().unwrap_or(0));
    }

    /// Starts the first page afresh.
    pub fn restart(&mut self, now: Instant) {
        (self.current, self.turned_at, self.turn_at) = (0, now, now + self.dwell);
    }

    /// Forwards or back, going round at the ends.
    pub fn turn(&mut self, by: isize, now: Instant) {
        let next = (self.current as isize + by).rem_euclid(self.pages.len() as isize);
        self.restart(now);
        self.current = next as usize;
    }

    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// Draws the page that is due. Returns when it next turns or scrolls, if ever.
    pub fn draw(&mut self, screen: &mut Screen, readings: &Readings, now: Instant) -> Option<Instant> {
        let rotates = self.pages.len() > 1;
        if rotates && now >= self.turn_at {
            (self.current, self.turned_at) = ((self.current + 1) % self.pages.len(), now);
        }
        let steps =
            (now.saturating_duration_since(self.turned_at).as_nanos() / self.scroll.as_nanos()) as u64;
        let mut longest_pass = 0;
        for &row in &self.rows {
            let cells = self.cells(row, Speller::new(self.rom, screen), readings);
            let (columns, steps) = (screen.geometry.columns, steps as usize);
            let pass = scroll::pass_length(&cells, columns);
            screen.put(Position { row, column: 0 }, &scroll::window(&cells, columns, steps));
            longest_pass = longest_pass.max(pass);
        }
        self.turn_at = self.turned_at + self.dwell.max(self.scroll * longest_pass as u32);
        let next_step = (longest_pass > 0).then(|| self.turned_at + self.scroll.mul_f64((steps + 1) as f64));
        [rotates.then_some(self.turn_at), next_step].into_iter().flatten().min()
    }

    fn cells(&self, row: usize, speller: Speller, readings: &Readings) -> Vec<Cell> {
        let Some((_, parts)) = self.pages[self.current].iter().find(|(named, _)| *named == row) else {
            return Vec::new();
        };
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
        for (&row, line) in self.rows.iter().zip(text::lines(exit_text).chain(std::iter::repeat(""))) {
            let cells = Speller::new(self.rom, screen).text(&text::clean(line), LINE_LIMIT);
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
