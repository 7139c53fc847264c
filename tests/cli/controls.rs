//! The panel's `state`, `stay` and `repeat`, and `KEY held` there and in `buttons`.

use std::time::Duration;

use rustix::process::Signal;
use serde_json::json;

use crate::panel::{POWER, SLOW, assert_ran, await_ran, on_key, reload, start, start_panel};
use crate::support::*;

const STAY: &str = "[panel]\nstay = true\n";

fn item(label: &str, state: &str, command: &str) -> String {
    let state = if state.is_empty() { String::new() } else { format!("state = '''{state}'''\n") };
    format!("[[panel.item]]\nlabel = '{label}'\nrun = '''{command}'''\n{state}")
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_state_is_the_first_line_as_text_whatever_its_command_does() {
    for (state, row) in [
        ("echo off; echo more; exit 3", ">Fan         off"),
        (r"printf '\033[31m{x}$(id)\033[0m'", ">Fan    {x}$(id)"),
        ("echo no >&2; false", ">Fan          --"),
        ("yes", ">Fan           y"),
        ("yes >&2", ">Fan          --"),
        ("yes 1 | tr -d '\\n'", ">Fan          --"),
        ("echo soon; sleep 600", ">Fan        soon"),
        ("echo 192.168.100.200", ">Fan 192.168.10→"),
    ] {
        let (lcd, _panel) = start(&item("Fan", state, "true"));
        lcd.press("select");
        lcd.await_top_rows(&[row]);
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_state_that_hangs_holds_nothing_up_and_leaves_no_process() {
    let hangs = "setsid sh -c 'echo $$ >pid; exec sleep 600' & printf 12; wait";
    for ending in ["time", "left", "kill"] {
        let (lcd, mut panel) =
            start(&(item("Hangs", hangs, "true") + &item("A long label here", "echo on", "true")));
        lcd.press("select");
        eventually("both have started", || {
            !lcd.text_of("pid").is_empty() && lcd.rows()[1] == " A long labe→ on"
        });
        match ending {
            "time" => lcd.await_row(1, ">Hangs        --"),
            "left" => lcd.press("left"),
            _ => _ = panel.stop(Signal::KILL),
        }
        lcd.await_the_end_of("pid");
        assert!(lcd.top_rows().contains(&">Hangs".to_owned()));
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_submenus_states_are_read_as_it_opens() {
    let (lcd, _panel) =
        start(&(item("Top", "echo 1", "true") + &item("More/Deep", "echo deep | tee -a ran", "true")));
    lcd.press("select");
    lcd.await_rows(&[">Top           1", " More >"]);
    assert_eq!(lcd.text_of("ran"), "");
    lcd.press("down select");
    lcd.await_row(1, ">Deep       deep");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_menu_that_stays_says_what_is_busy_and_shows_its_notices() {
    let slow = item("Backup", "cat ran | wc -l", &format!("{SLOW}; echo 'no disk' >&2; false"));
    let (lcd, _panel) = start(&format!("{STAY}{slow}{POWER}"));
    lcd.press("select");
    lcd.await_row(1, ">Backup       0");
    lcd.press("select");
    lcd.await_row(1, ">Backup    busy");
    lcd.press("select");
    lcd.await_top_rows(&["Backup"]);
    lcd.write("go", "");
    lcd.await_glass(&["Backup failed", "no disk"]);
    // This press is for the notice, and runs nothing.
    lcd.press("select");
    lcd.await_row(1, ">Backup       1");
    lcd.press("3 select select");
    for answer in ["select", "down select"] {
        lcd.await_glass(&["Shut down?", ">No  Yes"]);
        lcd.press(answer);
        lcd.await_rows(&[">Shut down", ""]);
        lcd.press(if answer == "select" { "select" } else { "left left" });
    }
    assert_ran(&lcd, "started\noff\n");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_timeout_of_a_menu_that_stays_runs_only_while_it_is_on_top() {
    let asks = item("Ask", "", "lcdctl confirm --timeout 3s Really?");
    let (lcd, _panel) = start(&format!("{STAY}timeout = '2s'\n{asks}"));
    lcd.press("select");
    lcd.await_row(1, ">Ask");
    lcd.press("select");
    lcd.await_row(1, "Really?");
    lcd.await_top_rows(&["Really?", ">Ask", "Page"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_choice_from_a_menu_that_closes_says_at_once_that_it_waits() {
    let (lcd, _panel) = start(&item("Backup", "", SLOW));
    for then in ["Page", "Backup waits"] {
        lcd.press("select");
        lcd.await_row(1, ">Backup");
        lcd.press("select");
        lcd.await_row(1, then);
    }
    lcd.write("go", "");
    await_ran(&lcd, "started\nstarted\n");
}

#[test]
fn buttons_prints_one_of_a_tap_and_a_hold_and_a_hold_alone_takes_no_key() {
    let lcd = Lcd::new();
    let _plain = lcd.listen(&["buttons", "--held", "200ms"], b"", "plain");
    let _both = lcd.listen(&["buttons", "a", "a held", "b held", "c", "--held", "200ms"], b"", "both");
    lcd.run("press a --for 300ms; press b; press b --for 300ms; press c --for 300ms; press a");
    eventually("it has them", || lcd.text_of("both") == "a held\nb held\nc\na\n");
    eventually("the other has its own", || lcd.text_of("plain") == "b\nb\nb held\n");
    assert_mentions(&lcd.stderr(&["buttons", "select", "held"], 2), &["'select held'"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_hold_that_opens_a_question_neither_answers_it_nor_goes_back() {
    let held = POWER.replace("'left'", "'select held'");
    let (lcd, _panel) = start(&format!("[buttons]\ndown = 6\nselect = 16\nback_on_hold = true\n{held}"));
    lcd.run("press select --for 2200ms");
    lcd.await_glass(&["Shut down?", ">No  Yes"]);
    lcd.run("press down; press select --for 1100ms");
    lcd.await_row(1, "Page");
    lcd.press("select");
    lcd.await_row(1, ">Hello");
    lcd.press("left");
    assert_ran(&lcd, "");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn repeat_runs_while_the_key_is_down_and_queues_nothing() {
    let repeating = |key, command| on_key(key, command) + "repeat = true\n";
    let (lcd, panel) = start(&(repeating("q", "echo quick >>quick") + &repeating("s", SLOW) + POWER));
    let mut finger = lcd.start(&["press", "q", "--for", "1h"]);
    eventually("it repeats", || lcd.text_of("quick").lines().count() >= 4);
    // A sender that dies never says that the key is up.
    finger.stop(Signal::KILL);
    lcd.run("press s --for 700ms");
    lcd.write("go", "");
    assert_ran(&lcd, "started\n");

    lcd.write("quick", "");
    lcd.freeze(&panel);
    lcd.run("press q --for 700ms");
    std::thread::sleep(Duration::from_millis(300));
    panel.signal(Signal::CONT);
    lcd.write("ran", "");
    assert_ran(&lcd, "");
    assert_eq!(lcd.text_of("quick"), "quick\n");
}

#[test]
fn what_cannot_work_is_refused_and_a_field_in_a_label_is_pointed_to_state() {
    for (more, status, phrase) in [
        ("label = 'a'\nrepeat = true", 2, "no `button`"),
        ("button = 'up'\nconfirm = 'Sure?'\nrepeat = true", 2, "`confirm`"),
        (
            "button = 'up'\nrepeat = true\n[panel]\nbutton = 'up held'\n[[panel.item]]\nlabel = 'a'\nrun = 'x'",
            2,
            "`up held`",
        ),
        ("button = 'up'\nstate = 'date'", 2, "no `label`"),
        ("button = 'up hold'", 2, "\"select held\""),
        ("label = 'IP {ip}'", 0, "`state`"),
    ] {
        let lcd = Lcd::sized(16, 2, &format!("[[panel.item]]\nrun = 'true'\n{more}"));
        assert_mentions(&lcd.stderr(&["config", "check"], status), &[phrase]);
    }
}

/// Random taps, holds, reloads, kills and covering dialogs. An item on a key runs once for each of its gestures, and since
/// no press is made that moves to Yes, the item with a question never runs, whichever keys are held.
#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn no_mix_of_presses_holds_reloads_and_kills_answers_yes_or_runs_an_item_twice() {
    for (seed, stay) in [(1, STAY), (2, ""), (3, STAY), (4, "")] {
        let mut random = fastrand::Rng::with_seed(seed);
        let danger = item("Off", "echo 1", "echo off >>ran") + "confirm = 'Off?'\nbutton = 'down held'\n";
        let keys = on_key("a", "echo tap >>keys") + &on_key("a held", "echo hold >>keys");
        let (lcd, mut panel) = start(&format!("{stay}{danger}{keys}{}", on_key("m", "echo marker >>ran")));
        let mut expected = String::new();
        for _ in 0..40 {
            let is_open = |lcd: &Lcd| lcd.rows()[0] != "Page";
            match random.u8(..7) {
                0 | 1 => lcd.press(random.choice(["select", "left", "up"]).unwrap()),
                2 => reload(&lcd, &panel, "reloaded"),
                3 => _ = lcd.stderr(&["confirm", "Other?", "--timeout", "10ms"], 4),
                action => {
                    // A new panel has no dialog open, whatever the old one was about to show.
                    panel.stop(Signal::KILL);
                    panel = start_panel(&lcd);
                    lcd.await_row(1, "Page");
                    let is_held = random.bool();
                    if action == 4 {
                        hold(&lcd, "down", || eventually("it asks", || is_open(&lcd)));
                    } else {
                        if is_held {
                            hold(&lcd, "a", || {})
                        } else {
                            lcd.press("a")
                        }
                        expected += if is_held { "hold\n" } else { "tap\n" };
                        eventually("it has run", || lcd.text_of("keys").len() >= expected.len());
                        eventually("it has ended", || {
                            lcd.state_files().iter().all(|name| !name.contains(".action-"))
                        });
                    }
                }
            }
        }
        panel.stop(Signal::TERM);
        let _panel = start_panel(&lcd);
        assert_ran(&lcd, "");
        assert_eq!(lcd.text_of("keys"), expected, "seed {seed}");
    }
}

/// Holds `key` as its reader would report that, without taking the time. The key stays down through `meanwhile`.
fn hold(lcd: &Lcd, key: &str, meanwhile: impl FnOnce()) {
    let held = |seconds: u64| json!({"Held": {"secs": seconds, "nanos": 0}});
    let send = |motions: &[serde_json::Value]| {
        let pipe = lcd.path("state").join(lcd.listeners().into_iter().max().unwrap());
        std::fs::write(
            pipe,
            motions.iter().map(|motion| piped_event(key, motion.clone())).collect::<String>(),
        )
        .unwrap();
    };
    send(&["Press".into(), held(1)]);
    meanwhile();
    send(&[held(2), held(3), "Release".into()]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_menu_that_stays_shows_the_lights_own_setting_and_closes_for_a_shutdown() {
    let light = item("Light", "lcdctl backlight", "lcdctl -q backlight toggle");
    let (lcd, _panel) =
        start(&format!("{STAY}timeout = '1h'\n{light}{}", item("Off", "", "lcdctl -q announce stopping")));
    for row in [">Light        on", ">Light       off", ">Light        on"] {
        lcd.press("select");
        lcd.await_row(1, row);
    }
    lcd.press("down select");
    lcd.await_glass(&["Shutting down", ""]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn an_item_that_an_earlier_panel_started_is_busy_and_then_has_its_new_state() {
    let (lcd, mut panel) =
        start(&format!("{STAY}{}", item("Scan", "[ -e go ] && echo done || echo idle", SLOW)));
    lcd.press("select");
    lcd.await_row(1, ">Scan       idle");
    lcd.press("select");
    await_ran(&lcd, "started\n");
    panel.stop(Signal::TERM);
    let _panel = start_panel(&lcd);
    lcd.press("select");
    lcd.await_row(1, ">Scan       busy");
    lcd.write("go", "");
    lcd.await_row(1, ">Scan       done");
}
