//! `input` with `--pattern`, `--auto` and `--follow`.

use rustix::process::Signal;

use crate::support::*;

fn listen(lcd: &Lcd, call: &str, name: &str) -> Running {
    lcd.listen(&Vec::from_iter(call.split(' ')), b"", name)
}

fn await_out(lcd: &Lcd, name: &str, text: &str) {
    eventually(&format!("{name} has {text:?}"), || lcd.text_of(name) == text);
}

#[test]
fn a_pattern_refuses_visibly_until_the_whole_text_matches() {
    for (rows, refusal) in [(2, vec!["Invalid", "1._"]), (1, vec!["1. Invalid"])] {
        let lcd = Lcd::sized(16, rows, "");
        let mut input = listen(&lcd, r"input --title Litres --pattern \d|\d+\.\d+", "out");
        lcd.press("1 . select");
        lcd.await_glass(&refusal);
        lcd.press("5 x select left select");
        assert_eq!((input.code(), lcd.text_of("out")), (Some(0), "1.5\n".into()));
    }
}

#[test]
fn auto_finishes_with_the_last_character_if_the_text_matches() {
    let lcd = Lcd::sized(16, 2, "");
    let mut input = listen(&lcd, "input --auto --length 3 --pattern [0-9]*", "out");
    lcd.press("1 2 x");
    lcd.await_rows(&["Invalid", "12x"]);
    lcd.press("left 3");
    assert_eq!((input.code(), lcd.text_of("out")), (Some(0), "123\n".into()));
    for (call, phrase) in [
        ("--auto", "--length"),
        ("--pattern a)|(b", "regular expression"),
        ("--follow --default x", "--default"),
    ] {
        assert_mentions(&lcd.stderr(&Vec::from_iter(format!("input {call}").split(' ')), 2), &[phrase]);
    }
}

#[test]
fn follow_shows_only_during_an_entry_and_takes_only_its_own_keys() {
    let lcd = Lcd::sized(16, 2, "[backlight]\ntimeout = '1s'");
    lcd.run("print --row 1 Page");
    let _named = listen(&lcd, "buttons select up", "named");
    let mut follow = listen(&lcd, "input --follow --title Code --timeout 1h", "out");
    eventually("it is dark", || lcd.json()["backlight"] == 0);
    assert_eq!(lcd.glass(), ["Page", ""]);
    lcd.press("a");
    lcd.await_glass(&["Code", "a_"]);
    lcd.press("up b select select left c left");
    lcd.await_glass(&["Page", ""]);

    // A newer dialog has all the keys, and the entry that it has cut is dropped.
    lcd.press("d");
    lcd.await_row(2, "d_");
    let mut question = listen(&lcd, "confirm Sure?", "answer");
    eventually("the entry has gone", || {
        lcd.state_files().iter().filter(|name| name.contains(".cover-")).count() == 1
    });
    lcd.press("1 select");
    assert_eq!(question.code(), Some(0));
    lcd.press("e select");
    await_out(&lcd, "out", "ab\ne\n");
    lcd.press("f");
    lcd.await_row(2, "f_");
    follow.stop(Signal::TERM);
    assert_eq!((lcd.glass(), lcd.text_of("named")), (vec!["Page".to_owned(), String::new()], "up\n".into()));
}

#[test]
fn follow_drops_an_entry_after_its_timeout_even_if_it_was_stopped_meanwhile() {
    let lcd = Lcd::sized(16, 2, "");
    let follow = listen(&lcd, "input --follow --timeout 200ms", "out");
    lcd.freeze(&follow);
    lcd.press("1");
    // The timeout goes by the keys' own times.
    std::thread::sleep(std::time::Duration::from_millis(300));
    let pipe = lcd.path("state").join(&lcd.listeners()[0]);
    std::fs::write(pipe, ["2", "select"].map(|key| piped_event(key, "Press".into())).concat()).unwrap();
    follow.signal(Signal::CONT);
    await_out(&lcd, "out", "2\n");
}

#[test]
fn follow_loses_no_key_to_a_failing_display_and_masks_what_it_stores() {
    let lcd = Lcd::sized(16, 2, "");
    let mut command = lcd.program("sh");
    command.env("PATH", lcd.search_path()).args(["-c", "exec lcdctl -vv input --follow --mask >out"]);
    let _follow = lcd.launch(command);
    eventually("it listens", || !lcd.listeners().is_empty());
    lcd.press("Ω Ж");
    lcd.await_glass(&["**_", ""]);
    let files = lcd.state_files().into_iter().filter(|name| !name.contains("listener"));
    let stored: String = files.map(|name| lcd.text_of(&format!("state/{name}"))).collect();
    assert!(!(stored + &lcd.text_of("log")).contains(['Ω', 'Ж']));
    lcd.obstruct("sim-e8.module.new");
    lcd.press("select 1 2 3 4 5 6 7 8 select");
    await_out(&lcd, "out", "ΩЖ\n12345678\n");
}

#[test]
fn exit_goes_back_in_a_dialog_and_keeps_its_name() {
    let lcd = Lcd::sized(16, 2, "[[input]]\nname = 'Remote'");
    let _buttons = listen(&lcd, "buttons", "keys");
    let mut menu = listen(&lcd, "menu a b", "out");
    lcd.press("exit");
    assert_eq!(menu.code(), Some(4));
    lcd.press("exit");
    await_out(&lcd, "keys", "exit\n");
    let lcd = Lcd::sized(16, 2, "[[input]]\nname = 'Remote'\nkeys = { KEY_MACRO1 = 'x' }");
    assert_mentions(&lcd.stderr(&["config", "check"], 2), &["`CODE_656`"]);
    Lcd::sized(16, 2, "[[input]]\nname = 'Remote'\nkeys = { CODE_656 = 'x' }").run("config check");
}

#[test]
fn a_scan_answers_no_question_and_chooses_from_no_menu() {
    for (call, status, printed) in [("confirm Sure?", 4, ""), ("menu a b", 0, "b\n")] {
        let lcd = Lcd::sized(16, 2, "");
        let mut dialog = listen(&lcd, call, "out");
        let keys = "9 9 1 2 2 1 select".split(' ').map(|key| piped_event(key, "Press".into()));
        std::fs::write(lcd.path("state").join(&lcd.listeners()[0]), keys.collect::<String>()).unwrap();
        // A scan that had ended the dialog would leave it with Yes, or with the first item.
        lcd.press(if status == 0 { "down select" } else { "select" });
        assert_eq!((dialog.code(), lcd.text_of("out")), (Some(status), printed.into()));
    }
}

#[test]
fn follow_refuses_a_code_that_is_too_long_and_leaves_left_to_an_alarm() {
    let lcd = Lcd::sized(16, 2, "");
    let _follow = listen(&lcd, "input --follow --length 2", "out");
    lcd.press("1 2 3 select");
    lcd.await_row(1, "Invalid");
    lcd.press("4 5 select");
    await_out(&lcd, "out", "45\n");
    lcd.run("post leak Leak --urgent --until-pressed");
    lcd.await_row(1, "Leak");
    lcd.backdate_the_post();
    lcd.press("left");
    assert_eq!(lcd.run("post --list"), "");
}
