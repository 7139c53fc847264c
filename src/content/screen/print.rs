//! Where printed text goes.

use std::ops::Range;

use super::scroll::{Scroller, ScrollingField};
use super::text::Text;
use super::{Cell, cut, visible_length};
use crate::content::text::layout::{self, Align};
use crate::hd44780::{Direction, Place, Position};

/// The most cells of one line that are laid out. The rest counts as cut.
pub const LINE_LIMIT: usize = 4096;

/// Where text goes. Rows and columns count from 0, and lie on the glass.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placement {
    pub row: Option<usize>,
    pub column: Option<usize>,
    pub width: Option<usize>,
    pub align: Option<Align>,
    pub wrap: bool,
    pub clear: bool,
    /// A line that is too long scrolls instead of being cut.
    pub scroll: bool,
}

impl Placement {
    /// Whether the text runs on from the cursor, rather than filling a row or a field.
    pub fn flows(&self) -> bool {
        self.is_at_cursor() && self.width.is_none() && self.align.is_none()
    }

    fn is_at_cursor(&self) -> bool {
        self.row.is_none() && self.column.is_none()
    }
}

/// What did not fit, the most serious last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    #[default]
    None,
    Text,
    /// A width that was asked for ended inside a number.
    Digits,
    /// Earlier text at the cursor had used up the screen.
    ScreenFull,
}

/// One print into a [`Text`], and what came of it.
pub struct Printer<'a> {
    text: &'a mut Text,
    pub written: Vec<Place>,
    pub loss: Loss,
}

impl<'a> Printer<'a> {
    /// Writes `lines` into `text`, as `placement` says.
    pub fn print(text: &'a mut Text, lines: &[Vec<Cell>], placement: &Placement) -> Self {
        let scrolled_before = if placement.scroll { text.scrolls.clone() } else { Vec::new() };
        let mut written = Vec::new();
        if placement.clear {
            text.clear();
            written.extend(0..text.geometry.places());
            if placement.flows() && text.entry.direction == Direction::Left {
                text.move_to(Position { row: 0, column: text.geometry.columns - 1 });
            }
        }
        let mut printer = Self { text, written, loss: Loss::None };
        if placement.flows() {
            printer.flow(lines, placement.wrap);
        } else {
            printer.fill_field(lines, placement);
        }
        printer.resume_scrolls(&scrolled_before);
        printer
    }

    /// Notes that `cells` did not fit. Blanks are no loss.
    fn lose(&mut self, cells: &[Cell], loss: Loss) {
        if visible_length(cells) > 0 {
            self.loss = self.loss.max(loss);
        }
    }

    /// Gives each newly printed field the scroll position that it had `before`, if only its numbers have changed.
    fn resume_scrolls(&mut self, before: &[ScrollingField]) {
        for old in before {
            if let Some(new) =
                self.text.scrolls.iter().find(|new| !new.scroller.has_started() && new.is_like(old))
            {
                let mut scroller = old.scroller;
                scroller.steps %= old.pass_length().max(1);
                self.start_scroll(ScrollingField { scroller, ..new.clone() });
            }
        }
    }

    fn start_scroll(&mut self, scroll: ScrollingField) {
        self.text.put(Position { row: scroll.row, column: scroll.column }, &scroll.shown());
        self.text.scrolls.push(scroll);
    }

    /// Writes each line into a field of its own row.
    fn fill_field(&mut self, lines: &[Vec<Cell>], placement: &Placement) {
        let (columns, rows) = (self.text.geometry.columns, self.text.geometry.rows);
        let cursor = self.text.cursor_position();
        let starts_at_cursor = placement.is_at_cursor() && placement.width.is_some();
        let column =
            placement.column.unwrap_or(if starts_at_cursor { cursor.column.min(columns - 1) } else { 0 });
        let width = placement.width.unwrap_or(columns).min(columns - column);
        let pads = placement.scroll
            || placement.column.is_none()
            || placement.width.is_some()
            || placement.align.is_some();

        let width_was_asked_for = placement.width == Some(width);

        let pieces = lines.iter().flat_map(|line| {
            rows_of(line, placement.wrap, width, width).into_iter().map(move |range| (line, range))
        });
        for (row, (line, range)) in (placement.row.unwrap_or(cursor.row)..).zip(pieces) {
            if placement.scroll && row < rows && visible_length(line) > width {
                let scroller = Scroller::default();
                self.start_scroll(ScrollingField { row, column, width, cells: line.clone(), scroller });
                continue;
            }
            let room = if row < rows { width } else { 0 };
            let end = range.end.min(range.start + room);
            self.lose(&line[end..range.end], Loss::Text);
            if row < rows {
                let mut kept = line[range.start..end].to_vec();
                let goes_on_below = placement.wrap && row + 1 < rows;
                if !goes_on_below && cut::splits_a_number(line, end) {
                    if width_was_asked_for {
                        self.loss = Loss::Digits;
                    } else if let Some(last) = kept.last_mut() {
                        *last = cut::MARK;
                    }
                }
                let length = if pads { width } else { kept.len() };
                let cells = layout::fit(&kept, length, placement.align.unwrap_or_default(), Cell::BLANK);
                self.written.extend(self.text.put(Position { row, column }, &cells));
                if placement.is_at_cursor() {
                    self.text.move_to(Position { row, column: column + width - 1 });
                    self.advance_cursor(Direction::Right);
                }
            }
        }
    }

    /// Writes the lines from the cursor on, as a terminal does.
    fn flow(&mut self, lines: &[Vec<Cell>], wrap: bool) {
        let columns = self.text.geometry.columns;
        let loss =
            if self.text.cursor == 0 || !self.written.is_empty() { Loss::Text } else { Loss::ScreenFull };
        let mut state = Flow::InRow;
        for (number, line) in lines.iter().enumerate() {
            if number > 0 {
                state = self.new_line(state);
            }
            let column = self.text.cursor_position().column.min(columns - 1);
            let room =
                if self.text.entry.direction == Direction::Right { columns - column } else { column + 1 };
            for (number, row) in rows_of(line, wrap, room, columns).into_iter().enumerate() {
                if number > 0 {
                    state = self.new_line(state);
                }
                for index in row {
                    if state == Flow::Full {
                        self.lose(&line[index..=index], loss);
                        continue;
                    }
                    state = self.type_cell(line[index]);
                    if state == Flow::Full && cut::splits_a_number(line, index + 1) {
                        self.text.cells[self.text.cursor] = cut::MARK;
                    }
                }
            }
        }
    }

    /// Writes one cell at the cursor, and moves on as the entry mode says.
    fn type_cell(&mut self, cell: Cell) -> Flow {
        self.text.write(self.text.cursor, cell);
        self.written.push(self.text.cursor);
        let direction = self.text.entry.direction;
        if self.text.entry.shift {
            let opposite = if direction == Direction::Right { Direction::Left } else { Direction::Right };
            self.text.shift_display(opposite, 1);
        } else if self.text.geometry.position(self.text.cursor, 0).is_some() {
            return self.advance_cursor(direction);
        }
        self.text.shift_cursor(direction, 1);
        Flow::InRow
    }

    /// Moves the cursor one cell in reading order, which is not the order of memory.
    fn advance_cursor(&mut self, direction: Direction) -> Flow {
        let from = self.text.cursor_position();
        let index = from.row * self.text.geometry.columns + from.column;
        let next = if direction == Direction::Right { Some(index + 1) } else { index.checked_sub(1) };
        let Some(to) = next.and_then(|next| self.text.geometry.positions().nth(next)) else {
            return Flow::Full;
        };
        self.text.move_to(to);
        if to.row == from.row { Flow::InRow } else { Flow::JustWrapped }
    }

    /// Moves the cursor to the start of the row below the text's last cell.
    fn new_line(&mut self, state: Flow) -> Flow {
        let rightwards = self.text.entry.direction == Direction::Right;
        let row = match state {
            Flow::Full => return Flow::Full,
            // The cursor is already there; or, writing leftwards, it has wrapped to the row above.
            Flow::JustWrapped if rightwards => return Flow::InRow,
            Flow::JustWrapped => self.text.cursor_position().row + 2,
            Flow::InRow => self.text.cursor_position().row + 1,
        };
        if row >= self.text.geometry.rows {
            return Flow::Full;
        }
        self.text
            .move_to(Position { row, column: if rightwards { 0 } else { self.text.geometry.columns - 1 } });
        Flow::InRow
    }
}

/// Where text that flows from the cursor has got to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    InRow,
    /// The last cell filled its row, and the cursor has gone on to another.
    JustWrapped,
    /// The screen has no more room.
    Full,
}

/// The ranges of `line` that each fill a row, where the `first` row may be narrower than the others.
fn rows_of(line: &[Cell], wrap: bool, first: usize, width: usize) -> Vec<Range<usize>> {
    if wrap {
        layout::wrap(line, first, width, Cell::BLANK)
    } else {
        std::iter::once(0..line.len()).collect()
    }
}
