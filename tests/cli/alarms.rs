//! Pages that come and go: `when`, `urgent`, `color`, `dwell` and `big`.

use rustix::process::Signal;
use serde_json::json;

use crate::support::*;

const QUICK: &str = "[status]\ninterval = '20ms'\ndwell = '1h'\n[status.values]\nv = { file = 'v' }\n";

fn page(keys: &str, row: &str) -> String {
    format!("[[status.page]]\n{keys}\nrows = ['{row}']\n")
}

fn started(lcd: &Lcd, value: &str) -> Running {
    lcd.write("v", value);
    lcd.start(&["status"])
}

#[test]
fn a_page_is_there_only_while_its_condition_holds() {
    // An emptied file keeps its reading until its `timeout`, which is usually 5 s.
    let values = QUICK.replace("file = 'v'", "file = 'v', timeout = '200ms'");
    let lcd = Lcd::sized(
        8,
        1,
        &[values.as_str(), &page("when = 'v > 5'", "high {v}"), &page("when = ['v < 0', 'v == 1']", "low")]
            .concat(),
    );
    let _status = started(&lcd, "9");
    for (value, glass) in
        [("9", "high 9"), ("3", ""), ("1", "low"), ("words", ""), ("-1", "low"), ("", ""), ("10", "high 10")]
    {
        lcd.write("v", value);
        lcd.await_glass(&[glass]);
    }
}

#[test]
fn an_urgent_page_comes_at_once_with_its_colour_and_gives_both_back() {
    check_an_urgent_pages_colour(Signal::TERM);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_killed_status_gives_an_urgent_pages_colour_back() {
    check_an_urgent_pages_colour(Signal::KILL);
}

/// Raises an alarm, leaves it and returns to it, and then ends `status` with `signal`.
fn check_an_urgent_pages_colour(signal: Signal) {
    let pages = [page("", "calm"), page("when = 'v > 5'\nurgent = true\ncolor = 'red'", "ALARM")].concat();
    let lcd = Lcd::with_config(format!(
        "[display]\nmodel = 'grove-lcd'\n[backlight]\ntimeout = '1ms'\n{QUICK}{pages}"
    ));
    lcd.run("backlight blue; backlight 50%");
    let mut status = started(&lcd, "0");
    let await_light =
        |rgb: [u8; 3]| eventually(&format!("the light is {rgb:?}"), || lcd.board()["rgb"] == json!(rgb));
    lcd.await_glass(&["calm", ""]);
    await_light([0, 0, 0]);
    lcd.write("v", "9");
    lcd.await_glass(&["ALARM", ""]);
    await_light([128, 0, 0]);

    let mut question = lcd.listen(&["confirm", "Sure?"], b"", "out");
    lcd.await_glass(&["Sure?", ">No  Yes"]);
    question.stop(Signal::TERM);
    lcd.press("right");
    lcd.await_glass(&["calm", ""]);
    await_light([0, 0, 128]);
    lcd.press("right");
    await_light([128, 0, 0]);
    status.stop(signal);
    await_light([0, 0, 0]);
    assert_eq!(lcd.json()["color"], "#0000ff");
}

#[test]
fn only_urgent_pages_rotate_and_a_button_leaves_them_for_one_dwell() {
    let urgent = "when = 'v > 5'\nurgent = true\ndwell = '50ms'";
    let lcd = Lcd::sized(
        8,
        1,
        &[QUICK, &page("dwell = '300ms'", "calm"), &page(urgent, "one"), &page(urgent, "two")].concat(),
    );
    lcd.write("v", "9");
    let _status = lcd.record(&["status"]);
    lcd.await_top_rows(&["one", "two", "one"]);
    assert!(!lcd.top_rows().iter().skip_while(|row| *row != "one").any(|row| row == "calm"));
    eventually("a button has turned to the other page", || {
        lcd.press("right");
        lcd.top_rows().iter().skip_while(|row| *row != "one").any(|row| row == "calm")
    });
    lcd.await_top_rows(&["one", "calm", "one"]);
}

#[test]
fn a_first_fetch_raises_no_alarm_and_a_hidden_pages_value_is_not_fetched() {
    // The first fetch of `slow` polls for the file `go`, so the test decides when it ends.
    let values = "slow = { command = 'until [ -e go ]; do sleep 0.02; done; exit 1', timeout = '1m' }\n\
                  detail = { command = 'echo >>fetches; echo why', every = '1h' }\n";
    let pages =
        [page("", "calm {v}"), page("when = 'slow is not defined'\nurgent = true", "{detail} {detail}")]
            .concat();
    let lcd = Lcd::sized(8, 1, &[QUICK, values, &pages].concat());
    let _status = started(&lcd, "1");
    lcd.await_glass(&["calm 1"]);
    lcd.write("v", "2");
    lcd.await_glass(&["calm 2"]);
    assert!(!lcd.path("fetches").exists());
    lcd.write("go", "");
    lcd.await_glass(&["why why"]);
    assert_eq!(lcd.text_of("fetches"), "\n");
}

#[test]
fn once_shows_the_first_page_that_applies_and_an_urgent_one_before_it() {
    let pages =
        [page("when = 'v == 1'", "one"), page("", "plain"), page("when = 'v > 5'\nurgent = true", "ALARM")]
            .concat();
    let lcd = Lcd::sized(8, 1, &[QUICK, &pages].concat());
    for (value, glass) in [("1", "one"), ("2", "plain"), ("9", "ALARM")] {
        lcd.write("v", value);
        lcd.run("status --once");
        assert_eq!(lcd.glass(), [glass]);
    }
}

#[test]
fn a_big_page_is_what_the_command_draws_with_its_rows_below() {
    for value in ["12:34", "123456789"] {
        let (lcd, by_command) =
            (Lcd::sized(20, 4, &[QUICK, &page("big = '{v}'", "below")].concat()), Lcd::sized(20, 4, ""));
        lcd.write("v", value);
        lcd.run("status --once");
        by_command.run(&format!("big --align center {value}; print --row 3 below"));
        assert_eq!(lcd.glass(), by_command.glass());
    }
}

#[test]
fn new_words_scroll_from_their_start_and_new_digits_keep_their_place() {
    for (row, first, later) in
        [("{v}", "abcdefgh", "ABCDEFGH"), ("{v|width=6|scroll}|", "abcdef|", "ABCDEF|")]
    {
        let config = [QUICK, &page("", row)].concat().replace("[status]", "[status]\nscroll = '50ms'");
        let lcd = Lcd::sized(8, 1, &config);
        // The digit is in every part of the text but its start, so a jump back to the start would show.
        let text = |start: &str, digit: char| format!("{start}{}", format!(" x{digit}").repeat(80));
        let has_shown = |part: &str| lcd.top_rows().iter().any(|row| row.contains(part));
        lcd.write("v", text("abcdefgh", '1'));
        let _status = lcd.record(&["status"]);
        eventually("it has moved", || has_shown("x1 x1"));
        lcd.write("v", text("abcdefgh", '2'));
        eventually("it has the new digit", || has_shown("x2"));
        let rows = lcd.top_rows();
        let change = rows.iter().position(|row| row.contains('2')).unwrap();
        assert!(rows[change - 1].contains('1'), "{rows:?}");
        assert!(rows.contains(&first.to_owned()));
        lcd.write("v", text("ABCDEFGH", '2'));
        eventually("it has the new words", || has_shown("ABC"));
        assert_eq!(lcd.top_rows().iter().find(|row| row.contains(char::is_uppercase)).unwrap(), later);
    }
}

#[test]
fn the_exit_text_is_a_template_if_it_can_be() {
    for (text, glass) in [("{v} is off", "7 is off"), ("{nope} :-}", "{nope} :-}")] {
        let lcd = Lcd::sized(
            12,
            1,
            &[QUICK, &page("", "{v}")].concat().replace("[status]", &format!("[status]\non_exit = '{text}'")),
        );
        let mut status = started(&lcd, "7");
        lcd.await_glass(&["7"]);
        status.stop(Signal::TERM);
        assert_eq!(lcd.glass(), [glass]);
    }
}

#[test]
fn all_the_ready_pages_can_be_appended_to_one_file() {
    let lcd = Lcd::unconfigured();
    let parts = [
        "",
        "--pages mpd",
        "--pages ups",
        "--pages mqtt",
        "--pages nas",
        "--pages printer",
        "--pages home-assistant",
    ];
    lcd.configure(parts.map(|options| lcd.run(&format!("config example {options}"))).concat());
    assert_mentions(&lcd.run("config check"), &["is valid: 16x2"]);
}
