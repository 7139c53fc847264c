//! A question, to be answered with Yes or No.

use super::layout::{DialogRows, question};
use super::machine::{Dialog, DialogPress, Progress};
use crate::content::charset::Speller;
use crate::content::screen::LINE_LIMIT;
use crate::content::screen::scroll::Scroller;
use crate::content::text;
use crate::hd44780::Geometry;
use crate::key::Button;

/// A question, and the answer that has the pointer.
pub struct ConfirmDialog {
    text: String,
    is_yes: bool,
}

impl ConfirmDialog {
    /// One that starts on No.
    pub fn new(question: &str) -> Self {
        Self { text: text::one_line(question), is_yes: false }
    }
}

impl Dialog for ConfirmDialog {
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows {
        question(glass, &speller.text(&self.text, LINE_LIMIT), self.is_yes, scroller)
    }

    fn press(&mut self, press: DialogPress) -> Progress {
        if press.chooses && self.is_yes {
            return Progress::Accepted;
        }
        match press.button {
            Button::Select | Button::Left => return Progress::Declined,
            Button::Up | Button::Down if press.wraps => self.is_yes = !self.is_yes,
            Button::Down | Button::Right => self.is_yes = true,
            Button::Up => self.is_yes = false,
        }
        Progress::Open
    }

    fn back_to_no(&mut self) -> bool {
        self.is_yes = false;
        true
    }

    fn type_character(&mut self, character: char) -> Progress {
        match character {
            '1' => self.is_yes = true,
            '0' => self.is_yes = false,
            _ => {}
        }
        Progress::Open
    }
}
