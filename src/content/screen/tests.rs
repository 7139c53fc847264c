//! The screen's edits, judged by pictures of an 8x2.

use super::*;
use crate::content::text::layout::Align;
use crate::hd44780::{Direction, Position};

const PERIODS: Periods = Periods { scroll_ms: 100, timeout_ms: Some(1000) };

fn blank() -> Screen {
    Screen::new(Geometry::plain(8, 2))
}

fn picture(screen: &Screen) -> Vec<String> {
    let (cells, geometry, (_, _, shift)) = (screen.shown(), screen.geometry(), screen.modes());
    let cell = |row, column| cells[geometry.place(Position { row, column }, shift)].as_char();
    (0..geometry.rows).map(|row| (0..geometry.columns).map(|column| cell(row, column)).collect()).collect()
}

fn print(screen: &mut Screen, text: &str, placement: Placement) -> Loss {
    screen.print(&text.split('\n').map(Cell::from_text).collect::<Vec<_>>(), &placement)
}

fn in_row(row: usize) -> Placement {
    Placement { row: Some(row), ..Placement::default() }
}

fn overlay(id: u32, is_dialog: bool) -> Overlay {
    Overlay::new(id, if is_dialog { OverlayKind::Dialog { light: None } } else { OverlayKind::Cover })
}

#[test]
fn each_placement_changes_only_its_own_cells() {
    for (text, placement, wanted, loss) in [
        ("ab", in_row(1), ["........", "ab      "], Loss::None),
        ("ab", Placement { column: Some(3), ..in_row(0) }, ["...ab...", "........"], Loss::None),
        (
            "ab",
            Placement { column: Some(1), width: Some(4), align: Some(Align::Right), ..in_row(0) },
            [".  ab...", "........"],
            Loss::None,
        ),
        ("one two three", Placement { wrap: true, ..in_row(0) }, ["one two ", "three   "], Loss::None),
        ("abcdefghij", Placement::default(), ["abcdefgh", "ij......"], Loss::None),
        ("abcdefghij", in_row(0), ["abcdefgh", "........"], Loss::Text),
        ("T 1234567", in_row(0), ["T 12345→", "........"], Loss::Text),
        ("x", Placement { clear: true, ..in_row(1) }, ["        ", "x       "], Loss::None),
    ] {
        let mut screen = blank();
        print(&mut screen, "........\n........", in_row(0));
        assert_eq!(
            (print(&mut screen, text, placement), picture(&screen)),
            (loss, wanted.map(String::from).to_vec())
        );
    }
}

#[test]
fn a_scrolling_row_rests_moves_and_ends_at_any_write() {
    let mut screen = blank();
    print(&mut screen, "abcdefghij", Placement { scroll: true, ..in_row(0) });
    screen.end_update(PERIODS);
    let mut firsts = String::new();
    for step in 1..=8 {
        screen.begin_update(step * 100, |_| false);
        screen.move_scrolls(PERIODS);
        firsts += &picture(&screen)[0][..1];
    }
    assert_eq!(firsts, "aaabccca");
    print(&mut screen, "X", Placement { column: Some(7), ..in_row(0) });
    assert!(!screen.has_scrolls());
}

#[test]
fn a_dialog_lies_unshifted_above_a_newer_cover_and_the_text_comes_back() {
    let mut screen = blank();
    print(&mut screen, "text", in_row(0));
    screen.text.shift_display(Direction::Left, 1);
    screen
        .layers
        .overlays
        .put(Overlay { cells: screen.text.whole_glass(&[Cell::from_text("Sure?")]), ..overlay(1, true) });
    let mut cover = overlay(2, false);
    screen.print_into(&mut cover, &[Cell::from_text(" cover")], &in_row(1));
    screen.layers.overlays.put(cover);
    assert_eq!(picture(&screen), ["Sure?   ", "        "]);
    screen.layers.overlays.retain(|overlay| !overlay.is_dialog());
    assert_eq!(picture(&screen), ["ext     ", "cover   "]);
}

#[test]
fn the_light_times_out_but_not_under_a_dialog() {
    let mut screen = blank();
    screen.lighting.backlight.set(40);
    let mut percent_at = |ms: u64, edit: fn(&mut Screen)| {
        screen.begin_update(ms, |_| false);
        edit(&mut screen);
        screen.end_update(PERIODS);
        screen.light().percent()
    };
    assert_eq!([0, 999, 1000].map(|ms| percent_at(ms, |_| {})), [40, 40, 0]);
    assert_eq!(percent_at(5000, |screen| screen.lighting.note_activity()), 40);
    assert_eq!(percent_at(9000, |screen| screen.layers.overlays.put(overlay(1, true))), 40);
    assert_eq!(percent_at(9000, |screen| screen.layers.overlays.retain(|_| false)), 0);
}

#[test]
fn a_display_that_is_kept_dark_is_lit_by_a_dialog_and_for_half_a_minute_by_a_press() {
    let (mut screen, periods) = (blank(), Periods { timeout_ms: None, ..PERIODS });
    screen.lighting.backlight.set(40);
    let light = PageLight { is_dark: true, ..PageLight::default() };
    screen
        .layers
        .overlays
        .put(Overlay::new(1, OverlayKind::Status(StatusOverlay { light, ..Default::default() })));
    assert_eq!(screen.light().percent(), 0);
    screen.begin_update(1000, |_| false);
    PressUse::Light.apply(&mut screen);
    assert_eq!(screen.next_due_ms(periods), Some(31_000));
    let mut percent_at = |ms: u64, edit: fn(&mut Screen)| {
        screen.begin_update(ms, |_| false);
        edit(&mut screen);
        screen.end_update(periods);
        screen.light().percent()
    };
    assert_eq!(
        [1000, 30_999, 31_000].map(|ms| percent_at(ms, |screen| screen.lighting.note_activity())),
        [40, 40, 0]
    );
    assert_eq!(percent_at(40_000, |screen| screen.layers.overlays.put(overlay(2, true))), 40);
    assert_eq!(percent_at(40_000, |screen| screen.layers.overlays.retain(|overlay| overlay.id == 1)), 0);
    assert_eq!(percent_at(40_000, |screen| screen.announce(Some(99_000))), 40);
}

#[test]
fn another_size_keeps_the_cells_that_fit() {
    let mut screen = blank();
    print(&mut screen, "abcdefgh\nij", in_row(0));
    screen.resize(Geometry::plain(3, 4));
    assert_eq!(picture(&screen), ["abc", "ij ", "   ", "   "]);
}
