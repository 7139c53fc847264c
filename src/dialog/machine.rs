//! A dialog as a state machine: presses go in, and rows of cells come out.

use std::time::Instant;

use super::layout::DialogRows;
use crate::content::charset::Speller;
use crate::content::screen::scroll::Scroller;
use crate::hd44780::Geometry;
use crate::key::Button;

/// How far a dialog has got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Open,
    /// An item was chosen, or the answer is Yes.
    Accepted,
    /// It was left, or the answer is No.
    Declined,
}

/// A press of one of the five buttons, with what it means on this display's buttons.
#[derive(Clone, Copy)]
pub struct DialogPress {
    pub button: Button,
    /// When it was made.
    pub at: Instant,
    /// The press is the repeat of a button that is held.
    pub is_repeat: bool,
    /// The press is a click of the knob.
    pub is_click: bool,
    /// The button is `select`, or it is `right` where the wired buttons have no `select`.
    pub chooses: bool,
    /// The press wraps from one end to the other, since the wired buttons can move only one way.
    pub wraps: bool,
}

/// What differs between the kinds of dialog.
pub trait Dialog {
    /// Its rows, with what is too long scrolled as far as `scroller` says.
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows;

    /// Takes a press. Heed `chooses` and `wraps`, or a board with few buttons cannot work the dialog.
    fn press(&mut self, press: DialogPress) -> Progress;

    /// Takes a key whose name is `character`.
    fn type_character(&mut self, _character: char) -> Progress {
        Progress::Open
    }

    /// Whether characters are its text, rather than shortcuts.
    fn takes_text(&self) -> bool {
        false
    }

    /// Called before each drawing, with whether another dialog lies over this one.
    fn note_cover(&mut self, _is_covered: bool) {}

    /// Puts a question back on No, since the person may not have seen where it stood. Returns whether this is a question.
    fn back_to_no(&mut self) -> bool {
        false
    }

    /// Called as the dialog ends. The progress is still `Open` after a timeout or a signal.
    fn end(&mut self, _: Progress) {}

    /// Takes the text to print while the dialog runs, or as a signal ends it. Other answers are read from its fields.
    fn take_output(&mut self) -> String {
        String::new()
    }
}
