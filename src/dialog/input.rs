//! A line of text, which is typed on keys or picked character by character.

use super::layout::{self, DialogRows};
use super::machine::{Dialog, DialogPress, Progress};
use super::picker::{Group, Pick, Picker};
use crate::config::SearchPattern;
use crate::content::charset::Speller;
use crate::content::screen::scroll::Scroller;
use crate::content::screen::{Cell, LINE_LIMIT};
use crate::content::text;
use crate::hd44780::Geometry;
use crate::key::Button;

/// What shows for a text that does not match the pattern.
const REFUSAL: &str = "Invalid";

/// What a text may be, and how it shows.
pub struct InputRules {
    pub only_digits: bool,
    /// The most characters.
    pub length: usize,
    /// What the whole text must match.
    pub pattern: Option<SearchPattern>,
    /// The last character that there is room for submits the text.
    pub ends_when_full: bool,
    /// Each character shows as `*`.
    pub is_masked: bool,
}

/// The text so far, and the character that is being picked.
pub struct InputDialog {
    title: Option<String>,
    text: Vec<char>,
    rules: InputRules,
    picker: Picker,
    /// The picker for while the text has no room, which offers no character.
    picker_when_full: Picker,
    /// A pick shows after the text, and `select` takes that instead of ending the dialog.
    is_picking: bool,
    /// The text was submitted and does not match, and no key has changed it since.
    pub is_refused: bool,
}

impl InputDialog {
    pub fn new(title: Option<String>, text: Vec<char>, rules: InputRules) -> Self {
        let picker = Picker::new(if rules.only_digits { Group::FOR_DIGITS } else { Group::FOR_TEXT });
        let picker_when_full = Picker::new(Group::WHEN_FULL);
        Self { title, text, rules, picker, picker_when_full, is_picking: false, is_refused: false }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Returns the text, and starts an empty one.
    pub fn take_text(&mut self) -> String {
        self.is_refused = false;
        self.text.drain(..).collect()
    }

    /// Accepts the text, unless the pattern refuses it.
    pub fn submit(&mut self) -> Progress {
        let text = String::from_iter(&self.text);
        self.is_refused = self.rules.pattern.as_ref().is_some_and(|pattern| pattern.find(&text).is_none());
        if self.is_refused { Progress::Open } else { Progress::Accepted }
    }

    fn add(&mut self, character: char) -> Progress {
        self.text.push(character);
        self.is_refused = false;
        if self.rules.ends_when_full && self.is_full() { self.submit() } else { Progress::Open }
    }

    pub fn is_full(&self) -> bool {
        self.text.len() >= self.rules.length
    }

    fn picker(&mut self) -> &mut Picker {
        if self.is_full() { &mut self.picker_when_full } else { &mut self.picker }
    }

    /// What shows after the text: the pick, or else a mark if there is room for more.
    fn prompt(&mut self) -> String {
        if !self.is_picking {
            return if self.is_full() { String::new() } else { "_".to_owned() };
        }
        match self.picker().current() {
            Pick::Character(character) => format!("[{character}]"),
            Pick::Finish => "[OK]".to_owned(),
            Pick::Erase => "[Del]".to_owned(),
        }
    }

    /// Removes the last character. If there is none, the dialog is left.
    pub fn erase(&mut self) -> Progress {
        self.is_refused = false;
        self.picker_when_full = Picker::new(Group::WHEN_FULL);
        if self.text.pop().is_some() { Progress::Open } else { Progress::Declined }
    }

    fn take_pick(&mut self) -> Progress {
        match self.picker().current() {
            Pick::Character(character) => self.add(character),
            Pick::Finish => self.submit(),
            Pick::Erase => self.erase(),
        }
    }
}

impl Dialog for InputDialog {
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows {
        let mut line = Vec::new();
        for &character in &self.text {
            line.extend(cells_of(if self.rules.is_masked { '*' } else { character }, speller));
        }
        let prompt = if self.is_refused && glass.rows == 1 { format!(" {REFUSAL}") } else { self.prompt() };
        line.extend(Cell::from_text(&prompt));
        let title = if self.is_refused { Some(REFUSAL) } else { self.title.as_deref() };
        let title = title.map(|title| speller.text(&text::one_line(title), LINE_LIMIT));
        layout::entry(glass, title, &line, scroller)
    }

    fn press(&mut self, press: DialogPress) -> Progress {
        let was_picking = std::mem::take(&mut self.is_picking);
        if press.chooses {
            return if was_picking { self.take_pick() } else { self.submit() };
        }
        if press.button == Button::Left {
            return if was_picking { Progress::Open } else { self.erase() };
        }
        (self.is_picking, self.is_refused) = (true, false);
        match press.button {
            Button::Right => self.picker().jump(),
            Button::Down if was_picking => self.picker().go_forwards(),
            Button::Up if was_picking => self.picker().go_back(),
            // The first `up` or `down` only shows the last pick again.
            _ => {}
        }
        Progress::Open
    }

    fn takes_text(&self) -> bool {
        true
    }

    fn type_character(&mut self, character: char) -> Progress {
        if self.is_full() || self.rules.only_digits && !character.is_ascii_digit() {
            return Progress::Open;
        }
        self.is_picking = false;
        self.add(character)
    }
}

/// The cells of one character of the text. It has at least one, so that the glass shows all that `left` can erase.
fn cells_of(character: char, speller: Speller) -> Vec<Cell> {
    if character.is_ascii() {
        return vec![Cell::Char(character)];
    }
    let cells = speller.text(&text::one_line(&character.to_string()), LINE_LIMIT);
    if cells.is_empty() { vec![Cell::Char('?')] } else { cells }
}
