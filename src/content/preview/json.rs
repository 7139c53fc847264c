//! The JSON of `show` and `read`. Its keys are a promise: add, but never rename or remove.

use serde_json::{Value, json};

use super::Picture;
use crate::content::screen::Screen;
use crate::hd44780::inspect::ControllerMemory;

fn glass(picture: &Picture) -> Value {
    let codes: Vec<Vec<u8>> =
        picture.rows.iter().map(|row| row.iter().map(|cell| cell.code).collect()).collect();
    json!({
        "columns": picture.geometry.columns,
        "rows": picture.geometry.rows,
        "lines": picture.lines(),
        "codes": codes,
    })
}

/// The JSON of `show`.
pub fn remembered(picture: &Picture, screen: &Screen) -> Value {
    let glyphs = picture.glyphs.iter().map(|glyph| {
        json!({
            "slot": glyph.slot,
            "dots": glyph.dots.rows(picture.geometry.font),
            "character": glyph.character,
            "user": glyph.is_user_defined,
        })
    });
    let cursor = screen.text.cursor_position();
    let (is_on, cursor_style, shift) = screen.modes();
    let mut value = glass(picture);
    value["cursor"] = json!({ "row": cursor.row + 1, "column": cursor.column + 1, "style": cursor_style });
    value["display"] = json!(is_on);
    value["backlight"] = json!(picture.backlight.percent());
    if picture.has_colours {
        value["color"] = json!(picture.backlight.output().colour.hex());
    }
    value["shift"] = json!(shift);
    value["entry"] = json!({ "direction": screen.text.entry.direction, "shift": screen.text.entry.shift });
    value["glyphs"] = glyphs.collect();
    value
}

/// The JSON of `read`.
pub fn read_back(picture: &Picture, contents: &[ControllerMemory]) -> Value {
    let controllers = contents.iter().map(|each| {
        json!({
            "address_counter": each.address_counter,
            "display_memory": each.display_memory,
            "glyph_memory": each.glyph_memory,
        })
    });
    let mut value = glass(picture);
    value["controllers"] = controllers.collect();
    value
}
