//! `dark_when`.

use rustix::process::Signal;
use serde_json::json;

use crate::support::*;

const LIT: [u8; 3] = [0, 0, 128];
const DARK: [u8; 3] = [0; 3];

/// A display whose light is half blue, and dark from `v` = 1. It has an alarm from 9.
fn bedroom() -> Lcd {
    let pages = "page = [{ rows = ['first'] }, { rows = ['second'] }, { rows = ['ALARM'], when = 'v >= 9', urgent = true }]";
    let lcd = Lcd::with_config(format!(
        "[display]\nmodel = 'grove-lcd'\n[status]\ninterval = '20ms'\ndwell = '1h'\ndark_when = 'v >= 1'\nvalues.v.file = 'v'\n{pages}"
    ));
    lcd.run("backlight blue; backlight 50%");
    lcd.write("v", "1");
    lcd
}

fn await_light(lcd: &Lcd, rgb: [u8; 3]) {
    eventually(&format!("the light is {rgb:?}"), || lcd.board()["rgb"] == json!(rgb));
}

#[test]
fn the_light_is_off_while_it_holds_but_for_an_alarm_or_a_dialog() {
    let lcd = bedroom();
    let _status = lcd.start(&["status"]);
    for (value, light) in
        [("1", DARK), ("0", LIT), ("1", DARK), ("9", LIT), ("1", DARK), ("words", LIT), ("1", DARK)]
    {
        lcd.write("v", value);
        await_light(&lcd, light);
    }
    let mut question = lcd.listen(&["confirm", "Sure?"], b"", "out");
    await_light(&lcd, LIT);
    question.stop(Signal::TERM);
    await_light(&lcd, DARK);
    assert_mentions(&lcd.stderr(&["backlight", "100%"], 0), &["`status.dark_when`"]);
    assert_mentions(&lcd.run("status --list"), &["`dark_when` holds"]);
    lcd.write("v", "0");
    await_light(&lcd, [0, 0, 255]);
}

#[test]
fn the_first_press_only_lights_it_and_it_goes_out_again() {
    let lcd = bedroom();
    let _status = lcd.record(&["status"]);
    await_light(&lcd, DARK);
    let changes = lcd.count("light_edges");
    lcd.press("right right");
    lcd.await_top_rows(&["first", "second"]);
    await_light(&lcd, LIT);
    let lock = lcd.lock();
    lcd.edit_state("json", |state| {
        let pressed_ms = &mut state["screen"]["pressed_ms"];
        *pressed_ms = pressed_ms.as_u64().unwrap().saturating_sub(29_900).into();
    });
    drop(lock);
    await_light(&lcd, DARK);
    assert_eq!((lcd.count("light_edges"), lcd.glass()[0].as_str()), (changes + 2, "second"));
}

#[test]
fn the_users_light_comes_back_when_status_is_stopped() {
    check_the_light_comes_back(Signal::TERM);
    check_the_light_comes_back(Signal::INT);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_users_light_comes_back_when_status_is_killed() {
    check_the_light_comes_back(Signal::KILL);
}

/// Reloads a `status` that keeps the display dark, and then ends it with `signal`.
fn check_the_light_comes_back(signal: Signal) {
    let lcd = bedroom();
    let mut status = lcd.record(&["status"]);
    await_light(&lcd, DARK);
    // The simulator counts each change of the light, so it would tell of a flash at the reload.
    let changes = lcd.count("light_edges");
    lcd.configure(lcd.text_of(".config/lcdctl/config.toml").replace("first", "reloaded"));
    status.signal(Signal::HUP);
    lcd.await_top_rows(&["reloaded"]);
    assert_eq!((&lcd.board()["rgb"], lcd.count("light_edges")), (&json!(DARK), changes));
    status.stop(signal);
    await_light(&lcd, LIT);
}
