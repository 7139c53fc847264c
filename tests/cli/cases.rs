//! Faults that users of such displays report, each with its right outcome.
//! Those that need a kernel (the chip's label, permissions) are in `tests/kernel`.

use crate::support::*;

#[test]
fn a_second_script_does_not_wipe_the_first_ones_row() {
    let lcd = Lcd::new();
    lcd.run("print --row 1 a");
    let clears = lcd.count("clears");
    lcd.run("print --row 2 b");
    assert_eq!(
        (lcd.codes(0, 1), lcd.codes(0x40, 1), lcd.count("clears")),
        (b"a".to_vec(), b"b".to_vec(), clears)
    );
}

#[test]
fn a_refresh_mends_text_and_glyphs_without_flicker() {
    let lcd = Lcd::new();
    lcd.run("define-char 0 1 2 3 4 5 6 7 8 --as x; print axb");
    let flicker = || ["clears", "blanks", "light_edges"].map(|name| lcd.count(name));
    let before = flicker();
    lcd.garble();
    lcd.run("refresh");
    assert_eq!(lcd.glass(), ["axb", "", "", ""]);
    assert_eq!((lcd.dots(0), flicker()), (vec![1, 2, 3, 4, 5, 6, 7, 8], before));
}

#[test]
fn any_bus_mode_and_any_half_byte_lead_to_the_same_screen() {
    let lcd = Lcd::new();
    lcd.run("print Same");
    for (eight_bit, half) in
        [(true, None), (false, None)].into_iter().chain((0..16).map(|nibble| (false, Some(nibble << 4))))
    {
        lcd.edit_state("module", |state| {
            state["module"]["units"][0]["controller"]["eight_bit"] = eight_bit.into();
            state["module"]["units"][0]["half"] = half.into();
        });
        assert_mentions(&lcd.run("refresh"), &["│Same            │"]);
    }
}

#[test]
fn a_slow_module_keeps_the_first_letter() {
    let lcd = Lcd::new();
    lcd.run("init; print ABC");
    assert_eq!(lcd.module()["speed"]["clear_us"], 4100);
    assert_eq!(lcd.codes(0, 3), b"ABC");
}

#[test]
fn concurrent_writers_all_succeed_with_exact_rows() {
    let lcd = Lcd::sized(16, 4, "");
    std::thread::scope(|scope| {
        for row in 1..=4 {
            let lcd = &lcd;
            scope.spawn(move || {
                (1..=50).for_each(|n| _ = lcd.run(&format!("print --row {row} writer {row} call {n}")))
            });
        }
    });
    assert_eq!(lcd.glass(), [1, 2, 3, 4].map(|row| format!("writer {row} call 50")));
    assert_eq!(lcd.count("clears"), 1);
}

#[test]
fn the_last_cell_of_each_geometry_has_the_datasheets_address() {
    let second_e = format!("{GPIO}e2 = 9");
    for (columns, rows, more, controller, address) in [
        (8, 1, "", 0, 0x07),
        (8, 2, "", 0, 0x47),
        (16, 1, "", 0, 0x47),
        (16, 1, "layout = 'linear'", 0, 0x0f),
        (16, 2, "", 0, 0x4f),
        (16, 4, "", 0, 0x5f),
        (20, 2, "", 0, 0x53),
        (20, 4, "", 0, 0x67),
        (24, 2, "", 0, 0x57),
        (40, 2, "", 0, 0x67),
        (40, 4, &second_e, 1, 0x67),
        (12, 3, "", 0, 0x17),
        (80, 1, "", 0, 0x4f),
    ] {
        let lcd = Lcd::sized(columns, rows, more);
        lcd.run(&format!("print --row {rows} --col {columns} x"));
        assert_eq!(lcd.memory(controller, "ddram", address, 1), b"x", "{columns}x{rows}");
    }
}

#[test]
fn row_3_of_a_16x4_is_not_indented() {
    let lcd = Lcd::new();
    lcd.run("print --row 3 x");
    assert_eq!(lcd.codes(0x10, 1), b"x");
}

#[test]
fn both_halves_of_a_16x1_show() {
    let lcd = Lcd::sized(16, 1, "");
    lcd.run("print 0123456789abcdef");
    assert_eq!((lcd.codes(0, 8), lcd.codes(0x40, 8)), (b"01234567".to_vec(), b"89abcdef".to_vec()));
}

#[test]
fn a_40x4_has_glyphs_on_both_controllers_and_the_cursor_on_one() {
    let lcd = Lcd::sized(40, 4, "");
    lcd.run("define-char 0 1 2 3 4 5 6 7 8; print --row 3 x; cursor underline; position 4 1");
    assert_eq!(lcd.memory(1, "ddram", 0, 1), b"x");
    assert_eq!([0, 1].map(|controller| lcd.memory(controller, "cgram", 0, 8)), [[1, 2, 3, 4, 5, 6, 7, 8]; 2]);
    let underlined =
        || [0, 1].map(|controller| lcd.module()["units"][controller]["controller"]["underline"] == true);
    assert_eq!(underlined(), [false, true]);
    lcd.run("home");
    assert_eq!(underlined(), [true, false]);
}

#[test]
fn row_1_does_not_spill_into_row_3() {
    let lcd = Lcd::sized(20, 4, "");
    lcd.run("print --row 3 kept; print --row 1 abcdefghijklmnopqrstuvwxy");
    assert_eq!(lcd.glass(), ["abcdefghijklmnopqrst", "", "kept", ""]);
}

#[test]
fn echo_leaves_no_stray_symbol() {
    let lcd = Lcd::new();
    lcd.pipe(&["print"], "hello\r\n");
    assert_eq!(lcd.codes(0, 8), b"hello   ");
}

#[test]
fn old_letters_do_not_stay_behind() {
    let lcd = Lcd::new();
    lcd.run("print --row 1 ACTIVE; print --row 1 OFF");
    assert_eq!((lcd.codes(0, 6), lcd.count("clears")), (b"OFF   ".to_vec(), 1));
}

#[test]
fn the_degree_sign_and_umlauts_come_from_the_rom_and_the_rest_is_drawn() {
    let lcd = Lcd::new();
    lcd.run("print 30°CäöüÄł");
    assert_eq!(lcd.codes(0, 7), [0x33, 0x30, 0xdf, 0x43, 0xe1, 0xef, 0xf5]);
    assert_eq!(lcd.dots(lcd.codes(7, 1)[0]), [0x0a, 0x00, 0x0e, 0x11, 0x1f, 0x11, 0x11, 0x00]);
    assert_eq!(lcd.dots(lcd.codes(8, 1)[0]), [0x0c, 0x04, 0x06, 0x0c, 0x04, 0x04, 0x0e, 0x00]);
}

#[test]
fn a_backslash_is_not_a_yen_sign() {
    let (a00, a02) = (Lcd::new(), Lcd::sized(16, 2, "rom = 'a02'"));
    a00.run(r"print \~");
    a02.run(r"print \~");
    assert_eq!(a00.dots(a00.codes(0, 1)[0]), [0, 0x10, 0x08, 0x04, 0x02, 0x01, 0, 0]);
    assert_eq!(a00.dots(a00.codes(1, 1)[0]), [0, 0, 0x08, 0x15, 0x02, 0, 0, 0]);
    assert_eq!(a02.codes(0, 2), [0x5c, 0x7e]);
}
