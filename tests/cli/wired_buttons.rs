//! Switches, an encoder and the plate's keys, through the helper that reads them.

use std::io::Write;

use rustix::process::Signal;

use crate::support::*;

/// The pipe that moves the simulated contacts of `source`, once a reader has it open.
fn contacts(lcd: &Lcd, source: &str) -> std::fs::File {
    let mut pipe = None;
    eventually(&format!("a helper reads the {source}"), || {
        let name = lcd.state_files().into_iter().find(|name| name.ends_with(&format!(".{source}.contacts")));
        let flags = rustix::fs::OFlags::WRONLY | rustix::fs::OFlags::NONBLOCK;
        pipe = name.and_then(|name| rustix::fs::open(lcd.path("state").join(name), flags, 0.into()).ok());
        pipe.is_some()
    });
    pipe.unwrap().into()
}

/// Sends `changes`, such as `line 5 closed` or `contact 5 12 open`, and waits until the file `out` ends in `printed`.
pub fn switch(lcd: &Lcd, changes: &str, printed: &str) {
    let mut pipe = contacts(lcd, if changes.starts_with("contact") { "keypad" } else { "buttons" });
    pipe.write_all(format!("{}\n", changes.replace(", ", "\n")).as_bytes()).unwrap();
    eventually(&format!("`{changes}` prints {printed:?}"), || lcd.text_of("out").ends_with(printed));
}

/// Waits until the listener has had its first update, by when its helper has claimed the buttons.
pub fn await_first_update(lcd: &Lcd) {
    eventually("it has painted", || lcd.state_files().iter().any(|name| name.ends_with(".json")));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn each_key_of_the_plate_is_its_button_even_if_it_is_up_again_before_the_poll() {
    let lcd = Lcd::with_config("[display]\nmodel = 'adafruit-plate'");
    let mut buttons = lcd.listen(&["buttons", "--count", "5"], b"", "out");
    await_first_update(&lcd);
    for (bit, name) in ["select", "right", "down", "up", "left"].iter().enumerate() {
        switch(&lcd, &format!("key {bit} closed, key {bit} open"), &format!("{name}\n"));
    }
    assert_eq!((buttons.code(), lcd.text_of("out").as_str()), (Some(0), "select\nright\ndown\nup\nleft\n"));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn switches_and_an_encoder_work_a_menu() {
    let lcd = Lcd::sized(8, 2, "[buttons]\nselect = 16\nencoder = [17, 27]");
    let mut menu = lcd.listen(&["menu", "a", "b"], b"", "out");
    switch(
        &lcd,
        "line 17 closed, line 17 open, line 17 closed, line 27 closed, line 17 open, line 27 open",
        "",
    );
    lcd.await_glass(&[" a", ">b"]);
    switch(&lcd, "line 16 closed", "b\n");
    assert_eq!(menu.code(), Some(0));
    assert_eq!(lcd.transient_files(), [""; 0]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_buttons_stay_read_while_their_listener_is_stopped_and_pass_on_when_it_is_killed() {
    let lcd = Lcd::sized(8, 2, "[buttons]\nup = 5\nselect = 6\nencoder = [17, 27]");
    let mut first = lcd.listen(&["buttons"], b"", "first");
    await_first_update(&lcd);
    let _second = lcd.listen(&["buttons", "--held", "100ms"], b"", "out");
    lcd.freeze(&first);
    switch(&lcd, "line 5 closed", "up\nup held\n");
    first.stop(Signal::KILL);
    // Until the next helper has the lines, a click is lost, so the knob is turned again and again.
    eventually("the second listener's helper has taken over", || {
        let click = b"line 17 closed\nline 27 closed\nline 17 open\nline 27 open\n";
        let _ = contacts(&lcd, "buttons").write_all(click);
        lcd.text_of("out").contains("down\n")
    });
    switch(&lcd, "line 6 closed", "select\nselect held\n");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_helpers_error_keeps_its_cure_and_its_status() {
    let lcd = Lcd::sized(8, 2, "[buttons]\nup = 99");
    assert_mentions(&lcd.stderr(&["menu", "a"], 2), &["no line 99", "\nhelp: a Pi's header"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_half_cycle_knob_and_its_switch_to_the_supply_are_a_whole_interface() {
    let lcd = Lcd::sized(
        8,
        1,
        "[buttons]\nselect = 16\nencoder = [17, 27]\nencoder_clicks = 2\nactive_low = false\nback_on_hold = true",
    );
    let mut number = lcd.listen(&["number", "--live"], b"", "out");
    switch(&lcd, "line 17 closed, line 27 closed", "1\n");
    switch(&lcd, "line 17 open, line 27 open", "2\n");
    switch(&lcd, "line 27 closed, line 17 closed", "2\n1\n");
    switch(&lcd, "line 16 closed", "1\n0\n");
    assert_eq!(number.code(), Some(4));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_doctor_notices_a_knob_that_rests_closed_while_another_process_reads_it() {
    let lcd = Lcd::sized(8, 2, "[buttons]\nselect = 16\nencoder = [17, 27]");
    let _reader = lcd.listen(&["buttons"], b"", "first");
    await_first_update(&lcd);
    let _doctor = lcd.listen(&["doctor", "--buttons"], b"", "out");
    switch(&lcd, "line 17 closed, line 27 closed", "`encoder_clicks = 2` under [buttons]\n");
}

#[test]
fn buttons_that_cannot_choose_get_a_warning() {
    for (wired, warns) in [
        ("encoder = [17, 27]", true),
        ("up = 5\nleft = 6", true),
        ("right = 5", false),
        ("down = 5\nselect = 6", false),
    ] {
        let message = Lcd::sized(8, 2, &format!("[buttons]\n{wired}")).stderr(&["config", "check"], 0);
        assert_eq!(message.contains("cannot choose anything"), warns, "{wired}");
    }
}
