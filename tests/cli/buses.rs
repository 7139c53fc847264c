//! Each kind of wiring, reading, and the doctor.

use serde_json::Value;

use crate::support::*;

fn wirings() -> Vec<String> {
    let mut wirings = vec![GPIO.to_owned(), GPIO.replace("[25", "[2, 3, 4, 17, 25")];
    let own = "{ rs = 3, rw = 2, e = 1, data = [7, 6, 5, 4], backlight = 0, backlight_active_low = true }";
    for backpack in ["'pcf8574'", "'mjkdz'", "'mcp23008'", own] {
        wirings.extend(
            [100, 400].map(|khz| format!("[i2c]\naddress = 0x3f\nbackpack = {backpack}\nkhz = {khz}\n")),
        );
    }
    wirings
}

#[test]
fn every_wiring_shows_the_screen_keeps_the_backlight_and_never_raises_rw() {
    for wiring in wirings() {
        let lcd = Lcd::sized(16, 2, &wiring);
        lcd.run("print --row 1 żółw; backlight off");
        let edges = lcd.count("light_edges");
        lcd.run("print --row 2 two; refresh");
        assert_eq!(lcd.glass(), ["żółw", "two"], "{wiring}");
        assert_eq!((lcd.count("light_edges"), lcd.count("rw_rises")), (edges, 0), "{wiring}");
        assert_eq!(lcd.module()["levels"]["lit"], false, "{wiring}");
    }
}

#[test]
fn read_returns_what_the_module_holds_and_leaves_it_alone() {
    for wiring in wirings().into_iter().filter(|wiring| !wiring.contains("mcp23008")) {
        for busy_flag in [false, true] {
            let lcd = Lcd::sized(16, 2, &format!("{wiring}read = true\n[timing]\nbusy_flag = {busy_flag}"));
            lcd.run("define-char 1 1 2 3 4 5 6 7 8; position 2 1; print hello");
            lcd.edit_state("module", |state| {
                state["module"]["units"][0]["controller"]["ddram"][0x40] = b'J'.into()
            });
            let read: Value = serde_json::from_str(&lcd.run("read; read --format json")).unwrap();
            let controller = &read["controllers"][0];
            assert_eq!(read["lines"][1], "Jello           ", "{wiring}");
            assert_eq!(
                (&controller["address_counter"], &controller["display_memory"][41]),
                (&0x45.into(), &b'e'.into())
            );
            assert_eq!(controller["glyph_memory"][15], 8);
            assert_eq!(lcd.module()["levels"]["rw"], false);
        }
    }
}

#[test]
fn read_is_refused_unless_it_is_turned_on() {
    assert_mentions(&Lcd::sized(16, 2, GPIO).stderr(&["read"], 2), &["read = true", "5 V"]);
}

#[test]
fn waits_that_are_too_short_fail_on_the_simulator() {
    let lcd = Lcd::sized(16, 2, "[timing]\ninstruction_us = 10");
    assert_mentions(&lcd.stderr(&["print", "x"], 1), &["strobed while busy", "[timing]"]);
}

#[test]
fn two_displays_share_every_line_but_e() {
    let lcd = Lcd::sized(16, 2, GPIO);
    lcd.write("second.toml", format!("[display]\ncolumns = 8\nrows = 1\n{}", GPIO.replace("e = 8", "e = 9")));
    lcd.run("print first; -c second.toml print second; backlight off; -c second.toml refresh");
    assert_eq!((lcd.rows()[0].as_str(), lcd.run("-c second.toml show").as_str()), ("first", "second  \n"));
    assert_eq!(lcd.run("-c second.toml backlight"), "off\n");
}

#[test]
fn the_doctor_prints_the_wiring_tests_the_memory_and_puts_the_screen_back() {
    let lcd = Lcd::sized(16, 2, &format!("{GPIO}read = true"));
    let report = lcd.run("print żółw; doctor");
    assert_mentions(
        &report,
        &[
            "ok    module",
            "ok    released lines",
            "4           RS         GPIO7   26",
            "14          DB7        GPIO18  12",
            "transistor  backlight  GPIO15  10",
        ],
    );
    assert_eq!(lcd.glass(), ["żółw", ""]);
}

#[test]
fn the_doctor_suspects_header_positions() {
    let lcd = Lcd::sized(16, 2, "[gpio]\nrs = 26\ne = 24\ndata = [22, 18, 16, 12]");
    assert_mentions(&lcd.run("doctor"), &["warn  numbering", "`numbering = \"board\"`"]);
}

#[test]
fn the_doctor_exits_1_with_a_cure_for_each_failure() {
    for (config, phrases) in [
        ("colums = 16", &["FAIL  configuration", "did you mean `columns`"][..]),
        ("[timing]\nclear_us = 10", &["FAIL  module", "help:"]),
        (&GPIO.replace("rs = 7", "rs = 99"), &["FAIL  device", "no line 99"]),
    ] {
        let output = Lcd::sized(16, 2, config).output(&["doctor"], b"");
        assert_eq!(output.status.code(), Some(1));
        assert_mentions(&String::from_utf8_lossy(&output.stdout), phrases);
    }
}

#[test]
fn the_pattern_tells_rows_width_and_rom() {
    for (rom, sample) in [("a00", "¥ä"), ("a02", "\\á"), ("st7066-0b", "\\γ")] {
        let lcd = Lcd::sized(12, 2, &format!("rom = '{rom}'"));
        assert_mentions(
            &lcd.run("doctor --pattern"),
            &[&format!("{sample} is \"{rom}\""), "A, B from the top", "column 12"],
        );
        assert_eq!(lcd.glass(), ["A", "B"].map(|row| format!("{row}{sample}45678901>")));
    }
}

#[test]
fn writers_that_assume_different_clocks_send_only_the_difference() {
    let config = |khz: u32| {
        format!("[display]\ncolumns = 16\nrows = 2\nrefresh = 'never'\n[i2c]\naddress = 0x27\nkhz = {khz}")
    };
    let lcd = Lcd::with_config(config(100));
    lcd.run("print host");
    lcd.configure(config(400));
    assert_mentions(&lcd.stderr(&["-v", "print", "guest"], 0), &["Difference"]);
}
