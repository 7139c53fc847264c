//! Who has the glass: the one order of all that can lie over the screen's own cells. From the top:
//!
//! 1. Dialogs.
//! 2. Covers, from `print --for`. An alarm that they have hidden for [`ALARM_WAIT_MS`] in all comes above them.
//! 3. An alarm: an urgent page or post.
//! 4. The cells that a call has written while `status` runs, for as long as that [gives way](super::authors).
//! 5. An ordinary post.
//! 6. The screen's own cells: the ordinary pages, and what calls have written.
//!
//! An announcement of a shutdown is in the screen's own cells. While it lasts, only dialogs and newer covers show.
//!
//! `status` shows alarms and posts in its overlay. With no `status` running, the newest post is a layer by itself.

use serde::{Deserialize, Serialize};

use super::authors::Author;
use super::post::{Post, Stamp};
use super::scroll::{Scroller, pass_length};
use super::{Cell, Overlay, OverlayKind, Screen};
use crate::hd44780::Place;

/// For how long covers may hide an alarm.
const ALARM_WAIT_MS: u64 = 5000;

/// What has to be remembered of the layers from one update to the next.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct LayerTimes {
    /// For how long covers have hidden an alarm. It counts on until there is neither.
    alarm_hidden_ms: u64,
    /// The time of the last update, if that left an alarm hidden.
    hiding_since_ms: Option<u64>,
    /// The overlays that are older than the announcement of a shutdown.
    before_shutdown: Vec<u32>,
    /// The edition of the post that can be seen, and since when it can.
    post_seen: Option<(Stamp, u64)>,
    /// The edition of the post that scrolls with no `status` running, and how far it has got.
    pub(super) post_scroll: Option<(Stamp, Scroller)>,
}

impl LayerTimes {
    pub fn are_unused(&self) -> bool {
        *self == Self::default()
    }

    /// When an alarm that covers hide shows through them.
    pub(super) fn next_due_ms(&self) -> Option<u64> {
        Some(self.hiding_since_ms?.saturating_add(ALARM_WAIT_MS.saturating_sub(self.alarm_hidden_ms)))
    }
}

/// How high a layer lies, the lowest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Height {
    Post,
    Alarm,
    Cover,
    OverdueAlarm,
    Dialog,
}

struct Layer {
    height: Height,
    cells: Vec<(Place, Cell)>,
    /// The edition of the post that it shows.
    post: Option<Stamp>,
}

impl Screen {
    /// The cell at each place, with the layers laid on.
    pub fn shown(&self) -> Vec<Cell> {
        let mut cells = self.cells.clone();
        for (place, cell) in self.layers().into_iter().flat_map(|layer| layer.cells) {
            cells[place] = cell;
        }
        cells
    }

    /// All that lies over the screen's own cells, from the bottom to the top.
    fn layers(&self) -> Vec<Layer> {
        let alarm = if self.layer_times.alarm_hidden_ms >= ALARM_WAIT_MS {
            Height::OverdueAlarm
        } else {
            Height::Alarm
        };
        let mut layers = Vec::new();
        for overlay in self.overlays_in_force() {
            let mut cells = overlay.cells.clone();
            let height = match overlay.kind {
                OverlayKind::Dialog { .. } => Height::Dialog,
                OverlayKind::Cover | OverlayKind::Light(_) => Height::Cover,
                OverlayKind::Status(status) if status.is_alarm => alarm,
                OverlayKind::Status(_) => {
                    cells.retain(|&(place, _)| !matches!(self.authors.of(place), Author::Call(_)));
                    Height::Post
                }
            };
            layers.push(Layer { height, cells, post: overlay.status().and_then(|status| status.post) });
        }
        if let Some(post) = self.post_without_status() {
            let (_, scroller) = self.layer_times.post_scroll.unwrap_or((post.edition, Scroller::default()));
            let rows = self.rows_of(post).into_iter().map(|row| scroller.window(&row, self.geometry.columns));
            let height = if post.message.is_urgent { alarm } else { Height::Post };
            layers.push(Layer {
                height,
                cells: self.whole_glass(&Vec::from_iter(rows)),
                post: Some(post.edition),
            });
        }
        layers.sort_by_key(|layer| layer.height);
        layers
    }

    /// The overlays that an announcement of a shutdown does not hide, from the bottom to the top.
    pub(super) fn overlays_in_force(&self) -> impl DoubleEndedIterator<Item = &Overlay> {
        self.overlays.iter().filter(|overlay| match overlay.kind {
            _ if !self.is_shutting_down() => true,
            OverlayKind::Dialog { .. } => true,
            OverlayKind::Cover | OverlayKind::Light(_) => {
                !self.layer_times.before_shutdown.contains(&overlay.id)
            }
            OverlayKind::Status(_) => false,
        })
    }

    pub fn is_shutting_down(&self) -> bool {
        self.shutdown_until_ms.is_some()
    }

    /// Makes all the text an announcement. One of a shutdown has the glass until `shutdown_until_ms`.
    pub fn announce(&mut self, shutdown_until_ms: Option<u64>) {
        self.note_announcement();
        self.shutdown_until_ms = shutdown_until_ms;
        self.layer_times.before_shutdown = self.overlays.iter().map(|overlay| overlay.id).collect();
        self.must_wake_others = true;
    }

    /// Whether a long-running `status` has this display.
    pub fn has_status(&self) -> bool {
        self.overlays.iter().any(|overlay| overlay.status().is_some())
    }

    /// Whether an urgent page or post holds, shown or not.
    pub(super) fn has_alarm(&self) -> bool {
        self.posts.iter().any(|post| post.message.is_urgent)
            || self
                .overlays
                .iter()
                .any(|overlay| overlay.status().is_some_and(|status| status.light.stays_lit))
    }

    /// The post that lies over the whole screen, since no `status` is there to give it a turn.
    pub fn post_without_status(&self) -> Option<&Post> {
        if self.has_status() || self.is_shutting_down() { None } else { self.posts.newest() }
    }

    fn rows_of(&self, post: &Post) -> Vec<Vec<Cell>> {
        post.message.rows(self.geometry.columns, self.geometry.rows)
    }

    /// The post that can be seen, and for how long it could.
    pub(super) fn post_on_the_glass(&self) -> Option<(&Post, u64)> {
        let (edition, since_ms) = self.layer_times.post_seen?;
        Some((self.posts.iter().find(|post| post.edition == edition)?, self.now_ms.saturating_sub(since_ms)))
    }

    /// Brings [`LayerTimes`] up to date, at the end of an update.
    pub(super) fn keep_layers_time(&mut self, scroll_ms: u64) {
        let now_ms = self.now_ms;
        let scrolls =
            |post: &&Post| self.rows_of(post).iter().any(|row| pass_length(row, self.geometry.columns) > 0);
        let scrolling = self.post_without_status().filter(scrolls).map(|post| post.edition);
        let has_a_cover =
            self.overlays.iter().any(|it| it.kind == OverlayKind::Cover && !it.cells.is_empty());
        let is_calm = !has_a_cover && !self.has_alarm();
        let times = &mut self.layer_times;
        if times.post_scroll.map(|(edition, _)| edition) != scrolling {
            let mut scroller = Scroller::default();
            scroller.advance(now_ms, scroll_ms);
            times.post_scroll = scrolling.map(|edition| (edition, scroller));
        }
        let hidden_ms = now_ms.saturating_sub(times.hiding_since_ms.unwrap_or(now_ms));
        times.alarm_hidden_ms = if is_calm { 0 } else { times.alarm_hidden_ms.saturating_add(hidden_ms) };
        if self.shutdown_until_ms.is_none() {
            times.before_shutdown.clear();
        }

        let layers = self.layers();
        let seen = if self.on { post_in_sight(&layers) } else { None };
        let times = &mut self.layer_times;
        times.hiding_since_ms = hides_an_alarm(&layers).then_some(now_ms);
        if times.post_seen.map(|(edition, _)| edition) != seen {
            times.post_seen = seen.map(|edition| (edition, now_ms));
        }
    }
}

impl Layer {
    fn has(&self, place: Place) -> bool {
        self.cells.iter().any(|&(own, _)| own == place)
    }
}

/// Whether a cover lies over some part of an alarm.
fn hides_an_alarm(layers: &[Layer]) -> bool {
    let at = |height| layers.iter().filter(move |layer| layer.height == height);
    let mut alarms_places = at(Height::Alarm).flat_map(|alarm| &alarm.cells);
    alarms_places.any(|&(place, _)| at(Height::Cover).any(|cover| cover.has(place)))
}

/// The edition of the topmost post, if any of its text is in sight.
fn post_in_sight(layers: &[Layer]) -> Option<Stamp> {
    let index = layers.iter().rposition(|layer| layer.post.is_some())?;
    let is_in_sight = |&(place, cell): &(Place, Cell)| {
        cell != Cell::BLANK && !layers[index + 1..].iter().any(|above| above.has(place))
    };
    if layers[index].cells.iter().any(is_in_sight) { layers[index].post } else { None }
}
