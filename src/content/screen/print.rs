//! Where printed text goes.

use std::ops::Range;

use super::scroll::{Scroller, ScrollingField};
use super::{Cell, Overlay, Screen, cut, visible_length};
use crate::content::text::layout::{self, Align};
use crate::hd44780::{Direction, Place, Position};

/// Cells of one line that are worth laying out; the rest counts as cut.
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

/// What a print wrote, and what it lost.
#[derive(Debug, Default)]
pub struct Printed {
    /// The places that were written.
    places: Vec<Place>,
    pub loss: Loss,
}

impl Printed {
    fn lose(&mut self, cells: &[Cell], loss: Loss) {
        if visible_length(cells) > 0 {
            self.loss = self.loss.max(loss);
        }
    }
}

impl Screen {
    /// Writes lines as `placement` says. Only text that is printed at the cursor moves the cursor.
    pub fn print(&mut self, lines: &[Vec<Cell>], placement: &Placement) -> Printed {
        let mut printed = Printed::default();
        let scrolled_before = if placement.scroll { self.scrolls.clone() } else { Vec::new() };
        if placement.clear {
            self.clear();
            printed.places.extend(0..self.geometry.places());
        }
        if placement.flows() {
            if placement.clear && self.entry.direction == Direction::Left {
                self.move_to(Position { row: 0, column: self.geometry.columns - 1 });
            }
            self.flow(lines, placement.wrap, &mut printed);
        } else {
            self.fill_field(lines, placement, &mut printed);
        }
        self.resume_scrolls(&scrolled_before);
        printed
    }

    /// Does as [`Self::print`], but into `overlay`. The screen's own text and cursor stay as they are.
    pub fn print_into(&self, overlay: &mut Overlay, lines: &[Vec<Cell>], placement: &Placement) -> Printed {
        let mut draft = self.clone();
        let printed = draft.print(lines, placement);
        overlay.cells =
            draft.cells.into_iter().enumerate().filter(|(place, _)| printed.places.contains(place)).collect();
        printed
    }

    /// Lets each field that has just been printed go on where it was `before`, if only its numbers have changed.
    fn resume_scrolls(&mut self, before: &[ScrollingField]) {
        for old in before {
            if let Some(new) = self.scrolls.iter().find(|new| !new.scroller.has_started() && new.is_like(old))
            {
                let mut scroller = old.scroller;
                scroller.steps %= old.pass_length().max(1);
                self.start_scroll(ScrollingField { scroller, ..new.clone() });
            }
        }
    }

    fn start_scroll(&mut self, scroll: ScrollingField) {
        self.put(Position { row: scroll.row, column: scroll.column }, &scroll.shown());
        self.scrolls.push(scroll);
    }

    fn fill_field(&mut self, lines: &[Vec<Cell>], placement: &Placement, printed: &mut Printed) {
        let (columns, rows) = (self.geometry.columns, self.geometry.rows);
        let cursor = self.cursor_position();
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
            printed.lose(&line[end..range.end], Loss::Text);
            if row < rows {
                let mut kept = line[range.start..end].to_vec();
                let goes_on_below = placement.wrap && row + 1 < rows;
                if !goes_on_below && cut::splits_a_number(line, end) {
                    if width_was_asked_for {
                        printed.loss = Loss::Digits;
                    } else if let Some(last) = kept.last_mut() {
                        *last = cut::MARK;
                    }
                }
                let length = if pads { width } else { kept.len() };
                let cells = layout::fit(&kept, length, placement.align.unwrap_or_default(), Cell::BLANK);
                printed.places.extend(self.put(Position { row, column }, &cells));
                if placement.is_at_cursor() {
                    self.move_to(Position { row, column: column + width - 1 });
                    self.advance_cursor(Direction::Right);
                }
            }
        }
    }

    fn flow(&mut self, lines: &[Vec<Cell>], wrap: bool, printed: &mut Printed) {
        let columns = self.geometry.columns;
        let loss = if self.cursor == 0 || !printed.places.is_empty() { Loss::Text } else { Loss::ScreenFull };
        let mut state = Flow::InRow;
        for (number, line) in lines.iter().enumerate() {
            if number > 0 {
                state = self.new_line(state);
            }
            let column = self.cursor_position().column.min(columns - 1);
            let room = if self.entry.direction == Direction::Right { columns - column } else { column + 1 };
            for (number, row) in rows_of(line, wrap, room, columns).into_iter().enumerate() {
                if number > 0 {
                    state = self.new_line(state);
                }
                for index in row {
                    if state == Flow::Full {
                        printed.lose(&line[index..=index], loss);
                        continue;
                    }
                    state = self.type_cell(line[index], printed);
                    if state == Flow::Full && cut::splits_a_number(line, index + 1) {
                        self.cells[self.cursor] = cut::MARK;
                    }
                }
            }
        }
    }

    /// Writes one cell at the cursor, and moves on as the entry mode says.
    fn type_cell(&mut self, cell: Cell, printed: &mut Printed) -> Flow {
        self.write(self.cursor, cell);
        printed.places.push(self.cursor);
        let direction = self.entry.direction;
        if self.entry.shift {
            let opposite = if direction == Direction::Right { Direction::Left } else { Direction::Right };
            self.shift_display(opposite, 1);
        } else if self.geometry.position(self.cursor, 0).is_some() {
            return self.advance_cursor(direction);
        }
        self.shift_cursor(direction, 1);
        Flow::InRow
    }

    /// Moves the cursor one cell in reading order, which is not the order of memory.
    fn advance_cursor(&mut self, direction: Direction) -> Flow {
        let from = self.cursor_position();
        let index = from.row * self.geometry.columns + from.column;
        let next = if direction == Direction::Right { Some(index + 1) } else { index.checked_sub(1) };
        let Some(to) = next.and_then(|next| self.geometry.positions().nth(next)) else { return Flow::Full };
        self.move_to(to);
        if to.row == from.row { Flow::InRow } else { Flow::JustWrapped }
    }

    /// Moves the cursor to the start of the row below the text's last cell.
    fn new_line(&mut self, state: Flow) -> Flow {
        let rightwards = self.entry.direction == Direction::Right;
        let row = match state {
            Flow::Full => return Flow::Full,
            // The cursor is already there; or, writing leftwards, it has wrapped to the row above.
            Flow::JustWrapped if rightwards => return Flow::InRow,
            Flow::JustWrapped => self.cursor_position().row + 2,
            Flow::InRow => self.cursor_position().row + 1,
        };
        if row >= self.geometry.rows {
            return Flow::Full;
        }
        self.move_to(Position { row, column: if rightwards { 0 } else { self.geometry.columns - 1 } });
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

fn rows_of(line: &[Cell], wrap: bool, first: usize, width: usize) -> Vec<Range<usize>> {
    if wrap {
        layout::wrap(line, first, width, Cell::BLANK)
    } else {
        std::iter::once(0..line.len()).collect()
    }
}
