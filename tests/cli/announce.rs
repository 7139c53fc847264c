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
    let lcd = Lcd::sized(16, 2, "[announce]\npoweroff = ''\nreboot = 'Back in {time} $(minutes)'");
    lcd.run("announce reboot; backlight off; announce poweroff");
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

#[test]
fn a_boot_with_no_text_clears_the_last_shutdowns_and_nothing_else() {
    for event in ["stopping", "poweroff", "reboot"] {
        for boot in ["announce boot", "announce boot --wait 1m"] {
            let lcd = Lcd::sized(16, 2, "[announce]\nboot = ''");
            // The module has kept its power, and the machine has forgotten the screen.
            lcd.run(&format!("announce {event}"));
            std::fs::remove_file(lcd.state_file("json")).unwrap();
            lcd.run(boot);
            assert_eq!(lcd.glass(), ["", ""]);
            lcd.run(&format!("announce {event}; print --row 2 early; {boot}"));
            assert_eq!(lcd.glass(), ["", "early"]);
        }
    }
    let lcd = Lcd::sized(16, 2, "[announce]\nboot = ''\nstopping = ''\npoweroff = ''\nreboot = ''");
    lcd.run("announce boot");
    assert!(!lcd.path("state").exists());
}

#[test]
fn a_boot_replaces_a_shutdown_that_is_remembered_from_the_boot_before() {
    let lcd = Lcd::sized(16, 2, "");
    lcd.run("announce poweroff");
    lcd.edit_state("json", |memory| memory["boot"] = "another".into());
    lcd.run("announce boot --wait 1m");
    assert_eq!(lcd.glass(), ["Starting...", ""]);
}

#[test]
fn a_mistake_that_is_not_in_the_wiring_is_a_warning_and_silences_nothing() {
    for mistake in [
        "[status]\ndwel = '5s'",
        "[status]\ndwell = '5s\ninterval = 1",
        "[[status.page]\nrows = ['x']",
        "[[staus.page]]\nrows = [\n['x'],\n]",
        "[status.values]\nv = { command = \'\'\'\n[ -e x ] && echo }",
        "[[panel.item]]\nlabel = 'No command'",
        "[buttons]\nupp = 5",
    ] {
        let lcd = Lcd::sized(16, 2, &format!("{mistake}\n{GPIO}[announce]\nstopping = 'Bye'"));
        lcd.stderr(&["config", "check"], 2);
        assert_mentions(&lcd.stderr(&["announce", "stopping"], 0), &["warning: ", "config.toml:"]);
        assert_eq!(lcd.module()["units"][0]["controller"]["ddram"][0], b'B', "{mistake}");
    }
    for mistake in
        ["[status]\n[gpoi]\nrs = 7", "[status]\ndwel = 1\n[gpio]\nrs = 7", "[timing]\nclear_us = 0"]
    {
        let lcd = Lcd::sized(16, 2, mistake);
        lcd.stderr(&["announce", "stopping"], 2);
        assert!(!lcd.path("state").exists(), "{mistake}");
    }
}
