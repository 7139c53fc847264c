//! What happens after a call has ended: scrolling, and the backlight going out.

use std::process::Stdio;

use rustix::process::Signal;
use serde_json::Value;

use crate::support::*;

fn scrolls(lcd: &Lcd) -> Vec<Value> {
    let mut memory: Value =
        serde_json::from_slice(&std::fs::read(lcd.state_file("json")).unwrap()).unwrap_or_default();
    serde_json::from_value(memory["screen"]["scrolls"].take()).unwrap_or_default()
}

fn is_lit(lcd: &Lcd) -> bool {
    lcd.module()["levels"]["lit"] == true
}

#[test]
fn text_that_is_too_long_scrolls_once_something_runs() {
    let lcd = Lcd::sized(8, 2, "[status]\nscroll = '40ms'");
    assert_eq!(lcd.stderr(&["print", "--row", "1", "--scroll", "fits"], 0), "");
    assert_mentions(&lcd.stderr(&["print", "--row", "1", "--scroll", "the first row"], 0), &["lcdctl hold"]);
    assert_eq!(lcd.glass(), ["the firs", ""]);
    let _hold = lcd.record(&["hold"]);
    lcd.await_top_rows(&["irst row"]);
    lcd.run("print --row 2 [......]");
    assert_eq!(
        lcd.stderr(&["print", "--row", "2", "--col", "2", "--width", "6", "--scroll", "in a field"], 0),
        ""
    );
    lcd.await_recorded_rows(2, &["[ field]"]);
    lcd.await_top_rows(&["irst row", "the firs"]);
}

#[test]
fn the_same_text_keeps_its_place_and_any_other_write_ends_it() {
    let lcd = Lcd::sized(4, 2, "[status]\nscroll = '1h'");
    for write in ["print --row 1 --col 4 x", "clear --row 1", "clear", "home; print x", "bar 1 --row 1"] {
        lcd.run("print --row 1 --scroll abcdefghij");
        lcd.edit_state("json", |memory| memory["screen"]["scrolls"][0]["steps"] = 5.into());
        lcd.run("print --row 1 --scroll --clear abcdefghij; print --row 2 x");
        assert_eq!(lcd.glass()[0], "cdef");
        lcd.run(write);
        assert_eq!(scrolls(&lcd), [Value::Null; 0], "{write}");
    }
}

#[test]
fn two_processes_move_a_row_by_one_step_for_each_period_that_has_passed() {
    let lcd = Lcd::sized(4, 1, "[status]\nscroll = '20ms'");
    lcd.call(&["print", "--row", "1", "--scroll", &"ab".repeat(2000)]);
    let started_ms = scrolls(&lcd)[0]["moved_ms"].as_u64().unwrap();
    let _running = [lcd.start(&["hold"]), lcd.start(&["buttons"]), lcd.start(&["buttons"])];
    eventually("it has moved", || {
        let Some(scroll) = scrolls(&lcd).pop() else { return false };
        let [steps, moved_ms] = ["steps", "moved_ms"].map(|key| scroll[key].as_u64().unwrap());
        assert!(steps * 20 <= moved_ms - started_ms);
        steps > 20
    });
}

#[test]
fn follow_scrolls_each_line() {
    let lcd = Lcd::sized(4, 2, "[status]\nscroll = '40ms'");
    let mut command = lcd.command(&["follow", "--scroll"]);
    command.stdin(Stdio::piped());
    let mut follow = lcd.record_command(command);
    follow.feed("abcdefg\nfits\n");
    lcd.await_top_rows(&["defg"]);
    assert_eq!(lcd.rows()[1], "fits");
}

#[test]
fn a_newer_marquee_ends_the_older_on_its_row() {
    let lcd = Lcd::sized(4, 2, "");
    let marquee = |row: &str, text: &str| {
        let running = lcd.start(&["marquee", "--step", "1h", "--row", row, text]);
        lcd.await_row(row.parse().unwrap(), text);
        running
    };
    let (mut old, mut other, _new) = (marquee("1", "old"), marquee("2", "two"), marquee("1", "new"));
    assert_eq!((old.code(), other.0.try_wait().unwrap()), (Some(0), None));
    assert_eq!(lcd.glass(), ["new", "two"]);
}

#[test]
fn overlapping_flashes_keep_the_light_on_until_the_last_ends() {
    let lcd = Lcd::new();
    lcd.run("backlight off");
    let mut long = lcd.start(&["backlight", "on", "--for", "1h"]);
    eventually("it is lit", || is_lit(&lcd));
    let edges = lcd.count("light_edges");
    lcd.run("backlight on --for 10ms");
    assert_eq!((is_lit(&lcd), lcd.count("light_edges")), (true, edges));
    long.stop(Signal::TERM);
    assert_eq!((is_lit(&lcd), lcd.run("backlight").as_str()), (false, "off\n"));

    let mut killed = lcd.start(&["backlight", "on", "--for", "1h"]);
    eventually("it is lit", || is_lit(&lcd));
    killed.stop(Signal::KILL);
    lcd.run("print x");
    assert!(!is_lit(&lcd));
}

#[test]
fn the_light_times_out_under_status_and_a_press_then_only_lights_it() {
    let config = |timeout: &str| {
        format!(
            "[display]\ncolumns = 8\nrows = 2\n[backlight]\ntimeout = '{timeout}'\n[status]\ninterval = '10ms'\n[[status.page]]\nrows = ['{{time:%N}}']"
        )
    };
    let lcd = Lcd::with_config(config("100ms"));
    assert_mentions(&lcd.stderr(&["backlight", "on"], 0), &["nothing is running to time"]);
    let mut status = lcd.record(&["status"]);
    eventually("it has drawn the light as out", || lcd.text_of("pictures").contains("backlight off"));
    let edges = lcd.count("light_edges");
    lcd.run("print --row 2 news");
    eventually("it has been lit, and is dark again", || lcd.count("light_edges") == edges + 2);
    status.stop(Signal::TERM);

    // With so long a time-out, only the remembered darkness can make the first press a waking one.
    lcd.configure(config("1h"));
    let mut buttons = lcd.listen(&["buttons", "--count", "1"], b"", "out");
    eventually("it has settled", || is_lit(&lcd));
    lcd.freeze(&buttons);
    lcd.edit_state("json", |memory| memory["screen"]["timed_out"] = true.into());
    lcd.press("up down");
    buttons.signal(Signal::CONT);
    assert_eq!((buttons.code(), lcd.text_of("out").as_str(), is_lit(&lcd)), (Some(0), "down\n", true));
}

#[test]
fn status_leaves_the_display_dark_and_lights_it_when_it_comes_back() {
    let lcd = Lcd::sized(8, 1, "[status]\ndark_on_exit = true\n[[status.page]]\nrows = ['up']");
    for _ in 0..2 {
        let (mut hold, mut status) = (lcd.start(&["hold"]), lcd.start(&["status"]));
        eventually("it is lit", || lcd.rows() == ["up"] && lcd.run("backlight") == "on\n" && is_lit(&lcd));
        assert_eq!(status.stop(Signal::TERM).code(), Some(0));
        eventually("it is dark", || !is_lit(&lcd));
        hold.stop(Signal::TERM);
        assert!(!is_lit(&lcd));
    }
}
