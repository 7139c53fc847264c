//! The instruction table, and the backlight.

use serde_json::json;

use crate::support::*;

#[test]
fn the_wintek_datasheets_example_can_be_typed() {
    let lcd = Lcd::with_config("[display]\nmodel = 'wm-c1602m'");
    lcd.run(
        "init; display off; display on; cursor underline; entry right; print WINTEK; position 2 1; print CR",
    );
    lcd.run("shift left --cursor; print ORPORAT; entry right --shift; print I");
    assert_eq!(lcd.glass(), ["INTEK", "ORPORATI"]);
    lcd.run("print ON");
    assert_eq!(lcd.rows(), ["TEK", "PORATION"]);
    lcd.run("home");
    assert_eq!(lcd.glass(), ["WINTEK", "CORPORATION"]);
}

#[test]
fn modes_are_remembered_and_survive_a_refresh() {
    let lcd = Lcd::sized(16, 2, "");
    lcd.run("print abcdef; shift right 2; cursor both; entry left; position 2 3; display off");
    lcd.garble();
    lcd.run("refresh");
    let controller = &lcd.module()["units"][0]["controller"];
    let modes = ["on", "underline", "blink", "shift", "address"].map(|name| controller[name].clone());
    assert_eq!(modes, [json!(false), json!(true), json!(true), json!(78), json!(0x42)]);
    lcd.run("display on; print xy");
    assert_eq!(lcd.glass(), ["  abcdef", "   yx"]);
}

#[test]
fn a_shift_reveals_hidden_cells_clean_after_a_refresh() {
    let lcd = Lcd::sized(8, 2, "");
    lcd.run("position 1 8; shift right 2 --cursor; print hidden");
    assert_eq!(lcd.json()["cursor"], json!({ "row": 1, "column": 16, "style": "off" }));
    lcd.garble();
    lcd.run("refresh; shift left 8");
    assert_eq!(lcd.glass(), [" hidden", ""]);
    lcd.run("shift left 4000000032");
    assert_eq!(lcd.json()["shift"], 0);
}

#[test]
fn on_four_rows_a_shift_moves_row_3_into_row_1() {
    let lcd = Lcd::new();
    lcd.run("print --row 3 abc; shift left");
    assert_eq!(lcd.glass(), ["               a", "", "bc", ""]);
    assert_eq!(lcd.rows(), lcd.glass());
    lcd.run("clear");
    assert_eq!(lcd.json()["shift"], 0);
}

#[test]
fn position_takes_both_forms() {
    let lcd = Lcd::new();
    for (script, row, column) in
        [("position 3 4", 3, 4), ("position --row 2", 2, 4), ("position --col 9 --row 4", 4, 9)]
    {
        lcd.run(script);
        assert_eq!(lcd.json()["cursor"], json!({ "row": row, "column": column, "style": "off" }));
    }
}

#[test]
fn the_backlight_is_set_toggled_and_reported() {
    for polarity in ["false", "true"] {
        let lcd = Lcd::sized(16, 2, &format!("{GPIO}backlight_active_low = {polarity}"));
        for (change, setting, lit) in [
            ("toggle", "off", false),
            ("on", "on", true),
            ("30%", "30%", true),
            ("off", "off", false),
            ("toggle", "30%", true),
        ] {
            assert_eq!(lcd.run(&format!("backlight {change}; print x; backlight")).trim(), setting);
            assert_eq!(lcd.module()["levels"]["lit"], lit);
        }
        assert_eq!(lcd.run("init; backlight"), "on\n");
    }
}

#[test]
fn a_backlight_that_cannot_obey_says_why() {
    assert_mentions(&Lcd::new().stderr(&["backlight", "30%"], 0), &["lcdctl hold"]);
    assert_eq!(Lcd::new().stderr(&["backlight", "on"], 0), "");
    assert_mentions(
        &Lcd::sized(16, 2, &GPIO.replace("backlight = 15", "")).stderr(&["backlight", "on"], 0),
        &["wires no backlight"],
    );
    assert_mentions(
        &Lcd::sized(16, 2, "[i2c]\naddress = 0x27").stderr(&["backlight", "30%"], 0),
        &["cannot dim"],
    );
}

#[test]
fn the_json_keeps_its_promised_shape() {
    let lcd = Lcd::sized(3, 1, "");
    lcd.run("define-char 0 heart --as ♥; print ♥~");
    let promised = json!({
        "columns": 3, "rows": 1, "lines": ["♥~ "], "codes": [[0, 7, 32]],
        "cursor": { "row": 1, "column": 3, "style": "off" },
        "display": true, "backlight": 100, "shift": 0,
        "entry": { "direction": "right", "shift": false },
        "glyphs": [
            { "slot": 0, "dots": [0, 10, 31, 31, 14, 4, 0, 0], "character": "♥", "user": true },
            { "slot": 7, "dots": [0, 0, 8, 21, 2, 0, 0, 0], "character": "~", "user": false },
        ],
    });
    assert_eq!(lcd.json(), promised);
}

#[test]
fn a_refresh_writes_with_the_shift_back_and_the_cursor_hidden() {
    let lcd = Lcd::new();
    lcd.run("print text; shift left 2; cursor both");
    let trace = lcd.stderr(&["-vv", "refresh"], 0);
    let mut steps: Vec<&str> = trace.lines().filter_map(|line| line.strip_prefix("trace: ")).collect();
    steps.retain(|step| {
        ["DisplayControl", "Home", "Shift", "Write"].iter().any(|kind| step.starts_with(kind))
    });
    steps.dedup_by(|next, last| next.starts_with("Write") && last.starts_with("Write"));
    let bytes: Vec<&str> = steps.iter().map(|step| &step[step.len() - 5..step.len() - 1]).collect();
    // These are: on with no cursor, Home, two shifts, the text from its `t`, and on with both cursors.
    assert_eq!(bytes, ["0x0c", "0x02", "0x18", "0x18", "0x74", "0x0f"]);
}
