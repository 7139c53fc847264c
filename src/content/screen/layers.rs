//! All that can lie over the screen's own text, and in which order. From the top:
//!
//! 1. Dialogs.
//! 2. Covers: `print --for` and the panel's notices. An alarm comes above them once their [allowance](super::allowance) is spent.
//! 3. An alarm: an urgent page or post.
//! 4. A new post, for its first seconds.
//! 5. The cells that a call has written while `status` runs, for as long as the pages [give way](super::page_area).
//! 6. An ordinary post.
//! 7. The rest of the text: the ordinary pages, and what calls have written.
//!
//! An announcement of a shutdown is part of the text. While it lasts, only dialogs and newer covers show over it.
//!
//! `status` shows alarms and posts in its overlay. With no `status` running, the newest post is a layer by itself.

use serde::{Deserialize, Serialize};

use super::allowance::{AlarmView, CoverAllowance};
use super::authors::Author;
use super::once::OnceAlarm;
use super::overlay::Overlays;
use super::scroll::{Scroller, pass_length};
use super::text::Text;
use super::{AlarmStart, Backlight, Cell, Overlay, OverlayKind, PageLight, Post, Posts, Stamp, cut};
use crate::hd44780::{Geometry, Place};

/// The overlays, the posts and a shutdown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layers {
    /// The file has all overlays under an older name.
    #[serde(rename = "covers")]
    pub overlays: Overlays,
    /// The posts have a file of their own, since an older lcdctl would drop them from this one.
    #[serde(skip)]
    pub posts: Posts,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) once_alarms: Vec<OnceAlarm>,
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
    #[serde(flatten)]
    allowance: CoverAllowance,
    /// The IDs of the overlays that were there when the shutdown was announced.
    before_shutdown: Vec<u32>,
    /// The [`Layer::subject`] that is visible, and the time at which it became visible.
    post_seen: Option<(Stamp, u64)>,
    /// The edition of the post that scrolls while no `status` runs, and how far it has scrolled.
    post_scroll: Option<(Stamp, Scroller)>,
    /// When the newest dialog last came on top, by opening or by being uncovered. It is 0 while there is none.
    dialog_since_ms: u64,
}

impl LayerTimes {
    fn are_unused(&self) -> bool {
        *self == Self::default()
    }
}

/// Whether other layers hide what `status` shows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Hidden {
    pub alarms: bool,
    pub pages: bool,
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
    /// What a press may be for: the edition of the post that this layer shows, or the start of its urgent page.
    subject: Option<Stamp>,
}

impl Layers {
    /// The cells of `text`, with all the layers laid over them.
    pub(super) fn laid_over(&self, text: &Text) -> Vec<Cell> {
        let mut cells = text.cells.clone();
        let layers = self.stacked(text);
        for (index, layer) in layers.iter().enumerate() {
            let is_a_page = |place: &Place| match layers[..index].iter().rfind(|below| below.has(*place)) {
                Some(below) => below.height != Height::Cover,
                None => text.authors.of(*place).is_a_page(),
            };
            if layer.height == Height::Cover {
                for place in
                    cut::broken_numbers(text.geometry, &cells, &layer.cells).into_iter().filter(is_a_page)
                {
                    cells[place] = Cell::BLANK;
                }
            }
            for &(place, cell) in &layer.cells {
                cells[place] = cell;
            }
        }
        cells
    }

    /// The layers over `text`, from the bottom to the top.
    fn stacked(&self, text: &Text) -> Vec<Layer> {
        let alarm = if self.times.allowance.is_spent() { Height::OverdueAlarm } else { Height::Alarm };
        let mut layers = Vec::new();
        for overlay in self.overlays_in_force() {
            let mut cells = overlay.cells.clone();
            let height = match overlay.kind {
                OverlayKind::Dialog { .. } => Height::Dialog,
                OverlayKind::Cover | OverlayKind::Light(..) => Height::Cover,
                OverlayKind::Status(status) if status.is_alarm => alarm,
                OverlayKind::Status(status) if status.is_new_post || cells.is_empty() => Height::Post,
                OverlayKind::Status(_) => {
                    // An ordinary post gives way to calls, as the pages do.
                    cells = text.around(cells, |place| matches!(text.authors.of(place), Author::Call(_)));
                    Height::Post
                }
            };
            let subject = overlay.status().and_then(|status| status.post.or(status.awaits_a_press));
            layers.push(Layer { height, cells, subject });
        }
        // Nothing gives the alarms below their turns, so the newest lies on top.
        let mut unattended = Vec::new();
        if !self.is_shutting_down() {
            let layer = |once: &OnceAlarm| Layer { height: alarm, cells: once.cells.clone(), subject: None };
            unattended.extend(self.once_alarms.iter().map(|once| (Some(once.start().began), layer(once))));
        }
        if let Some(post) = self.post_without_status() {
            let Geometry { columns, rows, .. } = text.geometry;
            let scroller = self.times.post_scroll.map(|(_, scroller)| scroller).unwrap_or_default();
            let shown: Vec<_> =
                post.message.rows(columns, rows).iter().map(|row| scroller.window(row, columns)).collect();
            let height = if post.message.is_urgent { alarm } else { Height::Post };
            let layer = Layer { height, cells: text.whole_glass(&shown), subject: Some(post.edition) };
            unattended.push((post.alarm().map(|start| start.began), layer));
        }
        unattended.sort_by_key(|(began, _)| *began);
        layers.extend(unattended.into_iter().map(|(_, layer)| layer));
        layers.sort_by_key(|layer| layer.height);
        layers
    }

    /// The overlays that no shutdown hides, from the bottom to the top.
    fn overlays_in_force(&self) -> impl DoubleEndedIterator<Item = &Overlay> {
        let outlasts_shutdown = |overlay: &Overlay| match overlay.kind {
            OverlayKind::Dialog { .. } => true,
            OverlayKind::Cover | OverlayKind::Light(..) => !self.times.before_shutdown.contains(&overlay.id),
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

    /// The start of all the urgent pages and posts, visible or not, unless there are none or a shutdown hides them.
    pub(super) fn alarms(&self) -> Option<AlarmStart> {
        if self.is_shutting_down() {
            return None;
        }
        let pages = self.overlays.iter().filter_map(|overlay| overlay.status()?.light.alarms);
        let posts = self.posts.iter().filter_map(Post::alarm);
        pages.chain(posts).chain(self.once_alarms.iter().map(OnceAlarm::start)).reduce(AlarmStart::and)
    }

    pub fn has_alarm(&self) -> bool {
        self.alarms().is_some()
    }

    /// Whether a dialog, a shutdown or a cover lies over some of `rows`.
    pub fn hides(&self, rows: &[usize], geometry: Geometry) -> Hidden {
        let is_in_rows = |&(place, _): &(Place, Cell)| {
            geometry.position(place, 0).is_some_and(|at| rows.contains(&at.row))
        };
        let is_covered = self.covers().any(|cover| cover.cells.iter().any(is_in_rows));
        let is_all_hidden = self.has_dialog() || self.is_shutting_down();
        Hidden {
            alarms: is_all_hidden || is_covered && !self.is_allowance_spent(),
            pages: is_all_hidden || is_covered,
        }
    }

    fn covers(&self) -> impl Iterator<Item = &Overlay> {
        self.overlays.iter().filter(|overlay| overlay.kind == OverlayKind::Cover && !overlay.cells.is_empty())
    }

    pub(super) fn is_allowance_spent(&self) -> bool {
        self.times.allowance.is_spent()
    }

    pub(super) fn renew_allowance(&mut self) {
        self.times.allowance.renew();
    }

    /// The light of the topmost overlay that has one, and when `backlight --for` asked for it.
    pub(super) fn overlay_light(&self) -> Option<(Backlight, Stamp)> {
        self.overlays_in_force().rev().find_map(|overlay| match overlay.kind {
            OverlayKind::Light(light, called) => Some((light, called)),
            _ => Some((overlay.light()?, Stamp::default())),
        })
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

    /// The [`Layer::subject`] that is visible, and the time at which it became visible.
    pub(super) fn visible_subject(&self) -> Option<(Stamp, u64)> {
        self.times.post_seen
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
        self.once_alarms.clear();
    }

    /// Since when the dialog that was on the glass as this update began has been there without a break.
    pub fn dialog_since_ms(&self) -> u64 {
        self.times.dialog_since_ms
    }

    /// Drops whatever has expired by `now_ms`, and each overlay that `has_lost_owner`.
    pub(super) fn begin_update(&mut self, now_ms: u64, has_lost_owner: impl Fn(&Overlay) -> bool) {
        let has_passed = |until_ms: Option<u64>| until_ms.is_some_and(|until_ms| now_ms >= until_ms);
        self.times.allowance.begin_update(now_ms);
        self.overlays.dialog_on_glass = self.overlays.top_dialog();
        self.overlays.retain(|overlay| !has_passed(overlay.until_ms) && !has_lost_owner(overlay));
        self.posts.retain(|post| !has_passed(post.message.until_ms));
        if has_passed(self.shutdown_until_ms) {
            self.set_shutdown(None);
        }
    }

    /// Brings the [`LayerTimes`] in line with what an update has left on the glass, which shows only if it `is_on`.
    pub(super) fn end_update(&mut self, text: &Text, is_on: bool, now_ms: u64, scroll_ms: u64) {
        self.start_scrolling_post(text.geometry, now_ms, scroll_ms);
        if self.overlays.top_dialog() != self.overlays.dialog_on_glass {
            self.times.dialog_since_ms = if self.has_dialog() { now_ms } else { 0 };
        }
        let layers = self.stacked(text);
        let top = layers.iter().rfind(|layer| !layer.cells.is_empty()).map(|layer| layer.height);
        let view = match self.covers().next() {
            Some(_) if hides_an_alarm(&layers) => AlarmView::Hidden,
            None if !self.has_alarm() => AlarmView::Calm,
            None if matches!(top, Some(Height::Alarm | Height::OverdueAlarm)) => AlarmView::Uncovered,
            _ => AlarmView::Other,
        };
        self.times.allowance.end_update(view, now_ms);
        let visible = if is_on { topmost_visible_subject(&layers) } else { None };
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
        let alarm_overdue = self.times.allowance.spent_at_ms();
        let post_step = self.times.post_scroll.and_then(|(_, scroller)| scroller.next_step_ms(scroll_ms));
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

/// The topmost subject, if any of its text is visible.
fn topmost_visible_subject(layers: &[Layer]) -> Option<Stamp> {
    let index = layers.iter().rposition(|layer| layer.subject.is_some())?;
    let is_visible = |&(place, cell): &(Place, Cell)| {
        cell != Cell::BLANK && !layers[index + 1..].iter().any(|above| above.has(place))
    };
    if layers[index].cells.iter().any(is_visible) { layers[index].subject } else { None }
}
