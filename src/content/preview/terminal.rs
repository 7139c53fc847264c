//! The glass as text in a box.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{Picture, Rgb, ShownCell, slot_marker};
use crate::hd44780::{CursorStyle, Font, GLYPH_WIDTH, Glyph, Position};

/// Draws the module, its settings, and the dots of the user's glyphs. It has escape sequences only with
/// `colour`.
pub fn boxed(picture: &Picture, colour: bool) -> String {
    let edge = "─".repeat(picture.geometry.columns);
    let colours = picture.colours();
    let paint = |layer: u8, [r, g, b]: Rgb| format!("\x1b[{layer};2;{r};{g};{b}m");
    let mut text = format!("╭{edge}╮\n");
    for (row, cells) in picture.rows.iter().enumerate() {
        let mut line = String::new();
        for (column, cell) in cells.iter().enumerate() {
            let shown = if picture.on { narrow(cell) } else { " ".to_owned() };
            line += &match picture.cursor_at(Position { row, column }) {
                style if colour && style.blinks() => format!("\x1b[7m{shown}\x1b[27m"),
                CursorStyle::Underline if colour => format!("\x1b[4m{shown}\x1b[24m"),
                _ => shown,
            };
        }
        if colour {
            line = format!("{}{}{line}\x1b[0m", paint(48, colours.glass), paint(38, colours.lit_dot));
        }
        let _ = writeln!(text, "│{line}│");
    }
    let _ = writeln!(text, "╰{edge}╯");
    let notes = notes(picture);
    if !notes.is_empty() {
        let _ = writeln!(text, " {}", notes.join(", "));
    }
    let mut legend = Vec::new();
    for glyph in &picture.glyphs {
        let cells = picture.rows.iter().flatten().filter(|cell| cell.slot == Some(glyph.slot));
        let too_wide = cells.map(|cell| &cell.text).find(|text| text.width() != 1);
        if glyph.is_user_defined || glyph.character.is_none() || too_wide.is_some() {
            let meaning = too_wide.or(glyph.character.as_ref()).map_or("", String::as_str);
            legend.push((format!("{} {meaning}", slot_marker(glyph.slot)), glyph.dots));
        }
    }
    text + &gallery(&legend, picture.geometry.font)
}

/// The cell's text, one column wide. A glyph whose character is wider goes by its slot, to keep the box
/// straight.
fn narrow(cell: &ShownCell) -> String {
    match cell.slot {
        Some(slot) if cell.text.width() != 1 => slot_marker(slot).to_string(),
        _ => cell.text.clone(),
    }
}

fn notes(picture: &Picture) -> Vec<String> {
    let display = (!picture.on).then(|| "display off".to_owned());
    let backlight = (picture.backlight.percent() < 100).then(|| format!("backlight {}", picture.backlight));
    let cursor = (picture.cursor.filter(|&at| picture.cursor_at(at) != CursorStyle::Off))
        .map(|at| format!("cursor at row {} column {}", at.row + 1, at.column + 1));
    let colour = picture.chosen_colour().map(|colour| format!("colour {colour}"));
    [display, backlight, colour, cursor].into_iter().flatten().collect()
}

/// Draws labelled glyphs side by side, with two rows of dots to a line of text.
pub fn gallery(glyphs: &[(String, Glyph)], font: Font) -> String {
    let width = glyphs.iter().map(|(label, _)| label.width()).max().unwrap_or(0).max(GLYPH_WIDTH) + 2;
    let mut text = String::new();
    for strip in glyphs.chunks((80 / width).max(1)) {
        let mut line = |part: &dyn Fn(&(String, Glyph)) -> String| {
            let parts: String =
                strip.iter().map(part).map(|part| part.clone() + &" ".repeat(width - part.width())).collect();
            let _ = writeln!(text, " {}", parts.trim_end());
        };
        line(&|(label, _)| label.clone());
        for y in (0..font.height()).step_by(2) {
            let half_blocks = |glyph: &Glyph, x| {
                [' ', '▀', '▄', '█']
                    [usize::from(glyph.is_lit(x, y)) + 2 * usize::from(glyph.is_lit(x, y + 1))]
            };
            line(&|(_, glyph)| (0..GLYPH_WIDTH).map(|x| half_blocks(glyph, x)).collect());
        }
    }
    text
}
