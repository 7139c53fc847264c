//! `announce`.

use rustix::process::Signal;

use crate::support::*;

#[test]
fn each_event_replaces_the_screen_and_lights_it() {
    let lcd = Lcd::sized(16, 2, "");
    for (event, text) in [
        ("boot", "Starting..."),
        ("stopping", "Shutting down"),
        ("poweroff", "Safe to unplug"),
        ("halt", "Safe to unplug"),
        ("reboot", "Restarting"),
        ("kexec", "Restarting"),
    ] {
        lcd.run(&format!("print --row 2 old; shift left 3; display off; backlight off; announce {event}"));
        assert_eq!(
            (lcd.glass(), lcd.run("backlight")),
            (vec![text.to_owned(), String::new()], "on\n".to_owned())
        );
    }
}

#[test]
fn the_text_is_plain_and_wrapped_and_an_empty_one_does_nothing() {
    let lcd = Lcd::sized(16, 2, "[announce]\nboot = ''\nreboot = 'Back in {time} $(minutes)'");
    lcd.run("announce reboot; backlight off; announce boot");
    assert_eq!(lcd.glass(), ["Back in {time}", "$(minutes)"]);
    assert_eq!(lcd.run("backlight"), "off\n");
}

#[test]
fn status_leaves_a_shutdown_alone_until_it_starts_again() {
    let pages = "[status]\ninterval = '10ms'\non_exit = 'Stopped'\ndark_on_exit = true\n[[status.page]]\nrows = ['page', '{time:%N}']";
    let lcd = Lcd::sized(16, 2, pages);
    let mut status = lcd.start(&["status"]);
    lcd.await_row(1, "page");
    lcd.run("announce stopping; status --once");
    assert_eq!(status.stop(Signal::TERM).code(), Some(0));
    assert_eq!(
        (lcd.glass(), lcd.run("backlight")),
        (vec!["Shutting down".to_owned(), String::new()], "on\n".to_owned())
    );
    let _status = lcd.start(&["status"]);
    lcd.await_row(1, "page");
}

#[test]
fn a_trial_by_hand_does_not_hide_the_pages_for_good() {
    let lcd = Lcd::sized(16, 2, "[[status.page]]\nrows = ['page']");
    lcd.run("announce stopping");
    lcd.edit_state("json", |memory| memory["screen"]["shutdown_until_ms"] = 1.into());
    lcd.run("refresh; status --once");
    assert_eq!(lcd.rows()[0], "page");
}

#[test]
fn one_that_waits_outlasts_a_lock_and_leaves_other_text() {
    let lcd = Lcd::sized(16, 2, "");
    lcd.run("announce reboot");
    let lock = lcd.lock();
    let mut waiting = lcd.start(&["announce", "boot", "--wait", "1m"]);
    assert_mentions(&lcd.stderr(&["announce", "stopping"], 3), &["locked for 1 s"]);
    drop(lock);
    assert_eq!((waiting.code(), lcd.rows()[0].as_str()), (Some(0), "Starting..."));
    lcd.run("print --clear Booting; announce boot --wait 1m");
    assert_eq!(lcd.rows()[0], "Booting");
}
