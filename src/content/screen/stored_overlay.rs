//! An overlay as version 1 of the screen's file stores it, which is as flags from which its kind follows.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::overlay::{Overlay, OverlayKind, PageLight, StatusOverlay};
use super::{Backlight, Cell, Stamp};
use crate::hd44780::Place;

const NO_END: u64 = u64::MAX;

#[derive(Serialize, Deserialize)]
struct StoredOverlay {
    id: u32,
    until_ms: u64,
    #[serde(default)]
    cells: Vec<(Place, Cell)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    backlight: Option<Backlight>,
    /// Only the overlay of a `status` has this field.
    #[serde(skip_serializing_if = "Option::is_none")]
    page_light: Option<PageLight>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_alarm: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    post: Option<Stamp>,
    #[serde(default)]
    is_dialog: bool,
}

impl Serialize for Overlay {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let status = self.status();
        let stored = StoredOverlay {
            id: self.id,
            until_ms: self.until_ms.unwrap_or(NO_END),
            cells: self.cells.clone(),
            backlight: self.light(),
            page_light: status.map(|status| status.light),
            is_alarm: status.is_some_and(|status| status.is_alarm),
            post: status.and_then(|status| status.post),
            is_dialog: self.is_dialog(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Overlay {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredOverlay { id, until_ms, cells, backlight, page_light, is_alarm, post, is_dialog } =
            StoredOverlay::deserialize(deserializer)?;
        let kind = if is_dialog {
            OverlayKind::Dialog { light: backlight }
        } else if let Some(light) = page_light {
            OverlayKind::Status(StatusOverlay { light, is_alarm, post })
        } else {
            backlight.map_or(OverlayKind::Cover, OverlayKind::Light)
        };
        Ok(Self { id, until_ms: (until_ms != NO_END).then_some(until_ms), cells, kind })
    }
}
