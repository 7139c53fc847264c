//! Overlays: whatever a process lays over the screen or the light for a while.

use serde::{Deserialize, Serialize};

use super::{AlarmStart, Backlight, Cell, Colour, Stamp};
use crate::hd44780::Place;

/// What status pages ask of the light. Unlike a whole setting, it leaves the user's brightness in force.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PageLight {
    pub colour: Option<Colour>,
    /// The urgent pages that stand, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alarms: Option<AlarmStart>,
    /// The light is off, except for a while after a press.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_dark: bool,
}

/// Cells and perhaps a light, which show until their end or until their owner has gone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overlay {
    /// The ID is in the name of the lease which shows that the owner is alive.
    pub id: u32,
    /// The end, in milliseconds since boot. Without one, the overlay lasts as long as its owner wants.
    pub until_ms: Option<u64>,
    pub cells: Vec<(Place, Cell)>,
    pub kind: OverlayKind,
}

/// What an overlay is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OverlayKind {
    /// A long-running `status` has this overlay even while it has no cells, to say that it is running.
    Status(StatusOverlay),
    /// The text of `print --for`, or a notice of the panel's.
    Cover,
    /// The setting of `backlight --for`, and when that call was made. It has no cells.
    Light(Backlight, Stamp),
    /// A dialog lies above all other overlays. It shows unshifted and with no cursor, even on a display that is off.
    /// Only `setup`'s test picture has a light of its own.
    Dialog { light: Option<Backlight> },
}

/// What `status` says of the page or the post that it has chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StatusOverlay {
    pub light: PageLight,
    /// The overlay's cells are an urgent page or post.
    pub is_alarm: bool,
    /// The edition of the post that the overlay's cells show.
    pub post: Option<Stamp>,
    /// That post is new, and so lies above what calls have written.
    pub is_new_post: bool,
    /// The start of the urgent page that the cells show, if a press acknowledges it.
    pub awaits_a_press: Option<Stamp>,
}

impl Overlay {
    /// An overlay that is empty, and has no end.
    pub fn new(id: u32, kind: OverlayKind) -> Self {
        Self { id, until_ms: None, cells: Vec::new(), kind }
    }

    pub fn is_dialog(&self) -> bool {
        matches!(self.kind, OverlayKind::Dialog { .. })
    }

    pub fn status(&self) -> Option<StatusOverlay> {
        if let OverlayKind::Status(status) = self.kind { Some(status) } else { None }
    }

    /// The setting that replaces the user's own while this overlay lasts.
    pub fn light(&self) -> Option<Backlight> {
        match self.kind {
            OverlayKind::Light(light, _) => Some(light),
            OverlayKind::Dialog { light } => light,
            OverlayKind::Status(_) | OverlayKind::Cover => None,
        }
    }

    /// Whether this is the overlay of a `status`, and changes neither a cell nor the light.
    pub fn is_idle(&self) -> bool {
        self.status().is_some_and(|status| status.light == PageLight::default()) && self.cells.is_empty()
    }
}

/// The stack of overlays, with the top one last.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Overlays {
    stack: Vec<Overlay>,
    /// The dialog that was on top as this update began, and so is the one that a person can see.
    #[serde(skip)]
    pub dialog_on_glass: Option<u32>,
}

impl Overlays {
    /// The overlays, from the bottom to the top.
    pub fn iter(&self) -> std::slice::Iter<'_, Overlay> {
        self.stack.iter()
    }

    /// Their IDs, in the same order.
    pub fn ids(&self) -> impl Iterator<Item = u32> {
        self.iter().map(|overlay| overlay.id)
    }

    pub fn has(&self, id: u32) -> bool {
        self.ids().any(|own| own == id)
    }

    /// Replaces the overlay with the same ID. A new dialog goes on top, and any other new overlay under the dialogs.
    pub fn put(&mut self, overlay: Overlay) {
        if let Some(old) = self.stack.iter_mut().find(|old| old.id == overlay.id) {
            *old = overlay;
        } else if overlay.is_dialog() {
            self.stack.push(overlay);
        } else {
            self.stack.insert(self.stack.partition_point(|other| !other.is_dialog()), overlay);
        }
    }

    pub fn retain(&mut self, is_wanted: impl FnMut(&Overlay) -> bool) {
        self.stack.retain(is_wanted);
    }

    /// Whether the dialog with this `id` is open, and another lies over it.
    pub fn is_covered(&self, id: u32) -> bool {
        self.has(id) && self.top_dialog() != Some(id)
    }

    /// The ID of the newest dialog, if one is open.
    pub fn top_dialog(&self) -> Option<u32> {
        self.stack.iter().rfind(|overlay| overlay.is_dialog()).map(|dialog| dialog.id)
    }
}
