//! Putting a page on the screen, and scrolling what is too long.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::content::charset::{Rom, Speller};
use crate::content::screen::scroll::{Scroller, pass_length};
use crate::content::screen::{Cell, LINE_LIMIT, Screen, graphics, visible_length};
use crate::content::text::Piece;
use crate::content::text::layout::{Align, fit};
use crate::hd44780::Position;
use crate::status::Readings;
use crate::status::data::Missing;
use crate::status::program::format::FieldText;
use crate::status::program::pages::Page;
use crate::status::program::template::{Part, Template};

/// Something that can scroll: a row, and the index of a field in it unless it is the whole row.
type ScrollPlace = (usize, Option<usize>);

/// How far the things on the current page have scrolled. They all step together, so that one update moves them.
#[derive(Default)]
pub struct PageDrawing {
    pub scroller: Scroller,
    /// How many steps the longest needs to get to its end.
    pub longest_pass: usize,
    /// For each, a digest of its words, and the step at which it last began.
    starts: HashMap<ScrollPlace, (u64, usize)>,
    /// The label of each field that was last drawn and has no `default`, and why it shows `--` if it does.
    pub drawn_fields: Vec<(String, Option<Missing>)>,
}

impl PageDrawing {
    /// Draws `page` in `rows`, and blanks those of them that it lacks.
    pub fn draw(&mut self, page: &Page, rows: &[usize], screen: &mut Screen, rom: Rom, readings: &Readings) {
        let columns = screen.geometry.columns;
        let mut lines = vec![Vec::new(); page.first_row];
        self.longest_pass = 0;
        self.drawn_fields.clear();
        if let Some(template) = &page.big {
            let (line, words) = self.line(template, page.first_row, Speller::new(rom, screen), readings);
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
            let (line, words) = self.line(template, row, Speller::new(rom, screen), readings);
            lines.push(self.window((row, None), words, &line, columns));
        }
        for &row in rows {
            let line = lines.get(row).map_or(&[][..], Vec::as_slice);
            screen.put(Position { row, column: 0 }, &fit(line, columns, Align::Left, Cell::BLANK));
        }
        if self.longest_pass == 0 {
            self.scroller = Scroller::default();
            self.starts.clear();
        }
    }

    /// The cells of `template`, and a digest of the words in its fields.
    pub fn line(
        &mut self,
        template: &Template,
        row: usize,
        speller: Speller,
        readings: &Readings,
    ) -> (Vec<Cell>, u64) {
        let text = |part: &Part| {
            let Part::Field(field) = part else { return None };
            Some(field.text(readings))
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
                        self.drawn_fields.push((field.label.clone(), text.failure.clone()));
                    }
                    let cells = field.format.cells(text, speller);
                    let words =
                        if field.format.converts() || text.is_number { 0 } else { words_in(&text.text) };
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
        let mut scroller = self.scroller;
        let pass = pass_length(cells, width);
        let (known_words, start) = self.starts.entry(place).or_insert((words, scroller.steps));
        if *known_words != words || pass == 0 {
            *known_words = words;
            *start = scroller.steps;
        }
        scroller.steps = scroller.steps.wrapping_sub(*start);
        self.longest_pass = self.longest_pass.max(pass);
        scroller.window(cells, width)
    }
}

/// A digest of `text` that leaves out its numbers, so that a running clock or counter does not change it.
fn words_in(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    for c in text.chars().filter(|&c| !c.is_numeric() && !" .,:+-".contains(c)) {
        c.hash(&mut hasher);
    }
    hasher.finish()
}
