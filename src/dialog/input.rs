//! `input`, which lets the keys enter a line of text.

use std::time::Duration;

use anyhow::Result;
use rustix::process::{Resource, Rlimit, setrlimit};

use super::layout::{self as dialog, DialogRows};
use super::open::{Dialog, DialogPress, Progress, ask};
use super::picker::{Group, Pick, Picker};
use crate::cli::{arguments, log, output};
use crate::content::charset::Speller;
use crate::content::screen::scroll::Scroller;
use crate::content::screen::{Cell, LINE_LIMIT};
use crate::content::text;
use crate::error;
use crate::hd44780::Geometry;
use crate::key::Button;
use crate::runtime::Context;

/// The most characters in a text.
const LONGEST_TEXT: usize = 256;

/// Let the keys enter a line of text, and print it
#[derive(clap::Args)]
#[command(
    after_help = "A key whose name is one character types it. Left erases, and on an empty text exits 4. Select
prints the text. Without such keys: up and down pick a character, right jumps between small letters,
capitals, digits and signs, and select adds it.

Examples:
  lcdctl input --title Name --default pi
  lcdctl input --title PIN --digits --length 4 --mask --timeout 30s"
)]
pub struct Input {
    /// Keep this in the top row, if the display has more than one
    #[arg(long, value_name = "TEXT", value_parser = arguments::text())]
    title: Option<String>,
    /// Take only the digits 0 to 9
    #[arg(long)]
    digits: bool,
    /// Take at most this many characters
    #[arg(long, value_name = "N", default_value_t = LONGEST_TEXT, value_parser = length)]
    length: usize,
    /// Start with this text
    #[arg(long, value_name = "TEXT", value_parser = arguments::text())]
    default: Option<String>,
    /// Show * for each character, and keep the text out of every file and log
    #[arg(long)]
    mask: bool,
    /// Exit 4 when there has been no press for this long
    #[arg(long, value_name = "TIME", value_parser = arguments::duration)]
    timeout: Option<Duration>,
}

fn length(argument: &str) -> Result<usize, String> {
    let length = argument.parse().ok().filter(|length| (1..=LONGEST_TEXT).contains(length));
    length.ok_or_else(|| format!("give a whole number from 1 to {LONGEST_TEXT}"))
}

impl Input {
    pub fn run(self, context: Context) -> Result<()> {
        let text = self.starting_text()?;
        if self.mask {
            // A trace has each byte that goes to the glass, and so each character that is picked.
            log::leave_out_traces();
            setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) })?;
        }
        let timeout = self.timeout;
        let mut dialog = InputDialog {
            text,
            picker: Picker::new(if self.digits { Group::FOR_DIGITS } else { Group::FOR_TEXT }),
            picker_when_full: Picker::new(Group::WHEN_FULL),
            is_picking: false,
            options: self,
        };
        ask(&mut dialog, timeout, context)?;
        output::write(String::from_iter(dialog.text) + "\n")
    }

    /// The characters of `--default`. An error does not quote it, since it may be a password.
    fn starting_text(&self) -> Result<Vec<char>> {
        let text: Vec<char> = self.default.iter().flat_map(|text| text.chars()).collect();
        if text.len() > self.length {
            let cause =
                format!("--default has {} characters, and the text may have {}", text.len(), self.length);
            return Err(error::usage(
                cause,
                format!("shorten it, or give a --length of up to {LONGEST_TEXT}"),
            ));
        }
        if text.iter().any(|character| character.is_control()) {
            return Err(error::usage(
                "--default has a line break or another control character",
                "give one line of text",
            ));
        }
        if self.digits && !text.iter().all(char::is_ascii_digit) {
            return Err(error::usage(
                "--default has more than digits",
                "give only 0 to 9, or leave out --digits",
            ));
        }
        Ok(text)
    }
}

struct InputDialog {
    options: Input,
    text: Vec<char>,
    picker: Picker,
    /// The picker for while the text has no room, which offers no character.
    picker_when_full: Picker,
    /// A pick shows after the text, and `select` takes that instead of ending the dialog.
    is_picking: bool,
}

impl InputDialog {
    fn is_full(&self) -> bool {
        self.text.len() >= self.options.length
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

    fn erase(&mut self) -> Progress {
        self.picker_when_full = Picker::new(Group::WHEN_FULL);
        if self.text.pop().is_some() { Progress::Open } else { Progress::Declined }
    }

    fn take_pick(&mut self) -> Progress {
        match self.picker().current() {
            Pick::Character(character) => {
                self.text.push(character);
                Progress::Open
            }
            Pick::Finish => Progress::Accepted,
            Pick::Erase => self.erase(),
        }
    }
}

impl Dialog for InputDialog {
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows {
        let mut line = Vec::new();
        for &character in &self.text {
            line.extend(cells_of(if self.options.mask { '*' } else { character }, speller));
        }
        line.extend(Cell::from_text(&self.prompt()));
        let title = self.options.title.as_ref().map(|title| speller.text(&text::one_line(title), LINE_LIMIT));
        dialog::entry(glass, title, &line, scroller)
    }

    fn press(&mut self, press: DialogPress) -> Progress {
        let was_picking = std::mem::take(&mut self.is_picking);
        if press.chooses {
            return if was_picking { self.take_pick() } else { Progress::Accepted };
        }
        if press.button == Button::Left {
            return if was_picking { Progress::Open } else { self.erase() };
        }
        self.is_picking = true;
        match press.button {
            Button::Right => self.picker().jump(),
            Button::Down if was_picking => self.picker().go_forwards(),
            Button::Up if was_picking => self.picker().go_back(),
            // The first `up` or `down` only shows the last pick again.
            _ => {}
        }
        Progress::Open
    }

    fn type_character(&mut self, character: char) {
        if !self.is_full() && (character.is_ascii_digit() || !self.options.digits) {
            self.text.push(character);
            self.is_picking = false;
        }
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
