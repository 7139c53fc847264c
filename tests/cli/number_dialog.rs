//! `number`.

use rustix::process::Signal;

use crate::support::*;

fn words(options: &str) -> Vec<&str> {
    ["number"].into_iter().chain(options.split_whitespace()).collect()
}

#[test]
fn it_prints_exact_values_inside_its_range() {
    for (options, presses, status, printed) in [
        ("", "down up up select", 0, "2\n"),
        ("--max 1 --step 0.1", "up up up select", 0, "0.3\n"),
        ("--min -1 --max 1 --step 0.50 --default -0.5", "up select", 0, "0.00\n"),
        ("--max 10 --step 4", "up up up up select", 0, "10\n"),
        ("--min 0.25 --max 3", "up right select", 0, "1.25\n"),
        ("--default 250", "select", 0, "100\n"),
        ("--default 5", "up left", 4, ""),
        ("--default 99 --live", "up up down left", 4, "100\n99\n99\n"),
        ("--default 5 --live", "up select", 0, "6\n6\n"),
    ] {
        let lcd = Lcd::sized(8, 1, "");
        let mut dialog = lcd.listen(&words(options), b"", "out");
        lcd.press(presses);
        assert_eq!((dialog.code(), lcd.text_of("out").as_str()), (Some(status), printed), "{options}");
    }
}

#[test]
fn a_live_number_is_put_back_when_it_is_stopped_or_times_out() {
    let lcd = Lcd::new();
    let mut dialog = lcd.listen(&words("--default 5 --live"), b"", "out");
    lcd.press("up");
    eventually("the change is printed", || lcd.text_of("out") == "6\n");
    dialog.stop(Signal::TERM);
    assert_eq!(lcd.text_of("out"), "6\n5\n");
    let output = lcd.output(&words("--default 5 --live --timeout 20ms"), b"");
    assert_eq!((output.status.code(), output.stdout), (Some(4), b"5\n".to_vec()));
}

#[test]
fn the_number_and_its_bar_show_on_any_glass() {
    let cases: [(usize, usize, &[&str]); 3] = [
        (9, 1, &["██    50%"]),
        (12, 2, &["Volume   50%", "██████"]),
        (8, 4, &["Volume", " 50%", "████", ""]),
    ];
    for (columns, rows, glass) in cases {
        let lcd = Lcd::sized(columns, rows, "");
        let _dialog = lcd.listen(&words("--title Volume --unit % --default 50"), b"", "out");
        lcd.await_glass(glass);
    }
}

#[test]
fn a_range_or_step_that_makes_no_sense_is_refused_before_a_pin_moves() {
    for options in [
        "--min 5 --max 5",
        "--min 200",
        "--step 0",
        "--step -1",
        "--step 101",
        "--max nan",
        "--max 1e99",
        "--default x",
        "--max 123456789",
    ] {
        let lcd = Lcd::sized(8, 1, "");
        assert_mentions(&lcd.stderr(&words(options), 2), &["error: "]);
        assert!(!lcd.path("state").exists(), "{options}");
    }
}
