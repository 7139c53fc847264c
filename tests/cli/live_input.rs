//! One pipe for many updates: `follow --screens`, `follow --scroll` and `bar --follow`.

use std::process::Stdio;

use crate::support::*;

/// Starts a call that reads a pipe, and whose pictures are recorded.
fn piped(lcd: &Lcd, arguments: &[&str]) -> Running {
    let pictures = std::fs::File::create(lcd.path("pictures")).unwrap();
    Running(
        lcd.command(arguments).stdin(Stdio::piped()).stdout(pictures).stderr(Stdio::null()).spawn().unwrap(),
    )
}

#[test]
fn a_screenful_shows_only_once_it_is_whole_and_replaces_all_its_rows() {
    let lcd = Lcd::sized(8, 4, "");
    lcd.run("print --row 4 mine");
    let mut follow = piped(&lcd, &["follow", "--screens", "--rows", "1-3"]);
    follow.feed("a\nb\nc\ntoo low\u{c}hal");
    lcd.await_glass(&["a", "b", "c", "mine"]);
    follow.feed("f\n\u{c}");
    lcd.await_glass(&["half", "", "", "mine"]);
    follow.feed("\nlast");
    drop(follow.0.stdin.take());
    assert_eq!((follow.code(), lcd.glass().join("|")), (Some(0), "|last||mine".to_owned()));
    assert!(!lcd.top_rows().contains(&"hal".to_owned()));
    lcd.pipe(&["follow", "--screens"], "kept\u{c}\n");
    assert_eq!(lcd.glass()[0], "kept");
}

#[test]
fn a_bar_follows_whole_lines_and_passes_over_others() {
    let lcd = Lcd::sized(10, 1, "");
    let mut bar = piped(&lcd, &["bar", "--row", "1", "--follow", "--max", "10"]);
    bar.feed("5\n1");
    lcd.await_rows(&["█████"]);
    bar.feed("0\nwaiting\n\n");
    lcd.await_rows(&["██████████"]);
    bar.feed("20%\r");
    lcd.await_rows(&["██"]);
    bar.feed("3");
    drop(bar.0.stdin.take());
    assert_eq!((bar.code(), lcd.rows()), (Some(0), vec!["███".to_owned()]));
    assert!(!lcd.top_rows().contains(&"█".to_owned()));

    let output = lcd.output(&["bar", "--row", "1", "--follow"], b"no\nnumber\n");
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), message.matches("warning").count()), (Some(2), 1), "{message}");
}

#[test]
fn further_lines_without_follow_get_a_warning() {
    let lcd = Lcd::sized(16, 2, "");
    for (call, input, warning) in [
        ("bar --row 2", "1\n2\n", "add --follow"),
        ("big", "1\n2\n", "once for each line"),
        ("bar --row 2", "1\n\n", ""),
    ] {
        let output = lcd.output(&Vec::from_iter(call.split(' ')), input.as_bytes());
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.success() && message.contains(warning) && message.is_empty() == warning.is_empty()
        );
    }
}

#[test]
fn a_line_that_scrolls_keeps_its_place_while_only_its_digits_change() {
    let lcd = Lcd::sized(8, 1, "[status]\nscroll = '20ms'");
    let mut follow = piped(&lcd, &["follow", "--scroll"]);
    let line = |digit: char| format!("abcdefgh{}\n", format!(" x{digit}").repeat(200));
    let has_shown = |part: &str| lcd.top_rows().iter().any(|row| row.contains(part));
    follow.feed(line('1'));
    eventually("it has moved", || has_shown("x1 x1"));
    follow.feed(line('2'));
    eventually("it has the new digit", || has_shown("x2"));
    let rows = lcd.top_rows();
    assert!(rows[rows.iter().position(|row| row.contains('2')).unwrap() - 1].contains('1'), "{rows:?}");
    follow.feed(line('2').to_uppercase());
    lcd.await_top_rows(&["ABCDEFGH"]);
}
