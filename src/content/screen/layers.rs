//! All that can lie over the screen's own text, and in which order. From the top:
//!
//! 1. Dialogs.
//! 2. Covers: `print --for` and the panel's notices. They can hide an alarm, but only for [`ALARM_WAIT_MS`]; then it comes above them.
//! 3. An alarm: an urgent page or post.
//! 4. The cells that a call has written while `status` runs, for as long as the pages [give way](super::page_area).
//! 5. An ordinary post.
//! 6. The rest of the text: the ordinary pages, and what calls have written.
//!
//! An announcement of a shutdown is part of the text. While it lasts, only dialogs and newer covers show over it.
//!
//! `status` shows alarms and posts in its overlay. With no `status` running, the newest post is a layer by itself.

use serde::{Deserialize, Serialize};

use super::authors::Author;
use super::overlay::Overlays;
use super::scroll::{Scroller, pass_length};
use super::text::Text;
use super::{Backlight, Cell, Overlay, OverlayKind, PageLight, Post, Posts, Stamp};
use crate::hd44780::{Geometry, Place};

/// For how long covers may hide an alarm.
const ALARM_WAIT_MS: u64 = 5000;

/// The overlays, the posts and a shutdown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layers {
    /// The file has all overlays under an older name.
    #[serde(rename = "covers")]
    pub overlays: Overlays,
    /// The posts have a file of their own, since an older lcdctl would drop them from this one.
    #[serde(skip)]
    pub posts: Posts,
    /// The text announces a shutdown, which hides the layers until this time.
    #[serde(skip_serializing_if = "Option::is_none")]
    shutdown_until_ms: Option<u64>,
    #[serde(rename = "layer_times", default, skip_serializing_if = "LayerTimes::are_unused")]
    times: LayerTimes,
}

/// What has to be remembered of the layers from one update to the next.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
struct LayerTimes {
    /// The total time for which covers have hidden an alarm. Reset to zero once no cover and no alarm is present.
    alarm_hidden_ms: u64,
    /// The time of the last update, if that update left an alarm hidden under a cover.
    hiding_since_ms: Option<u64>,
    /// The IDs of the overlays that were there when the shutdown was announced.
    before_shutdown: Vec<u32>,
    /// The edition of the post that is visible, and the time at which it became visible.
    post_seen: Option<(Stamp, u64)>,
    /// The edition of the post that scrolls while no `status` runs, and how far it has scrolled.
    post_scroll: Option<(Stamp, Scroller)>,
}

impl LayerTimes {
    fn are_unused(&self) -> bool {
        *self == Self::default()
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
    /// The edition of the post that this layer shows.
    post: Option<Stamp>,
}

impl Layers {
    /// The cells of `text`, with all the layers laid over them.
    pub(super) fn laid_over(&self, text: &Text) -> Vec<Cell> {
        let mut cells = text.cells.clone();
        for (place, cell) in self.stacked(text).into_iter().flat_map(|layer| layer.cells) {
            cells[place] = cell;
        }
        cells
    }

    /// The layers over `text`, from the bottom to the top.
    fn stacked(&self, text: &Text) -> Vec<Layer> {
        let alarm =
            if self.times.alarm_hidden_ms >= ALARM_WAIT_MS { Height::OverdueAlarm } else { Height::Alarm };
        let mut layers = Vec::new();
        for overlay in self.overlays_in_force() {
            let mut cells = overlay.cells.clone();
            let height = match overlay.kind {
                OverlayKind::Dialog { .. } => Height::Dialog,
                OverlayKind::Cover | OverlayKind::Light(_) => Height::Cover,
                OverlayKind::Status(status) if status.is_alarm => alarm,
                OverlayKind::Status(_) => {
                    // An ordinary post gives way to calls, as the pages do.
                    cells.retain(|&(place, _)| !matches!(text.authors.of(place), Author::Call(_)));
                    Height::Post
                }
            };
            layers.push(Layer { height, cells, post: overlay.status().and_then(|status| status.post) });
        }
        if let Some(post) = self.post_without_status() {
            let Geometry { columns, rows, .. } = text.geometry;
            let scroller = self.times.post_scroll.map(|(_, scroller)| scroller).unwrap_or_default();
            let shown: Vec<_> =
                post.message.rows(columns, rows).iter().map(|row| scroller.window(row, columns)).collect();
            let height = if post.message.is_urgent { alarm } else { Height::Post };
            layers.push(Layer { height, cells: text.whole_glass(&shown), post: Some(post.edition) });
        }
        layers.sort_by_key(|layer| layer.height);
        layers
    }

    /// The overlays that no shutdown hides, from the bottom to the top.
    fn overlays_in_force(&self) -> impl DoubleEndedIterator<Item = &Overlay> {
        let outlasts_shutdown = |overlay: &Overlay| match overlay.kind {
            OverlayKind::Dialog { .. } => true,
            OverlayKind::Cover | OverlayKind::Light(_) => !self.times.before_shutdown.contains(&overlay.id),
            OverlayKind::Status(_) => false,
        };
        self.overlays.iter().filter(move |overlay| !self.is_shutting_down() || outlasts_shutdown(overlay))
    }

    pub fn has_dialog(&self) -> bool {
        self.overlays.top_dialog().is_some()
    }

    /// Whether a long-running `status` has this display.
    pub(super) fn has_status(&self) -> bool {
        self.overlays.iter().any(|overlay| overlay.status().is_some())
    }

    /// Whether there is an urgent page or post, visible or not.
    pub(super) fn has_alarm(&self) -> bool {
        self.posts.iter().any(|post| post.message.is_urgent)
            || self.overlays.iter().filter_map(Overlay::status).any(|status| status.light.has_alarm)
    }

    /// The light of the topmost overlay that has one.
    pub(super) fn overlay_light(&self) -> Option<Backlight> {
        self.overlays_in_force().rev().find_map(Overlay::light)
    }

    /// What the topmost `status` that asks anything of the light asks of it.
    pub(super) fn page_light(&self) -> PageLight {
        let mut asked = self.overlays_in_force().filter_map(Overlay::status).map(|status| status.light);
        asked.rfind(|light| *light != PageLight::default()).unwrap_or_default()
    }

    /// Whether the status pages' `dark_when` is in force. An alarm or a shutdown overrides it.
    pub fn is_kept_dark(&self) -> bool {
        self.page_light().is_dark && !self.has_alarm()
    }

    /// The post that lies over the whole screen, since no `status` is there to give it a turn.
    pub fn post_without_status(&self) -> Option<&Post> {
        if self.has_status() || self.is_shutting_down() { None } else { self.posts.newest() }
    }

    /// The post that is visible, and the time at which it became visible.
    pub(super) fn visible_post(&self) -> Option<(&Post, u64)> {
        let (edition, since_ms) = self.times.post_seen?;
        Some((self.posts.iter().find(|post| post.edition == edition)?, since_ms))
    }

    pub(super) fn has_scrolling_post(&self) -> bool {
        self.times.post_scroll.is_some()
    }

    pub(super) fn move_scrolling_post(&mut self, now_ms: u64, period_ms: u64) {
        if let Some((_, scroller)) = &mut self.times.post_scroll {
            scroller.advance(now_ms, period_ms);
        }
    }

    pub fn is_shutting_down(&self) -> bool {
        self.shutdown_until_ms.is_some()
    }

    pub(super) fn shutdown_until_ms(&self) -> Option<u64> {
        self.shutdown_until_ms
    }

    /// Hides all the present layers but dialogs until `until_ms`. `None` ends any shutdown.
    pub(super) fn set_shutdown(&mut self, until_ms: Option<u64>) {
        self.shutdown_until_ms = until_ms;
        self.times.before_shutdown =
            if until_ms.is_some() { self.overlays.ids().collect() } else { Vec::new() };
    }

    pub(super) fn forget_times(&mut self) {
        self.shutdown_until_ms = None;
        self.times = LayerTimes::default();
    }

    /// Drops whatever has expired by `now_ms`, and each overlay that `has_lost_owner`.
    pub(super) fn begin_update(&mut self, now_ms: u64, has_lost_owner: impl Fn(&Overlay) -> bool) {
        let has_passed = |until_ms: Option<u64>| until_ms.is_some_and(|until_ms| now_ms >= until_ms);
        self.overlays.dialog_on_glass = self.overlays.top_dialog();
        self.overlays.retain(|overlay| !has_passed(overlay.until_ms) && !has_lost_owner(overlay));
        self.posts.retain(|post| !has_passed(post.message.until_ms));
        if has_passed(self.shutdown_until_ms) {
            self.set_shutdown(None);
        }
    }

    /// Brings the [`LayerTimes`] in line with what an update has left on the glass.
    pub(super) fn end_update(&mut self, text: &Text, now_ms: u64, scroll_ms: u64) {
        self.start_scrolling_post(text.geometry, now_ms, scroll_ms);
        let has_cover = self
            .overlays
            .iter()
            .any(|overlay| overlay.kind == OverlayKind::Cover && !overlay.cells.is_empty());
        if !has_cover && !self.has_alarm() {
            self.times.alarm_hidden_ms = 0;
        } else if let Some(since_ms) = self.times.hiding_since_ms {
            self.times.alarm_hidden_ms =
                self.times.alarm_hidden_ms.saturating_add(now_ms.saturating_sub(since_ms));
        }

        let layers = self.stacked(text);
        self.times.hiding_since_ms = hides_an_alarm(&layers).then_some(now_ms);
        let visible = if text.on { topmost_visible_post(&layers) } else { None };
        if self.times.post_seen.map(|(edition, _)| edition) != visible {
            self.times.post_seen = visible.map(|edition| (edition, now_ms));
        }
    }

    /// Gives a new scroller to the post without `status`, if that is another post than before and is too long.
    fn start_scrolling_post(
        &mut self,
        Geometry { columns, rows, .. }: Geometry,
        now_ms: u64,
        period_ms: u64,
    ) {
        let is_too_long =
            |post: &&Post| post.message.rows(columns, rows).iter().any(|row| pass_length(row, columns) > 0);
        let edition = self.post_without_status().filter(is_too_long).map(|post| post.edition);
        if self.times.post_scroll.map(|(edition, _)| edition) != edition {
            self.times.post_scroll = edition.map(|edition| (edition, Scroller::default()));
            self.move_scrolling_post(now_ms, period_ms);
        }
    }

    /// When a layer next ends or scrolls, or a hidden alarm comes above the covers.
    pub(super) fn next_due_ms(&self, scroll_ms: u64) -> Option<u64> {
        let LayerTimes { alarm_hidden_ms, hiding_since_ms, post_scroll, .. } = self.times;
        let alarm_overdue = hiding_since_ms
            .map(|since_ms| since_ms.saturating_add(ALARM_WAIT_MS.saturating_sub(alarm_hidden_ms)));
        let post_step = post_scroll.and_then(|(_, scroller)| scroller.next_step_ms(scroll_ms));
        let overlay_ends = self.overlays.iter().map(|overlay| overlay.until_ms);
        let post_ends = self.posts.iter().map(|post| post.message.until_ms);
        overlay_ends
            .chain(post_ends)
            .chain([self.shutdown_until_ms, alarm_overdue, post_step])
            .flatten()
            .min()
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

/// The edition of the topmost post, if any of its text is visible.
fn topmost_visible_post(layers: &[Layer]) -> Option<Stamp> {
    let index = layers.iter().rposition(|layer| layer.post.is_some())?;
    let is_visible = |&(place, cell): &(Place, Cell)| {
        cell != Cell::BLANK && !layers[index + 1..].iter().any(|above| above.has(place))
    };
    if layers[index].cells.iter().any(is_visible) { layers[index].post } else { None }
}
