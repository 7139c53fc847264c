//! Overlays: whatever lies over the screen or the light for a while. `print --for`, `backlight --for`,
//! dialogs, `setup`'s test picture and what `status` lays over its pages are all overlays, with one life cycle.

use serde::{Deserialize, Serialize};

use super::post::Stamp;
use super::{Backlight, Cell, Colour};
use crate::hd44780::Place;

/// What status pages ask of the light. Unlike a whole setting, it leaves the user's brightness in force.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PageLight {
    pub colour: Option<Colour>,
    /// The light does not time out.
    pub stays_lit: bool,
    /// The light is off, but for a while after a press.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_dark: bool,
}

/// Cells and perhaps a light, which show until their end or until their owner has gone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Overlay {
    /// It names the lease that shows that the owning process is alive.
    pub id: u32,
    /// Its end, in milliseconds since boot.
    pub until_ms: u64,
    #[serde(default)]
    pub cells: Vec<(Place, Cell)>,
    #[serde(default, rename = "backlight", skip_serializing_if = "Option::is_none")]
    pub light: Option<Backlight>,
    /// The overlay of a long-running `status` has this, and no other.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub page_light: Option<PageLight>,
    /// Its cells are an urgent page or post.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_alarm: bool,
    /// The edition of the post that its cells show.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub post: Option<Stamp>,
    /// A dialog lies above all other overlays. It shows unshifted and with no cursor, even on a display that is off.
    #[serde(default)]
    pub is_dialog: bool,
}

/// Whose an overlay is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OverlayKind {
    /// That of a long-running `status`. It is there even while it is empty, to say that one is running.
    Status,
    /// That of a `--for`.
    Cover,
    Dialog,
}

impl Overlay {
    /// The `until_ms` of an overlay that lasts as long as its owner wants.
    pub const NO_END: u64 = u64::MAX;

    /// An overlay that is empty, and has no end.
    pub fn new(id: u32, kind: OverlayKind) -> Self {
        Self {
            id,
            until_ms: Self::NO_END,
            cells: Vec::new(),
            light: None,
            page_light: (kind == OverlayKind::Status).then(PageLight::default),
            is_alarm: false,
            post: None,
            is_dialog: kind == OverlayKind::Dialog,
        }
    }

    /// Its kind goes by fields that every release keeps, since an older process may share the file.
    pub fn kind(&self) -> OverlayKind {
        match self {
            Self { is_dialog: true, .. } => OverlayKind::Dialog,
            Self { page_light: Some(_), .. } => OverlayKind::Status,
            _ => OverlayKind::Cover,
        }
    }

    /// Whether it is that of a `status` which has nothing in it.
    pub fn is_idle(&self) -> bool {
        self.page_light == Some(PageLight::default()) && self.cells.is_empty()
    }
}

/// The stack of overlays, with the top one last.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredOverlays", into = "StoredOverlays")]
pub struct Overlays {
    stack: Vec<Overlay>,
    /// The dialog that was on top as this update began, and so is the one on the glass.
    pub dialog_on_glass: Option<u32>,
}

impl Overlays {
    /// The overlays, from the bottom to the top.
    pub fn iter(&self) -> std::slice::Iter<'_, Overlay> {
        self.stack.iter()
    }

    /// Replaces the overlay with the same ID. A new one goes on top, but under every dialog if it is none.
    pub fn put(&mut self, overlay: Overlay) {
        if let Some(old) = self.stack.iter_mut().find(|old| old.id == overlay.id) {
            *old = overlay;
        } else {
            self.stack
                .insert(self.stack.partition_point(|other| overlay.is_dialog || !other.is_dialog), overlay);
        }
    }

    /// Notes which dialog a person can see, before an update uncovers another.
    pub fn note_dialog_on_glass(&mut self) {
        self.dialog_on_glass = self.top_dialog();
    }

    pub fn retain(&mut self, is_wanted: impl FnMut(&Overlay) -> bool) {
        self.stack.retain(is_wanted);
    }

    /// The ID of the newest dialog, if one is open.
    pub fn top_dialog(&self) -> Option<u32> {
        self.stack.iter().rfind(|overlay| overlay.is_dialog).map(|dialog| dialog.id)
    }
}

/// The stack as format version 1 stores it: cells in one list, and lights in another. A process of an
/// earlier release may share the file, and knows only this form.
#[derive(Serialize, Deserialize)]
struct StoredOverlays {
    covers: Vec<Overlay>,
    #[serde(default)]
    flashes: Vec<Overlay>,
}

impl From<Overlays> for StoredOverlays {
    fn from(Overlays { stack, .. }: Overlays) -> Self {
        let flashes = stack.iter().filter(|overlay| overlay.light.is_some()).cloned().collect();
        let covers =
            stack.into_iter().filter(|overlay| overlay.light.is_none() || overlay.is_dialog).collect();
        Self { covers, flashes }
    }
}

impl From<StoredOverlays> for Overlays {
    fn from(StoredOverlays { covers, flashes }: StoredOverlays) -> Self {
        let mut overlays = Self::default();
        for overlay in flashes.into_iter().chain(covers) {
            overlays.put(overlay);
        }
        overlays
    }
}
