//! `panel` among stalls, reloads and a failing display: no press is lost, none acts twice, and none says Yes by accident.

use std::time::Duration;

use rustix::process::Signal;

use crate::panel::{POWER, assert_ran, await_ran, on_key, start};
use crate::support::*;

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_thousand_presses_across_two_hundred_reloads_run_a_thousand_actions() {
    let keys = ["a", "b", "c", "d", "e"];
    let (lcd, panel) = start(&keys.map(|key| on_key(key, &format!("echo {key} >>ran"))).concat());
    let _other = lcd.listen(&["buttons"], b"", "out");
    for round in 1..=200 {
        // The five presses are on their way as the signal comes.
        let presses = keys.map(|key| lcd.start(&["press", key]));
        panel.signal(Signal::HUP);
        presses.into_iter().for_each(|mut press| assert_eq!(press.code(), Some(0)));
        eventually("it has reloaded", || lcd.text_of("log").matches("reloaded").count() == round);
    }
    eventually("all have run", || lcd.text_of("ran").lines().count() >= 1000);
    eventually("no action runs", || lcd.state_files().iter().all(|name| !name.contains(".action-")));
    assert_eq!(keys.map(|key| lcd.text_of("ran").matches(key).count()), [200; 5]);
    assert_eq!(lcd.text_of("out"), "");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_second_panel_is_refused_while_the_display_is_locked_or_fails() {
    let (lcd, _panel) = start(POWER);
    let lock = lcd.lock();
    assert_mentions(&lcd.stderr(&["panel"], 2), &["another `lcdctl panel`"]);
    drop(lock);
    lcd.obstruct("sim-e8.module.new");
    assert_mentions(&lcd.stderr(&["panel"], 2), &["another `lcdctl panel`"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn while_updates_fail_a_keys_action_runs_and_one_with_a_question_does_not() {
    for has_a_post in [false, true] {
        let (lcd, _panel) =
            start(&format!("[backlight]\ntimeout = '1s'\n{}{POWER}", on_key("k", "echo key >>ran")));
        if has_a_post {
            lcd.run("post door Open --urgent --until-pressed");
            lcd.backdate_the_post();
        } else {
            eventually("the light is off", || lcd.json()["backlight"] == 0);
        }
        let obstacle = lcd.obstruct("sim-e8.module.new");
        for key in ["left", "down", "select", "k", "k"] {
            lcd.output(&["press", key], b"");
        }
        await_ran(&lcd, "key\nkey\n");
        std::fs::remove_dir(obstacle).unwrap();
        assert_eq!(lcd.run("post --list").contains("door"), has_a_post);
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_question_that_is_uncovered_is_on_no() {
    let (lcd, _panel) = start(POWER);
    lcd.press("left");
    lcd.await_glass(&["Shut down?", ">No  Yes"]);
    lcd.press("down");
    lcd.await_row(2, " No >Yes");
    lcd.stderr(&["confirm", "Other?", "--timeout", "100ms"], 4);
    lcd.press("select");
    assert_ran(&lcd, "");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn presses_that_have_waited_answer_no_question_but_buttons_prints_them() {
    let (lcd, panel) = start(POWER);
    lcd.press("left");
    lcd.await_glass(&["Shut down?", ">No  Yes"]);
    lcd.freeze(&panel);
    lcd.press("down select");
    let other = Lcd::new();
    let buttons = other.listen(&["buttons"], b"", "out");
    other.freeze(&buttons);
    other.press("down select");
    // The limit is 2 s by the panel's own clock.
    std::thread::sleep(Duration::from_millis(2100));
    buttons.signal(Signal::CONT);
    eventually("they are printed", || other.text_of("out") == "down\nselect\n");
    panel.signal(Signal::CONT);
    // A press is dropped too if it is made before the panel has found the stale ones.
    eventually("the question is still open", || {
        lcd.press("down");
        lcd.rows() == ["Shut down?", " No >Yes"]
    });
    lcd.press("left");
    assert_ran(&lcd, "");
}

#[test]
fn a_scripts_presses_with_no_pause_answer_yes() {
    let lcd = Lcd::new();
    for _ in 0..10 {
        let mut question = lcd.listen(&["confirm", "Sure?"], b"", "out");
        lcd.press("down select");
        assert_eq!(question.code(), Some(0));
    }
}
