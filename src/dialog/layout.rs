//! How each dialog lies on a glass of any size.

use crate::content::screen::Cell;
use crate::content::screen::cut::{MARK, MORE_BEFORE};
use crate::content::screen::scroll::{Scroller, pass_length};
use crate::content::text::layout::{Align, fit, wrap};
use crate::hd44780::Geometry;

const POINTER: Cell = Cell::Char('>');
/// The fewest cells to which a label is cut to make room for its state.
const SHORTEST_LABEL: usize = 4;

/// A dialog as it is drawn, with a row for each of the glass's.
#[derive(Default)]
pub struct DialogRows {
    pub rows: Vec<Vec<Cell>>,
    /// Something is too long, so the next step looks different.
    pub scrolls: bool,
}

impl DialogRows {
    /// A dialog that has only its title so far. A one-row glass has no room for that.
    fn titled(glass: Geometry, title: Option<Vec<Cell>>, scroller: Scroller) -> Self {
        let mut drawn = Self::default();
        if let (Some(title), 2..) = (title, glass.rows) {
            let row = drawn.scrolled(&title, glass.columns, scroller);
            drawn.rows.push(row);
        }
        drawn
    }

    fn scrolled(&mut self, line: &[Cell], width: usize, scroller: Scroller) -> Vec<Cell> {
        self.scrolls |= pass_length(line, width) > 0;
        scroller.window(line, width)
    }
}

/// Which item is highlighted, and which are on the glass.
pub struct MenuList {
    count: usize,
    pub highlighted: usize,
    top: usize,
}

impl MenuList {
    /// A list of `count` items, of which the one at `highlighted` has the pointer.
    pub fn new(count: usize, highlighted: usize) -> Self {
        Self { count, highlighted, top: 0 }
    }

    /// Moves the pointer. It stops at the ends, unless it `wraps` round.
    pub fn move_by(&mut self, steps: isize, wraps: bool) {
        let wanted = self.highlighted as isize + steps;
        let count = self.count as isize;
        self.highlighted = if wraps { wanted.rem_euclid(count) } else { wanted.clamp(0, count - 1) } as usize;
    }

    /// Draws the menu. `item` gives a label and a state, and is called only for the items that show.
    pub fn draw(
        &mut self,
        glass: Geometry,
        title: Option<Vec<Cell>>,
        scroller: Scroller,
        item: impl Fn(usize) -> [Vec<Cell>; 2],
    ) -> DialogRows {
        let mut drawn = DialogRows::titled(glass, title, scroller);
        let height = glass.rows - drawn.rows.len();
        self.top = self.top.clamp((self.highlighted + 1).saturating_sub(height), self.highlighted);
        let end = self.count.min(self.top + height);
        let has_arrows = self.count > height;
        let width = glass.columns.saturating_sub(1 + usize::from(has_arrows));
        for index in self.top..end {
            let [label, state] = share_row(item(index), width);
            let (pointer, label) = if index == self.highlighted {
                (POINTER, drawn.scrolled(&label, width - state.len(), scroller))
            } else {
                (Cell::BLANK, Scroller::default().window(&label, width - state.len()))
            };
            let arrow = match (index == self.top && index > 0, index + 1 == end && end < self.count) {
                (true, true) => '↕',
                (true, false) => '↑',
                (false, true) => '↓',
                (false, false) => ' ',
            };
            drawn.rows.push([&[pointer], label.as_slice(), &state, &[Cell::Char(arrow)]].concat());
        }
        drawn
    }
}

/// Splits a row of `width` cells into the part that may scroll, and the part that stands at the right.
fn share_row([label, state]: [Vec<Cell>; 2], width: usize) -> [Vec<Cell>; 2] {
    if state.is_empty() {
        return [label, state];
    }
    let state = [&[Cell::BLANK], state.as_slice()].concat();
    if label.len() + state.len() <= width {
        [label, state]
    } else if SHORTEST_LABEL + 1 + state.len() <= width {
        // Without the mark, `Zone 1` with the state `2` could read as `Zone 2`.
        [label, [&[MARK], state.as_slice()].concat()]
    } else {
        [[label, state].concat(), Vec::new()]
    }
}

/// Draws a question over its two answers, or on a one-row glass beside the highlighted one.
pub fn question(glass: Geometry, text: &[Cell], is_yes: bool, scroller: Scroller) -> DialogRows {
    let highlighted = Cell::from_text(if is_yes { ">Yes" } else { ">No" });
    let mut drawn = DialogRows::default();
    if glass.rows == 1 {
        let question = drawn.scrolled(text, glass.columns.saturating_sub(4), scroller);
        drawn.rows.push([question, highlighted].concat());
        return drawn;
    }
    let lines = wrap(text, glass.columns, glass.columns, Cell::BLANK);
    let last = glass.rows - 2;
    for (row, line) in lines.into_iter().take(last + 1).enumerate() {
        let line = if row == last { &text[line.start..] } else { &text[line] };
        let line = drawn.scrolled(line, glass.columns, scroller);
        drawn.rows.push(line);
    }
    drawn.rows.resize(last + 1, Vec::new());
    let both = Cell::from_text(if is_yes { " No >Yes" } else { ">No  Yes" });
    drawn.rows.push(if glass.columns < both.len() { highlighted } else { both });
    drawn
}

/// Draws a line that is being entered, under its title. If it is too long, its end shows.
pub fn entry(glass: Geometry, title: Option<Vec<Cell>>, line: &[Cell], scroller: Scroller) -> DialogRows {
    let mut drawn = DialogRows::titled(glass, title, scroller);
    let mut row = line[line.len().saturating_sub(glass.columns)..].to_vec();
    if line.len() > glass.columns {
        row[0] = MORE_BEFORE;
    }
    drawn.rows.push(row);
    drawn
}

/// What a `number` dialog shows.
pub struct NumberView {
    pub title: Vec<Cell>,
    pub number: Vec<Cell>,
    pub unit: Vec<Cell>,
    /// The most cells that any number of the range takes, so that nothing else moves as it changes.
    pub widest: usize,
}

/// Draws a number with its title and its bar, as far as there is room. `bar` makes one of a given width.
pub fn number(
    glass: Geometry,
    view: NumberView,
    scroller: Scroller,
    bar: impl Fn(usize) -> Vec<Cell>,
) -> DialogRows {
    let unit = if view.widest + view.unit.len() <= glass.columns { view.unit } else { Vec::new() };
    let width = view.widest + unit.len();
    let value = fit(&[view.number, unit].concat(), width, Align::Right, Cell::BLANK);
    let mut drawn = DialogRows::default();
    let room = glass.columns.saturating_sub(width + 1);
    let beside = |left: Vec<Cell>| {
        if room == 0 { value.clone() } else { [left, vec![Cell::BLANK], value.clone()].concat() }
    };
    drawn.rows = match (glass.rows, view.title.is_empty()) {
        (1, _) => vec![beside(fit(&bar(room), room, Align::Left, Cell::BLANK))],
        (_, true) => vec![value.clone(), bar(glass.columns)],
        (2, false) => vec![beside(drawn.scrolled(&view.title, room, scroller)), bar(glass.columns)],
        (_, false) => {
            vec![drawn.scrolled(&view.title, glass.columns, scroller), value.clone(), bar(glass.columns)]
        }
    };
    drawn
}
