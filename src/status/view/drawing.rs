//! Putting a page on a screen, and scrolling what is too long. Drawing changes nothing but that screen. What it finds
//! out on the way is in its result.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use crate::content::charset::Speller;
use crate::content::screen::scroll::{Scroller, pass_length, words_in};
use crate::content::screen::{Cell, LINE_LIMIT, Screen, graphics, visible_length};
use crate::content::text::Piece;
use crate::content::text::layout::{Align, fit};
use crate::hd44780::Position;
use crate::status::data::{Answer, ValueId};
use crate::status::program::Program;
use crate::status::program::format::{FieldContent, FieldText};
use crate::status::program::page::Page;
use crate::status::program::template::{Part, Template};
use crate::status::store::Store;

/// Something that can scroll: a row, and the index of a field in it unless it is the whole row.
type ScrollPlace = (usize, Option<usize>);

/// How far the things on one page have scrolled. They all step together, so that one update moves them.
#[derive(Clone, Default)]
pub struct Scrolling {
    /// It goes by `shown_for`, so it stands still while another page shows.
    scroller: Scroller,
    shown_for: Duration,
    /// How many steps the longest needs to get to its end.
    longest_pass: usize,
    /// For each, a digest of its words, and the step at which it last began.
    starts: HashMap<ScrollPlace, (u64, usize)>,
}

impl Scrolling {
    /// Notes that the page has shown for `time`, and takes a step if one is due.
    pub fn pass_time(&mut self, time: Duration, step_ms: u64) {
        self.shown_for += time;
        self.scroller.advance(self.shown_for.as_millis() as u64, step_ms);
    }

    pub fn time_to_next_step(&self, step_ms: u64) -> Duration {
        Duration::from_millis(self.scroller.next_step_ms(step_ms).unwrap_or(0)).saturating_sub(self.shown_for)
    }

    pub fn has_reached_its_end(&self) -> bool {
        self.scroller.steps >= self.longest_pass
    }
}

/// What drawing a page has found out.
#[derive(Default)]
pub struct Drawn {
    /// `None` if all of it fits.
    pub scrolling: Option<Scrolling>,
    /// The label of each field that has no `default`, and what it has shown.
    pub fields: Vec<(String, FieldContent)>,
}

/// Draws a page with one of its items, and blanks the other pages' rows. It goes on from `scrolling`.
pub fn draw_page(
    (page, item): (&Page, usize),
    scrolling: Option<&Scrolling>,
    program: &Program,
    store: &Store,
    screen: &mut Screen,
) -> Drawn {
    let mut scrolling = Scrolling { longest_pass: 0, ..scrolling.cloned().unwrap_or_default() };
    // This starts the time of a page that has only just begun to scroll.
    scrolling.pass_time(Duration::ZERO, program.scroll_ms);
    let mut drawing = Drawing { answers: &store.answers_for(page, item), scrolling, fields: Vec::new() };
    let lines = drawing.lines(page, Speller::new(program.rom, screen), screen.geometry.columns);
    put_rows(&lines, program, screen);
    let Drawing { scrolling, fields, .. } = drawing;
    Drawn { scrolling: (scrolling.longest_pass > 0).then_some(scrolling), fields }
}

/// Puts `lines` in the pages' rows, and blanks those of them that have none.
pub fn put_rows(lines: &[Vec<Cell>], program: &Program, screen: &mut Screen) {
    for &row in &program.rows {
        let line = lines.get(row).map_or(&[][..], Vec::as_slice);
        screen
            .put(Position { row, column: 0 }, &fit(line, screen.geometry.columns, Align::Left, Cell::BLANK));
    }
}

/// Puts `on_exit` in the pages' rows, a line each; without it they stay as they are.
pub fn draw_exit_text(program: &Program, store: &Store, screen: &mut Screen) {
    let Some(lines) = &program.on_exit else { return };
    let answers = |value| store.answer(value).clone();
    let mut drawing = Drawing { answers: &answers, scrolling: Scrolling::default(), fields: Vec::new() };
    for (index, &row) in program.rows.iter().enumerate() {
        let line = |template| drawing.line(template, row, Speller::new(program.rom, screen)).0;
        let cells = lines.get(index).map(line).unwrap_or_default();
        screen.set_row(row, &cells);
    }
}

/// One page while it is being drawn.
struct Drawing<'a> {
    answers: &'a dyn Fn(ValueId) -> Answer,
    scrolling: Scrolling,
    fields: Vec<(String, FieldContent)>,
}

impl Drawing<'_> {
    /// The cells of each row, from the screen's first to the page's last.
    fn lines(&mut self, page: &Page, speller: Speller, columns: usize) -> Vec<Vec<Cell>> {
        let mut lines = vec![Vec::new(); page.first_row];
        if let Some(template) = &page.big {
            let (line, words) = self.line(template, page.first_row, speller);
            let big = graphics::big_if_it_fits(&line[..visible_length(&line)], columns);
            lines.extend(match big {
                Some(big) => big.map(|row| fit(&row, columns, Align::Center, Cell::BLANK)),
                None if line.len() <= columns => {
                    [fit(&line, columns, Align::Center, Cell::BLANK), Vec::new()]
                }
                None => [self.window((page.first_row, None), words, &line, columns), Vec::new()],
            });
        }
        for (row, template) in (page.first_plain_row()..).zip(&page.rows) {
            let (line, words) = self.line(template, row, speller);
            lines.push(self.window((row, None), words, &line, columns));
        }
        lines
    }

    /// The cells of `template`, and a digest of the words in its fields.
    fn line(&mut self, template: &Template, row: usize, speller: Speller) -> (Vec<Cell>, u64) {
        let text = |part: &Part| {
            let Part::Field(field) = part else { return None };
            Some(field.text(self.answers))
        };
        let parts: Vec<(&Part, Option<FieldText>)> =
            template.0.iter().take(LINE_LIMIT).map(|part| (part, text(part))).collect();
        let speller = parts.iter().fold(speller, |speller, part| match part {
            (Part::Fixed(Piece::Text(text)), _) | (_, Some(FieldText { text, .. })) => {
                speller.with_context(text)
            }
            _ => speller,
        });
        let mut line = Vec::new();
        let mut all_words = DefaultHasher::new();
        for (index, part) in parts.iter().enumerate() {
            if line.len() >= LINE_LIMIT {
                break;
            }
            match part {
                (Part::Fixed(piece), _) => speller.after(&mut line, piece),
                (Part::Field(field), Some(text)) => {
                    if !field.format.has_default() {
                        self.fields.push((field.label.clone(), text.content.clone()));
                    }
                    let cells = field.format.cells(text, speller);
                    let words = if field.format.converts() || text.is_number {
                        0
                    } else {
                        words_in(text.text.chars())
                    };
                    words.hash(&mut all_words);
                    match field.format.scroll_width() {
                        Some(width) => line.extend(self.window((row, Some(index)), words, &cells, width)),
                        None => line.extend(cells),
                    }
                }
                (Part::Field(_), None) => {}
            }
        }
        (line, all_words.finish())
    }

    /// The part of `cells` that shows now. It starts again when its `words` change.
    fn window(&mut self, place: ScrollPlace, words: u64, cells: &[Cell], width: usize) -> Vec<Cell> {
        let mut scroller = self.scrolling.scroller;
        let pass = pass_length(cells, width);
        let (known_words, start) = self.scrolling.starts.entry(place).or_insert((words, scroller.steps));
        if *known_words != words || pass == 0 {
            *known_words = words;
            *start = scroller.steps;
        }
        scroller.steps = scroller.steps.wrapping_sub(*start);
        self.scrolling.longest_pass = self.scrolling.longest_pass.max(pass);
        scroller.window(cells, width)
    }
}
