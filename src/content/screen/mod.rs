//! The screen as the user asked for it, and its edits. No I/O.

mod authors;
mod backlight;
mod cell;
mod colour;
pub mod cut;
pub mod graphics;
mod layers;
mod overlay;
mod post;
mod press;
mod print;
pub mod scroll;
mod stored_overlay;
#[cfg(test)]
mod tests;
mod timers;

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};

pub use authors::PageArea;
pub use backlight::{Backlight, LightOutput};
pub use cell::{Cell, visible_length};
pub use colour::Colour;
pub use overlay::{Overlay, OverlayKind, Overlays, PageLight, StatusOverlay};
pub use post::{Message, POST_LIMIT, Post, Posts, Stamp};
pub use press::PressUse;
pub use print::{LINE_LIMIT, Loss, Placement};
pub use timers::Periods;

use self::authors::Authors;
use self::layers::LayerTimes;
use self::scroll::ScrollingField;
use crate::hd44780::{CursorStyle, Direction, Geometry, Glyph, MAX_SLOTS, Place, Position};

/// A glyph that the user has defined.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UserGlyph {
    pub dots: Glyph,
    /// The grapheme that prints as this glyph.
    pub alias: Option<String>,
}

/// How `print` moves at the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EntryMode {
    pub direction: Direction,
    /// The display moves instead, so that the cursor seems to stand still.
    pub shift: bool,
}

/// All that users have asked the display to show: text, cursor, glyphs, modes, light and overlays.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Screen {
    pub geometry: Geometry,
    /// A cell for each place in memory, so that a shift can bring hidden ones onto the glass.
    cells: Vec<Cell>,
    pub cursor: Place,
    pub cursor_style: CursorStyle,
    pub on: bool,
    /// Steps that the display has moved to the left.
    pub shift: usize,
    pub entry: EntryMode,
    pub backlight: Backlight,
    pub glyphs: [Option<UserGlyph>; MAX_SLOTS],
    #[serde(rename = "covers")]
    pub overlays: Overlays,
    #[serde(default)]
    scrolls: Vec<ScrollingField>,
    /// The ID of the newest `marquee` on each row that has had one.
    #[serde(default)]
    pub marquees: BTreeMap<usize, u32>,
    /// The time of the last press or one-off write, if the backlight has a time-out.
    #[serde(default)]
    active_ms: Option<u64>,
    #[serde(default)]
    timed_out: bool,
    /// The time of a press that still lights a display which the status pages keep dark.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pressed_ms: Option<u64>,
    /// The text announces a shutdown, and `status` leaves it alone until this many milliseconds since boot.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shutdown_until_ms: Option<u64>,
    #[serde(default, skip_serializing_if = "Authors::are_all_other")]
    authors: Authors,
    #[serde(default, skip_serializing_if = "LayerTimes::are_unused")]
    layer_times: LayerTimes,
    /// They have a file of their own, since a process of an earlier release drops what it does not know of this one.
    #[serde(skip)]
    pub posts: Posts,
    /// The time of the update under way, in milliseconds since boot.
    #[serde(skip)]
    now_ms: u64,
    /// The edit under way concerns the long-running processes, which must be woken.
    #[serde(skip)]
    pub must_wake_others: bool,
}

impl Screen {
    /// A blank screen that is on and lit.
    pub fn new(geometry: Geometry) -> Self {
        Self {
            geometry,
            cells: vec![Cell::BLANK; geometry.places()],
            cursor: 0,
            cursor_style: CursorStyle::Off,
            on: true,
            shift: 0,
            entry: EntryMode { direction: Direction::Right, shift: false },
            backlight: Backlight::FULL,
            glyphs: Default::default(),
            overlays: Overlays::default(),
            scrolls: Vec::new(),
            marquees: BTreeMap::new(),
            active_ms: None,
            timed_out: false,
            pressed_ms: None,
            shutdown_until_ms: None,
            authors: Authors::default(),
            layer_times: LayerTimes::default(),
            posts: Posts::default(),
            now_ms: 0,
            must_wake_others: false,
        }
    }

    /// Whether a screen read from a file can be used without further checks.
    pub fn is_valid(&self) -> bool {
        let places = self.geometry.places();
        let is_on_the_glass = |scroll: &ScrollingField| {
            scroll.row < self.geometry.rows
                && scroll.column.saturating_add(scroll.width) <= self.geometry.columns
        };
        let fits = |overlay: &Overlay| {
            overlay.light().is_none_or(Backlight::is_valid)
                && overlay.cells.iter().all(|&(place, _)| place < places)
        };
        let mut aliases = self.glyphs.iter().flatten().flat_map(|glyph| &glyph.alias);
        self.geometry.is_possible()
            && self.cells.len() == places
            && self.cursor < places
            && self.shift < self.geometry.line_length()
            && self.backlight.is_valid()
            && self.overlays.iter().all(fits)
            && self.scrolls.iter().all(is_on_the_glass)
            && aliases.all(|alias| !alias.contains(char::is_control))
    }

    /// The same text and settings on another glass, as far as they fit.
    pub fn resized(mut self, geometry: Geometry) -> Self {
        let mut cells = vec![Cell::BLANK; geometry.places()];
        let mut authors = Authors::default();
        let mut cursor = 0;
        for position in
            self.geometry.positions().filter(|at| at.row < geometry.rows && at.column < geometry.columns)
        {
            let from = self.geometry.place(position, 0);
            let to = geometry.place(position, 0);
            cells[to] = self.cells[from];
            authors.set(to, self.authors.of(from));
            if from == self.cursor {
                cursor = to;
            }
        }
        // The owners of overlays with cells draw them again.
        self.overlays.retain(|overlay| overlay.cells.is_empty());
        Self { geometry, cells, authors, cursor, shift: 0, scrolls: Vec::new(), ..self }
    }

    /// Whether the display is on, the cursor's style and the shift, as a dialog leaves them.
    pub fn modes(&self) -> (bool, CursorStyle, usize) {
        let has_a_dialog = self.overlays.top_dialog().is_some();
        if has_a_dialog { (true, CursorStyle::Off, 0) } else { (self.on, self.cursor_style, self.shift) }
    }

    /// The cells of an overlay that covers the whole glass with `rows`.
    pub fn whole_glass(&self, rows: &[Vec<Cell>]) -> Vec<(Place, Cell)> {
        self.rows_as_cells(&Vec::from_iter(0..self.geometry.rows), rows)
    }

    /// Whether some text is too long, and needs a long-running process to move it.
    pub fn has_scrolls(&self) -> bool {
        !self.scrolls.is_empty() || self.layer_times.post_scroll.is_some()
    }

    /// Leaves a post under `name`, in the place of any that has it.
    pub fn post(&mut self, name: &str, message: Message) -> Result<()> {
        self.posts.put(name, message, self.now_ms)?;
        self.note_activity();
        self.must_wake_others = true;
        Ok(())
    }

    pub fn remove_posts(&mut self, is_unwanted: impl Fn(&Post) -> bool) {
        self.must_wake_others |= self.posts.iter().any(&is_unwanted);
        self.posts.retain(|post| !is_unwanted(post));
    }

    /// Writes one cell for a call.
    fn write(&mut self, place: Place, cell: Cell) {
        self.note_write(place);
        self.replace(place, cell);
    }

    /// Changes one cell. Any change to a scrolling field ends its scrolling.
    fn replace(&mut self, place: Place, cell: Cell) {
        self.scrolls.retain(|scroll| !scroll.has(place, self.geometry));
        self.cells[place] = cell;
    }

    /// Writes cells from `start` rightwards, cutting at the row's end. Returns their places.
    pub fn put(&mut self, start: Position, cells: &[Cell]) -> Vec<Place> {
        let places: Vec<Place> = (start.column..self.geometry.columns)
            .take(cells.len())
            .map(|column| self.geometry.place(Position { column, ..start }, 0))
            .collect();
        for (&place, &cell) in places.iter().zip(cells) {
            self.write(place, cell);
        }
        places
    }

    /// Replaces a row, padding or cutting `cells` to its width.
    pub fn set_row(&mut self, row: usize, cells: &[Cell]) {
        let mut cells = cut::marked(cells, self.geometry.columns);
        cells.resize(self.geometry.columns, Cell::BLANK);
        self.put(Position { row, column: 0 }, &cells);
    }

    /// Blanks all text, and does as [`Self::home`].
    pub fn clear(&mut self) {
        for place in 0..self.geometry.places() {
            self.write(place, Cell::BLANK);
        }
        self.shutdown_until_ms = None;
        self.home();
    }

    /// Moves the cursor to the first cell, and undoes the shift.
    pub fn home(&mut self) {
        self.cursor = 0;
        self.shift = 0;
    }

    pub fn move_to(&mut self, position: Position) {
        self.cursor = self.geometry.place(position, 0);
    }

    /// The cursor's row and column, unshifted. Off the glass, its column is past the last one.
    pub fn cursor_position(&self) -> Position {
        let Geometry { columns, rows, .. } = self.geometry;
        let line_start = self.cursor - self.cursor % self.geometry.line_length();
        let nearest = (line_start..=self.cursor)
            .rev()
            .find_map(|place| Some((place, self.geometry.position(place, 0)?)));
        nearest.map_or(Position { row: rows - 1, column: columns }, |(place, position)| Position {
            column: position.column + self.cursor - place,
            ..position
        })
    }

    /// Moves the cursor as the controller's address counter moves, through hidden cells too.
    pub fn shift_cursor(&mut self, direction: Direction, steps: usize) {
        for _ in 0..steps % crate::hd44780::MEMORY_CELLS {
            self.cursor = self.geometry.step(self.cursor, direction);
        }
    }

    /// Slides every row by so many cells.
    pub fn shift_display(&mut self, direction: Direction, steps: usize) {
        let length = self.geometry.line_length();
        let leftwards = if direction == Direction::Left { steps % length } else { length - steps % length };
        self.shift = (self.shift + leftwards) % length;
    }

    /// Puts the user's glyph in a slot. A grapheme has only one glyph, so any other slot loses that alias.
    pub fn define(&mut self, slot: usize, glyph: UserGlyph) {
        for other in self.glyphs.iter_mut().flatten().filter(|other| other.alias == glyph.alias) {
            other.alias = None;
        }
        self.glyphs[slot] = Some(glyph);
    }

    /// The user's slot that `grapheme` prints as.
    pub fn slot_for(&self, grapheme: &str) -> Option<usize> {
        (self.glyphs[..self.geometry.font.slots()].iter())
            .position(|glyph| glyph.as_ref().is_some_and(|glyph| glyph.alias.as_deref() == Some(grapheme)))
    }
}
