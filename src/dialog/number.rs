//! A number, which is raised and lowered in steps.

use super::exact::{Exact, written};
use super::layout::{self, DialogRows, NumberView};
use super::machine::{Dialog, DialogPress, Progress};
use crate::content::charset::Speller;
use crate::content::screen::scroll::Scroller;
use crate::content::screen::{Cell, LINE_LIMIT, graphics};
use crate::content::text;
use crate::hd44780::Geometry;
use crate::key::Button;

/// The values that a number may take, in billionths.
#[derive(Clone, Copy)]
pub struct NumberRange {
    pub min: i128,
    pub max: i128,
    /// The change for one press. The number shows with as many decimals as this was written with.
    pub step: Exact,
    pub start: i128,
    /// The most characters that any of the values takes.
    pub widest: usize,
}

/// The number so far.
pub struct NumberDialog {
    title: Option<String>,
    unit: Option<String>,
    range: NumberRange,
    /// Each change is printed, and the starting value again if the dialog is cancelled.
    is_live: bool,
    value: i128,
    to_print: String,
}

impl NumberDialog {
    pub fn new(title: Option<String>, unit: Option<String>, range: NumberRange, is_live: bool) -> Self {
        Self { title, unit, range, is_live, value: range.start, to_print: String::new() }
    }

    fn print(&mut self, value: i128) {
        self.to_print += &(written(value, self.range.step.decimals) + "\n");
    }
}

impl Dialog for NumberDialog {
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows {
        let NumberRange { min, max, step, widest, .. } = self.range;
        let spell = |text: &Option<String>| {
            speller.text(&text::one_line(text.as_deref().unwrap_or_default()), LINE_LIMIT)
        };
        let number = Cell::from_text(&written(self.value, step.decimals));
        let mut unit = spell(&self.unit);
        // A unit that starts with a digit would pass for a part of the number.
        if matches!(unit.first(), Some(Cell::Char('0'..='9'))) {
            unit.insert(0, Cell::BLANK);
        }
        let share = (self.value - min) as f64 / (max - min) as f64;
        let view = NumberView { title: spell(&self.title), number, unit, widest };
        layout::number(glass, view, scroller, |width| speller.text(&graphics::bar(share, width), width))
    }

    fn press(&mut self, press: DialogPress) -> Progress {
        let NumberRange { min, max, step: Exact { billionths: step, .. }, .. } = self.range;
        if press.chooses {
            return Progress::Accepted;
        }
        let raises = match press.button {
            Button::Left => return Progress::Declined,
            Button::Select | Button::Right => return Progress::Open,
            // A knob that is turned clockwise moves down a menu, and is expected to raise a number.
            Button::Up => !press.is_click,
            Button::Down => press.is_click,
        };
        let (end, other_end, change) = if raises { (max, min, step) } else { (min, max, -step) };
        let next =
            if press.wraps && self.value == end { other_end } else { (self.value + change).clamp(min, max) };
        if next != self.value && self.is_live {
            self.print(next);
        }
        self.value = next;
        Progress::Open
    }

    fn end(&mut self, progress: Progress) {
        if progress == Progress::Accepted {
            self.print(self.value);
        } else if self.is_live {
            self.print(self.range.start);
        }
    }

    fn take_output(&mut self) -> String {
        std::mem::take(&mut self.to_print)
    }
}
