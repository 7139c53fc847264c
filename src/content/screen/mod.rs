//! The screen as the user asked for it, and its edits. No I/O.
//!
//! A [`Screen`] has three parts, each of which owns its fields: the [`text`], the [`layers`] that lie over the text, and
//! the [`lighting`]. The screen's own methods are those that need more than one part. Those by which an alarm overrides
//! the light and the modes are in [`annunciator`]. All times are milliseconds since boot.

mod allowance;
mod annunciator;
mod authors;
mod backlight;
mod cell;
mod colour;
pub mod cut;
pub mod graphics;
mod layers;
mod lighting;
mod once;
mod overlay;
mod own_text;
mod page_area;
mod post;
mod press;
mod print;
pub mod scroll;
mod stamp;
mod stored_overlay;
#[cfg(test)]
mod tests;
mod text;
mod wake;

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};

pub use annunciator::AlarmStart;
pub use backlight::{Backlight, LightOutput};
pub use cell::{Cell, visible_length};
pub use colour::Colour;
pub use layers::Hidden;
pub use overlay::{Overlay, OverlayKind, PageLight, StatusOverlay};
pub use own_text::OwnText;
pub use page_area::PageArea;
pub use post::{Message, POST_LIMIT, Post, Posts};
pub use press::PressUse;
pub use print::{LINE_LIMIT, Loss, Placement};
pub use stamp::Stamp;
pub use text::{EntryMode, UserGlyph};
pub use wake::concerns_other_processes;

use self::annunciator::Annunciator;
use self::authors::Author;
use self::layers::Layers;
use self::lighting::Lighting;
use self::print::Printer;
use self::text::Text;
use crate::hd44780::Geometry;

/// The configuration's times.
#[derive(Clone, Copy)]
pub struct Periods {
    pub scroll_ms: u64,
    pub timeout_ms: Option<u64>,
}

/// All that users have asked the display to show. Its file has the fields of all three parts side by side.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Screen {
    #[serde(flatten)]
    pub text: Text,
    #[serde(flatten)]
    pub layers: Layers,
    #[serde(flatten)]
    pub lighting: Lighting,
    #[serde(default, skip_serializing_if = "Annunciator::is_unused")]
    pub annunciator: Annunciator,
    /// The ID of the newest `marquee` on each row that has had one.
    #[serde(default)]
    pub marquees: BTreeMap<usize, u32>,
    #[serde(skip)]
    now_ms: u64,
}

impl Screen {
    /// A blank screen that is on and lit.
    pub fn new(geometry: Geometry) -> Self {
        let (text, layers, lighting) = (Text::new(geometry), Layers::default(), Lighting::new());
        Self {
            text,
            layers,
            lighting,
            annunciator: Annunciator::default(),
            marquees: BTreeMap::new(),
            now_ms: 0,
        }
    }

    pub fn geometry(&self) -> Geometry {
        self.text.geometry
    }

    /// The time of the update under way.
    pub fn now_ms(&self) -> u64 {
        self.now_ms
    }

    /// Whether a screen read from a file can be used without further checks.
    pub fn is_valid(&self) -> bool {
        let Layers { overlays, once_alarms, .. } = &self.layers;
        let cells =
            overlays.iter().map(|overlay| &overlay.cells).chain(once_alarms.iter().map(|once| &once.cells));
        let mut lights = overlays.iter().filter_map(Overlay::light).chain([self.lighting.backlight]);
        self.text.is_valid()
            && lights.all(Backlight::is_valid)
            && cells.flatten().all(|&(place, _)| place < self.text.cells.len())
    }

    /// A stamp for something that happens in the update under way.
    pub fn stamp(&mut self) -> Stamp {
        self.annunciator.stamp(self.now_ms)
    }

    /// Fits the screen to another glass. Overlays with cells are dropped, and their owners draw them again.
    pub fn resize(&mut self, geometry: Geometry) {
        self.text.resize(geometry);
        self.layers.overlays.retain(|overlay| overlay.cells.is_empty());
        self.layers.once_alarms.clear();
    }

    /// Forgets the times that were stored in another boot.
    pub fn note_new_boot(&mut self) {
        self.lighting.note_activity();
        self.layers.forget_times();
        self.annunciator = Annunciator::default();
    }

    /// The cell that shows at each place: the text, with the layers laid over it.
    pub fn shown(&self) -> Vec<Cell> {
        self.layers.laid_over(&self.text)
    }

    /// Whether the light is set to be on, and yet is dark by its timeout or by `dark_when`.
    pub fn is_asleep(&self) -> bool {
        let is_dark = self.light_without_alarms().percent() == 0 && self.layers.overlay_light().is_none();
        self.lighting.backlight.percent() > 0 && is_dark
    }

    /// Whether a press would light the display or keep it lit, stop its flashing, or may remove a post.
    pub fn reacts_to_presses(&self) -> bool {
        self.lighting.is_lit_by_presses(&self.layers)
            || self.is_flashing()
            || self.layers.posts.iter().any(|post| post.message.until_pressed)
    }

    /// Adds a post, or replaces the one with this name, and returns its stamp. It fails, and changes no post, if there are too many.
    pub fn post(&mut self, name: &str, message: Message) -> Result<Stamp> {
        self.lighting.note_activity();
        let now = self.stamp();
        self.layers.posts.put(name, message, now)
    }

    /// Whether some text is too long, and needs a long-running process to move it.
    pub fn has_scrolls(&self) -> bool {
        !self.text.scrolls.is_empty() || self.layers.has_scrolling_post()
    }

    /// Writes `lines` as `placement` says. Only text that is printed at the cursor moves the cursor.
    pub fn print(&mut self, lines: &[Vec<Cell>], placement: &Placement) -> Loss {
        if placement.clear {
            self.layers.set_shutdown(None);
        }
        let before = self.text.cells.clone();
        let Printer { written, loss, .. } = Printer::print(&mut self.text, lines, placement);
        // A running `status` would blank these too, but only at its next update.
        if !self.text.authors.are_all_other() {
            let written = Vec::from_iter(written.into_iter().map(|place| (place, self.text.cells[place])));
            for place in cut::broken_numbers(self.geometry(), &before, &written) {
                if self.text.authors.of(place).is_a_page() {
                    self.text.cells[place] = Cell::BLANK;
                }
            }
        }
        loss
    }

    /// Does as [`Self::print`], but into `overlay`. The screen's own text and cursor stay as they are.
    pub fn print_into(&self, overlay: &mut Overlay, lines: &[Vec<Cell>], placement: &Placement) -> Loss {
        let mut scratch = self.text.clone();
        let Printer { written, loss, .. } = Printer::print(&mut scratch, lines, placement);
        overlay.cells =
            scratch.cells.into_iter().enumerate().filter(|(place, _)| written.contains(place)).collect();
        loss
    }

    /// Blanks one row, or else the whole screen, and lets the status pages have those cells back at once.
    pub fn clear(&mut self, row: Option<usize>) {
        if let Some(row) = row {
            self.text.set_row(row, &[]);
            self.text.forget_calls_in(&[row]);
        } else {
            self.text.clear();
            self.text.forget_calls_in(&Vec::from_iter(0..self.geometry().rows));
            self.layers.set_shutdown(None);
        }
    }

    /// Marks all the text as an announcement. One of a shutdown hides the layers until `shutdown_until_ms`.
    pub fn announce(&mut self, shutdown_until_ms: Option<u64>) {
        for place in 0..self.text.cells.len() {
            self.text.authors.set(place, Author::Announcement);
        }
        self.layers.set_shutdown(shutdown_until_ms);
    }

    /// Blanks what is left of an announcement, and ends it.
    pub fn remove_announcement(&mut self) {
        self.text.blank_where(|_, author| author == Author::Announcement);
        self.layers.set_shutdown(None);
    }

    pub fn shows_more_than_an_announcement(&self) -> bool {
        let mut rest = self.text.clone();
        rest.blank_where(|_, author| author == Author::Announcement);
        visible_length(&self.layers.laid_over(&rest)) > 0
    }

    /// Begins an update at `now_ms`. It drops whatever has expired, and each overlay that `has_lost_owner`.
    pub fn begin_update(&mut self, now_ms: u64, has_lost_owner: impl Fn(&Overlay) -> bool) {
        self.now_ms = now_ms;
        self.layers.begin_update(now_ms, has_lost_owner);
        self.text.writer = if self.layers.has_status() { Author::Call(now_ms) } else { Author::Other };
    }

    /// Moves all scrolling text that is due a step. Only a long-running process does this, so that a one-off call
    /// changes only what it names.
    pub fn move_scrolls(&mut self, periods: Periods) {
        self.text.move_scrolls(self.now_ms, periods.scroll_ms);
        self.layers.move_scrolling_post(self.now_ms, periods.scroll_ms);
    }

    /// Ends an update: starts the timers that its edit has set, and times the backlight out if that is due.
    pub fn end_update(&mut self, periods: Periods) {
        for scroll in self.text.scrolls.iter_mut().filter(|scroll| !scroll.scroller.has_started()) {
            scroll.scroller.advance(self.now_ms, periods.scroll_ms);
        }
        self.layers.once_alarms.retain_mut(|once| once.keep_up_with(&self.text));
        self.layers.end_update(&self.text, self.modes().0, self.now_ms, periods.scroll_ms);
        self.lighting.end_update(self.now_ms, periods.timeout_ms);
    }

    /// When text next scrolls, a layer ends or moves, or the light goes out or blinks.
    pub fn next_due_ms(&self, periods: Periods) -> Option<u64> {
        let steps =
            self.text.scrolls.iter().filter_map(|scroll| scroll.scroller.next_step_ms(periods.scroll_ms));
        steps
            .chain(self.layers.next_due_ms(periods.scroll_ms))
            .chain(self.annunciator.blinks(self.layers.alarms(), self.now_ms).map(|(_, next_ms)| next_ms))
            .chain(self.lighting.next_due_ms(periods.timeout_ms))
            .min()
    }
}
