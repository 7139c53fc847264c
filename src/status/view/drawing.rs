//! From a page or a post to rows of cells, with what is too long scrolled. Drawing has no side effects: the new
//! scroll positions and the missing fields are in its result.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use crate::content::charset::Speller;
use crate::content::screen::scroll::{Scroller, hash_of_words, pass_length};
use crate::content::screen::{Cell, LINE_LIMIT, Post, Screen, cut, graphics, visible_length};
use crate::content::text::Piece;
use crate::content::text::layout::{Align, fit};
use crate::status::data::{Answer, Pending, ValueId};
use crate::status::program::Program;
use crate::status::program::format::{FieldContent, FieldText};
use crate::status::program::page::Page;
use crate::status::program::template::{Part, Template};
use crate::status::store::Store;

/// Something that can scroll: a row, and the index of a field in it unless it is the whole row.
type ScrollId = (usize, Option<usize>);

/// How far the rows and fields of one page have scrolled. They all step together, so that one update moves them.
#[derive(Clone, Default)]
pub struct Scrolling {
    /// Its clock is `shown_for`, so it stands still while another page shows.
    scroller: Scroller,
    shown_for: Duration,
    /// How many steps the longest row or field needs to reach its end.
    longest_pass: usize,
    /// For each row or field, the hash of its words, and the step at which it last started from its beginning.
    starts: HashMap<ScrollId, (u64, usize)>,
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

/// A page as it looks, and the state of its scrolling and its fields.
#[derive(Default)]
pub struct Drawn {
    /// The cells of each row, counted from the screen's first. Rows beyond the last line are blank.
    pub lines: Vec<Vec<Cell>>,
    /// `None` if all of it fits.
    pub scrolling: Option<Scrolling>,
    /// The label of each field that has no `default`, and what it has shown.
    pub fields: Vec<(String, FieldContent)>,
}

/// Draws a page with one of its items, for `screen`. Long rows continue from `scrolling`.
pub fn draw_page(
    (page, item): (&Page, usize),
    scrolling: Option<&Scrolling>,
    program: &Program,
    store: &Store,
    screen: &Screen,
) -> Drawn {
    let answers = store.answers_for(page, item);
    let mut drawing = Drawing::new(&answers, scrolling, program);
    let lines = drawing.lines(page, Speller::new(program.rom, screen), screen.geometry().columns);
    drawing.finish(lines)
}

/// Draws a post in the pages' rows. Long rows continue from `scrolling`.
pub fn draw_post(post: &Post, scrolling: Option<&Scrolling>, program: &Program, screen: &Screen) -> Drawn {
    let columns = screen.geometry().columns;
    let mut drawing = Drawing::new(&|_| Err(Pending::UNKNOWN), scrolling, program);
    let mut words = DefaultHasher::new();
    post.edition.hash(&mut words);
    let mut lines = vec![Vec::new(); screen.geometry().rows];
    for (&row, cells) in program.rows.iter().zip(post.message.rows(columns, program.rows.len())) {
        lines[row] = drawing.window((row, None), words.finish(), &cells, columns);
    }
    drawing.finish(lines)
}

/// The lines of `on_exit`, one in each of the pages' rows, if there is such a text.
pub fn draw_exit_text(program: &Program, store: &Store, screen: &Screen) -> Option<Vec<Vec<Cell>>> {
    let answers = |value| store.answer(value).clone();
    let mut drawing = Drawing::new(&answers, None, program);
    let mut lines = vec![Vec::new(); screen.geometry().rows];
    for (&row, template) in program.rows.iter().zip(program.on_exit.as_ref()?) {
        let (line, _) = drawing.line(template, row, Speller::new(program.rom, screen));
        lines[row] = cut::marked(&line, screen.geometry().columns);
    }
    Some(lines)
}

/// One page while it is being drawn.
struct Drawing<'a> {
    answers: &'a dyn Fn(ValueId) -> Answer,
    scrolling: Scrolling,
    fields: Vec<(String, FieldContent)>,
}

impl<'a> Drawing<'a> {
    fn new(answers: &'a dyn Fn(ValueId) -> Answer, scrolling: Option<&Scrolling>, program: &Program) -> Self {
        let mut scrolling = Scrolling { longest_pass: 0, ..scrolling.cloned().unwrap_or_default() };
        // This starts the clock of a page that has only just begun to scroll.
        scrolling.pass_time(Duration::ZERO, program.scroll_ms);
        Self { answers, scrolling, fields: Vec::new() }
    }

    fn finish(self, lines: Vec<Vec<Cell>>) -> Drawn {
        let Self { scrolling, fields, .. } = self;
        Drawn { lines, scrolling: (scrolling.longest_pass > 0).then_some(scrolling), fields }
    }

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

    /// The cells of `template`, and a hash of the words in its fields.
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
                        hash_of_words(text.text.chars())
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

    /// The part of `cells` that shows now. Scrolling restarts when the hash in `words` changes.
    fn window(&mut self, id: ScrollId, words: u64, cells: &[Cell], width: usize) -> Vec<Cell> {
        let mut scroller = self.scrolling.scroller;
        let pass = pass_length(cells, width);
        let (known_words, start) = self.scrolling.starts.entry(id).or_insert((words, scroller.steps));
        if *known_words != words || pass == 0 {
            *known_words = words;
            *start = scroller.steps;
        }
        scroller.steps = scroller.steps.wrapping_sub(*start);
        self.scrolling.longest_pass = self.scrolling.longest_pass.max(pass);
        scroller.window(cells, width)
    }
}
