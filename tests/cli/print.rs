//! Where `print` puts its text.

use serde_json::json;

use crate::support::*;

/// Runs `script` on an 8x2 that is full of dots, with the cursor at home.
fn rows_after(script: &str) -> Vec<String> {
    let lcd = Lcd::sized(8, 2, "");
    lcd.run(&format!("print ................; home; {script}"));
    assert_eq!(lcd.glass(), lcd.rows());
    lcd.rows()
}

#[test]
fn placement() {
    for (script, rows) in [
        ("print ab; print cd", ["abcd....", "........"]),
        ("position 1 7; print abcd", ["......ab", "cd......"]),
        ("position 2 7; print abcd", ["........", "......ab"]),
        (r"print -e ab\ncd", ["ab......", "cd......"]),
        (r"print -e 12345678\nx", ["12345678", "x......."]),
        (r"print -e a\n; print b", ["a.......", "b......."]),
        (r"print a\nb", ["a\\nb....", "........"]),
        ("print --row 2 ab cd", ["........", "ab cd"]),
        (r"print -e --row 1 a\nb\nc", ["a", "b"]),
        ("print --row 2 --col 3 ab", ["........", "..ab...."]),
        ("print --row 1 --col 7 abcd", ["......ab", "........"]),
        ("position 2 1; print --col 3 ab", ["........", "..ab...."]),
        ("print --row 1 --col 2 --width 4 ab", [".ab  ...", "........"]),
        ("print --row 1 --col 2 --width 2 abcd", [".ab.....", "........"]),
        ("print --row 1 --col 2 --width 4 --align right ab", [".  ab...", "........"]),
        ("print --row 1 --align center ab", ["   ab", "........"]),
        ("print --width 3 a; print b", ["a  b....", "........"]),
        ("print --align right a; print --align right b", ["       a", "       b"]),
        ("print --clear ab; print c", ["abc", ""]),
        ("entry left; print --clear ab", ["      ba", ""]),
        ("print --clear --row 2 ab", ["", "ab"]),
        ("print --clear --wrap one two three", ["one two", "three"]),
        ("print --row 1 --wrap --align right one two three", [" one two", "   three"]),
        ("position 1 6; print --wrap word", ["........", "word...."]),
        ("clear --row 1", ["", "........"]),
        ("position 2 2; clear; print a", ["a", ""]),
    ] {
        assert_eq!(rows_after(script), rows, "{script}");
    }
}

#[test]
fn text_may_start_with_a_hyphen_and_options_may_follow_it() {
    let lcd = Lcd::new();
    for text in ["-5°C", "-", "--:--", "-> next", "-----", "-a b"] {
        lcd.call(&["print", text, "--row", "2"]);
        assert_eq!(lcd.rows()[1], text);
    }
    lcd.run("print --row 2 -- --help");
    assert_eq!(lcd.rows()[1], "--help");
    assert_mentions(&lcd.stderr(&["print", "--roww", "2"], 2), &["similar argument exists: '--row'"]);
}

#[test]
fn a_call_leaves_what_it_did_not_name() {
    let lcd = Lcd::new();
    lcd.run("define-char 3 bell; backlight off; cursor blink; position 2 5; print --row 4 kept");
    let mut expected = lcd.json();
    lcd.run("print --row 1 new; print --row 3 --col 2 x; clear --row 3; bar 0 --row 3");
    expected["lines"][0] = json!("new             ");
    expected["codes"][0] = json!(b"new             ");
    assert_eq!(lcd.json(), expected);
    assert_eq!(lcd.module()["units"][0]["controller"]["address"], 0x44);
    assert_eq!(lcd.module()["levels"]["lit"], false);
}

#[test]
fn only_the_difference_is_sent() {
    let lcd = Lcd::new();
    lcd.run("print --row 2 12:34");
    let strobes_of = |script: &str| {
        let before = lcd.count("strobes");
        lcd.run(script);
        lcd.count("strobes") - before
    };
    assert_eq!(strobes_of("print --row 2 12:35"), 6);
    assert_eq!(strobes_of("print --row 2 12:35; show; backlight; config check"), 0);
    // Two addresses, 64 cells and the cursor's address.
    assert_eq!(strobes_of(&format!("print --clear {}", "#".repeat(64))), 2 * 67);
}

#[test]
fn standard_input_fills_rows_and_its_last_line_break_is_not_a_row() {
    let lcd = Lcd::new();
    lcd.run("print --row 4 kept");
    lcd.pipe(&["print", "--row", "1"], "one\n\nthree\n");
    assert_eq!(lcd.rows(), ["one", "", "three", "kept"]);
    lcd.pipe(&["print", "--row", "1"], "");
    assert_eq!(lcd.rows()[0], "");
}

#[test]
fn escapes_reach_slots_and_rom_codes() {
    let lcd = Lcd::new();
    lcd.run(r"define-char 2 heart; print -e \2\xF4\x0a\\\5");
    assert_eq!(lcd.codes(0, 3), [2, 0xf4, 2]);
    assert_eq!(lcd.rows()[0], r"②Ω②\⑤");
    assert_eq!(lcd.dots(5), [0; 8]);
}

#[test]
fn endless_input_ends() {
    let lcd = Lcd::new();
    let zeros = std::fs::File::open("/dev/zero").unwrap();
    let output = lcd.command(&["print"]).stdin(zeros).collected();
    assert_eq!(output.status.code(), Some(2));
    assert_mentions(&String::from_utf8_lossy(&output.stderr), &["1 MiB", "lcdctl follow"]);

    let mut slow = lcd.start(&["print"]);
    slow.feed("1\n2\n3\n4\n5\n");
    eventually("print gives up on an open pipe", || {
        slow.0.try_wait().unwrap().is_some_and(|status| status.success())
    });
    assert_eq!(lcd.rows(), ["1", "2", "3", "4"]);
}

#[test]
fn instructions_are_traced_by_name() {
    let trace = Lcd::new().stderr(&["-vv", "print", "--row", "3", "x"], 0);
    assert_mentions(
        &trace,
        &["Nibble 3", "FunctionSet", "Clear", "EntryMode", "SetDisplayAddress(16)", "WriteData (0x78)"],
    );
}
