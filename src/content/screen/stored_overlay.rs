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
    page_light: Option<StoredPageLight>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_alarm: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    post: Option<Stamp>,
    #[serde(default)]
    is_dialog: bool,
    /// When the call for `backlight` was made.
    #[serde(skip_serializing_if = "Option::is_none")]
    called: Option<Stamp>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_new_post: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    awaits_a_press: Option<Stamp>,
}

#[derive(Serialize, Deserialize)]
struct StoredPageLight {
    #[serde(flatten)]
    light: PageLight,
    /// Without this field, releases up to 0.5.0 would take the whole file for damaged.
    stays_lit: bool,
}

impl Serialize for Overlay {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let status = self.status();
        let stored = StoredOverlay {
            id: self.id,
            until_ms: self.until_ms.unwrap_or(NO_END),
            cells: self.cells.clone(),
            backlight: self.light(),
            page_light: status.map(|StatusOverlay { light, .. }| StoredPageLight {
                light,
                stays_lit: light.alarms.is_some(),
            }),
            is_alarm: status.is_some_and(|status| status.is_alarm),
            post: status.and_then(|status| status.post),
            is_dialog: self.is_dialog(),
            called: if let OverlayKind::Light(_, called) = self.kind { Some(called) } else { None },
            is_new_post: status.is_some_and(|status| status.is_new_post),
            awaits_a_press: status.and_then(|status| status.awaits_a_press),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Overlay {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredOverlay::deserialize(deserializer)?;
        let StoredOverlay { id, until_ms, cells, is_alarm, post, is_new_post, awaits_a_press, .. } = stored;
        let kind = match (stored.is_dialog, stored.page_light, stored.backlight) {
            (true, _, light) => OverlayKind::Dialog { light },
            (_, Some(StoredPageLight { light, .. }), _) => {
                OverlayKind::Status(StatusOverlay { light, is_alarm, post, is_new_post, awaits_a_press })
            }
            (.., Some(light)) => OverlayKind::Light(light, stored.called.unwrap_or_default()),
            (.., None) => OverlayKind::Cover,
        };
        Ok(Self { id, until_ms: (until_ms != NO_END).then_some(until_ms), cells, kind })
    }
}
