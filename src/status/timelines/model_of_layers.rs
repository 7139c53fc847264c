//! The reference model of who has each cell and who gets a press. Each thing shows as a letter of its own.
//!
//! It allows any turn, and an alarm above or below the covers. When those must change is for the observer to judge.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Ticks;

pub const COLUMNS: usize = 8;
pub const ROWS: usize = 4;
pub const DWELL: Ticks = 4;
/// The letters of the two ordinary pages and of the urgent one. Each fills its rows.
pub const PAGES: [char; 2] = ['a', 'b'];
pub const ALARM: char = '!';

/// Some cells of one row, all with one letter.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub row: usize,
    pub columns: Range<usize>,
    pub letter: char,
}

/// A post, whose name and whose text are its letter.
#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub letter: char,
    pub is_urgent: bool,
    pub until_pressed: bool,
    pub until: Option<Ticks>,
}

/// What some process does.
#[derive(Clone, Debug)]
pub enum Act {
    Write(Stretch),
    Clear,
    /// A cover with this ID, until this time.
    Cover(u32, Stretch, Ticks),
    Dialog(u32),
    /// The owner of the cover or the dialog with this ID is killed.
    Kill(u32),
    Post(Note),
    Remove(char),
    /// An announcement, which is of a shutdown if it has an end.
    Announce(Option<Ticks>),
    /// The urgent page's condition begins or ends.
    Alarm(bool),
    /// A `status` starts, with these rows and this `give_way`.
    Start(Range<usize>, Ticks),
    KillStatus,
    /// `down` if true, and else `right`.
    Press(bool),
}

/// How high the page or the post that has its turn lies.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    BelowCalls,
    AboveCalls,
    AboveCovers,
}

/// What the screen's own cell holds.
#[derive(Clone, Copy, PartialEq)]
enum Own {
    /// A call has written this letter; at this time, if a `status` has to give way to it.
    Written(char, Option<Ticks>),
    Announced(char),
    /// Whatever a `status` has last put there, which is never a post.
    Page,
}

pub struct LayersModel {
    now: Ticks,
    cells: [[Own; COLUMNS]; ROWS],
    /// The running `status`: its rows, and its `give_way`.
    status: Option<(Range<usize>, Ticks)>,
    page_is_urgent: bool,
    /// Each cover's ID, cells and end, and whether an announcement has come since it.
    covers: Vec<(u32, Stretch, Ticks, bool)>,
    dialogs: Vec<u32>,
    shutdown_until: Option<Ticks>,
    /// The newest is last.
    notes: Vec<Note>,
    /// When a press last reached `status`, which may then show an ordinary page in spite of an alarm.
    turned_at: Option<Ticks>,
    /// The post that is in sight, and since when.
    in_sight: Option<(char, Ticks)>,
}

impl LayersModel {
    pub fn new() -> Self {
        Self {
            now: 0,
            cells: [[Own::Written(' ', None); COLUMNS]; ROWS],
            status: None,
            page_is_urgent: false,
            covers: Vec::new(),
            dialogs: Vec::new(),
            shutdown_until: None,
            notes: Vec::new(),
            turned_at: None,
            in_sight: None,
        }
    }

    pub fn pass_a_tick(&mut self) {
        self.now += 1;
        self.covers.retain(|(_, _, until, _)| self.now < *until);
        self.notes.retain(|note| note.until.is_none_or(|until| self.now < until));
        self.shutdown_until.take_if(|until| self.now >= *until);
    }

    pub fn names(&self) -> BTreeSet<String> {
        self.notes.iter().map(|note| note.letter.to_string()).collect()
    }

    /// Takes in `act`. Returns whether it is a press that a listener must get.
    pub fn apply(&mut self, act: &Act) -> bool {
        match act.clone() {
            Act::Write(Stretch { row, columns, letter }) => {
                self.cells[row][columns].fill(Own::Written(letter, self.status.as_ref().map(|_| self.now)));
            }
            Act::Clear => (self.cells, self.shutdown_until) = (Self::new().cells, None),
            Act::Cover(id, stretch, until) => self.covers.push((id, stretch, until, false)),
            Act::Dialog(id) => self.dialogs.push(id),
            Act::Kill(id) => {
                self.covers.retain(|cover| cover.0 != id);
                self.dialogs.retain(|&dialog| dialog != id);
            }
            Act::Post(note) => {
                let kind = |note: &Note| (note.letter, note.is_urgent, note.until_pressed);
                if !self.notes.iter().any(|old| kind(old) == kind(&note)) {
                    self.in_sight.take_if(|(letter, _)| *letter == note.letter);
                }
                self.notes.retain(|old| old.letter != note.letter);
                self.notes.push(note);
            }
            Act::Remove(letter) => self.notes.retain(|note| note.letter != letter),
            Act::Announce(until) => {
                self.cells = [[Own::Announced(' '); COLUMNS]; ROWS];
                self.cells[0][0] = Own::Announced('S');
                self.shutdown_until = until;
                for cover in &mut self.covers {
                    cover.3 = true;
                }
            }
            Act::Alarm(holds) => self.page_is_urgent = holds,
            Act::Start(rows, give_way) => {
                for cell in self.cells.iter_mut().flatten() {
                    *cell = if let Own::Written(letter, _) = *cell {
                        Own::Written(letter, None)
                    } else {
                        Own::Written(' ', None)
                    };
                }
                (self.status, self.shutdown_until) = (Some((rows, give_way)), None);
            }
            Act::KillStatus => self.status = None,
            Act::Press(is_down) => return self.press(is_down),
        }
        false
    }

    fn press(&mut self, is_down: bool) -> bool {
        if !self.dialogs.is_empty() {
            return true;
        }
        let count = self.notes.len();
        let seen = self.in_sight.filter(|(_, since)| !is_down && self.now >= since + 2);
        self.notes
            .retain(|note| !(note.until_pressed && seen.is_some_and(|(letter, _)| letter == note.letter)));
        if self.notes.len() == count {
            self.turned_at = Some(self.now);
        }
        self.notes.len() == count
    }

    /// The letters of the alarms that hold, and of the ordinary pages and posts that may take turns.
    fn candidates(&self) -> (Vec<char>, Vec<char>) {
        let notes = |is_urgent| {
            self.notes.iter().filter(move |note| note.is_urgent == is_urgent).map(|note| note.letter)
        };
        if self.status.is_none() {
            return (Vec::from_iter(notes(true).next_back()), Vec::from_iter(notes(false).next_back()));
        }
        (
            notes(true).chain(self.page_is_urgent.then_some(ALARM)).collect(),
            notes(false).chain(PAGES).collect(),
        )
    }

    /// The letter that the cell must have while `chosen` has its turn. `None` is that of any page.
    fn letter_at(&self, row: usize, column: usize, chosen: Option<(char, Level)>) -> Option<char> {
        let rows = self.status.as_ref().map_or(0..ROWS, |(rows, _)| rows.clone());
        let chosen = if rows.contains(&row) && self.shutdown_until.is_none() { chosen } else { None };
        let of_chosen = |letter: char| {
            let fills_its_rows = letter == ALARM || PAGES.contains(&letter);
            Some(if fills_its_rows || (row, column) == (rows.start, 0) { letter } else { ' ' })
        };
        let cover = self.covers.iter().rfind(|(_, stretch, _, is_older)| {
            stretch.row == row
                && stretch.columns.contains(&column)
                && !(*is_older && self.shutdown_until.is_some())
        });
        match (chosen, cover, self.cells[row][column]) {
            _ if !self.dialogs.is_empty() => Some('D'),
            (Some((letter, Level::AboveCovers)), ..) | (Some((letter, Level::AboveCalls)), None, _) => {
                of_chosen(letter)
            }
            (_, Some((_, stretch, ..)), _) => Some(stretch.letter),
            (Some((letter, _)), _, own) if self.status.is_none() || own == Own::Page => of_chosen(letter),
            (.., Own::Written(letter, _) | Own::Announced(letter)) => Some(letter),
            (.., Own::Page) => None,
        }
    }

    /// Checks that `glass` may show now.
    pub fn check(&mut self, glass: &[String]) -> Result<(), String> {
        self.let_the_pages_write();
        let (alarms, others) = self.candidates();
        let may_be_away = self.status.is_some() && self.turned_at.is_some_and(|at| self.now < at + DWELL);
        let mut choices = Vec::new();
        for &letter in &alarms {
            choices.extend([Level::AboveCalls, Level::AboveCovers].map(|level| Some((letter, level))));
        }
        if alarms.is_empty() || may_be_away {
            choices.extend(others.iter().map(|&letter| Some((letter, Level::BelowCalls))));
            // A new post comes above the calls' cells for a while.
            let posts = others.iter().filter(|letter| !PAGES.contains(letter));
            choices.extend(posts.map(|&letter| Some((letter, Level::AboveCalls))));
        }
        let fits = |chosen: &Option<(char, Level)>| {
            glass.iter().enumerate().all(|(row, text)| {
                text.chars().enumerate().all(|(column, found)| match self.letter_at(row, column, *chosen) {
                    Some(wanted) => found == wanted,
                    None => [' ', ALARM].contains(&found) || PAGES.contains(&found),
                })
            })
        };
        if !(choices.iter().any(fits) || choices.is_empty() && fits(&None)) {
            return Err(format!("it is not what any of {alarms:?} or {others:?} would leave"));
        }
        let is_in_sight = |letter: char| glass.iter().any(|row| row.contains(letter));
        let seen = self.notes.iter().map(|note| note.letter).find(|&letter| is_in_sight(letter));
        if self.in_sight.map(|(letter, _)| letter) != seen {
            self.in_sight = seen.map(|letter| (letter, self.now));
        }
        Ok(())
    }

    /// A running `status` takes each cell of its rows that no call has, and blanks an announcement that is over.
    fn let_the_pages_write(&mut self) {
        let (Some((rows, give_way)), None) = (&self.status, self.shutdown_until) else { return };
        for (row, cells) in self.cells.iter_mut().enumerate() {
            for cell in cells {
                match *cell {
                    Own::Written(_, Some(at)) if self.now < at + give_way => {}
                    _ if rows.contains(&row) => *cell = Own::Page,
                    Own::Announced(_) => *cell = Own::Written(' ', None),
                    _ => {}
                }
            }
        }
    }
}
