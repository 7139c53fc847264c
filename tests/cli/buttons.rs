//! `buttons`, `press`, and who gets a press.

use std::os::unix::fs::PermissionsExt;

use rustix::process::Signal;

use crate::support::*;

#[test]
fn every_listener_gets_every_press_while_one_is_stopped_and_one_was_killed() {
    let lcd = Lcd::new();
    let stopped = lcd.listen(&["buttons"], b"", "stopped");
    lcd.freeze(&stopped);
    lcd.listen(&["buttons"], b"", "killed").stop(Signal::KILL);
    let mut listeners = ["first", "second"].map(|name| lcd.listen(&["buttons", "--count", "3"], b"", name));
    lcd.press("up select left");
    assert_eq!(listeners.each_mut().map(Running::code), [Some(0); 2]);
    assert_eq!([lcd.text_of("first"), lcd.text_of("second")], ["up\nselect\nleft\n"; 2]);
    stopped.signal(Signal::CONT);
    eventually("the stopped one catches up", || lcd.text_of("stopped") == "up\nselect\nleft\n");
    assert_eq!(lcd.listeners().len(), 1);
}

#[test]
fn only_those_who_may_write_to_the_folder_can_open_a_listeners_pipe() {
    for (folder, pipe) in [(0o755, 0o600), (0o770, 0o660), (0o777, 0o666)] {
        let lcd = Lcd::new();
        lcd.run("init");
        std::fs::set_permissions(lcd.path("state"), PermissionsExt::from_mode(folder)).unwrap();
        let _listener = lcd.listen(&["buttons"], b"", "out");
        assert_eq!(
            lcd.path(&format!("state/{}", lcd.listeners()[0])).metadata().unwrap().permissions().mode()
                & 0o777,
            pipe
        );
    }
}

#[test]
fn buttons_ends_on_its_time_out_and_with_its_reader() {
    let lcd = Lcd::new();
    assert_eq!(lcd.stderr(&["buttons", "--timeout", "20ms"], 4), "");
    let mut shell = lcd.program("sh");
    shell.args(["-c", "lcdctl buttons | head -1 > first"]).env("PATH", lcd.search_path());
    let mut pipeline = lcd.launch(shell);
    eventually("it listens", || lcd.listeners().len() == 1);
    lcd.press("right");
    assert_eq!((pipeline.code(), lcd.text_of("first").as_str()), (Some(0), "right\n"));
}

#[test]
fn a_held_button_is_reported_once_and_repeats_in_a_menu() {
    // What the reader of wired buttons sends for `down`, pressed and then down for a second.
    let hold_down = |lcd: &Lcd| {
        let held =
            (1..=20).map(|tick| serde_json::json!({ "Held": std::time::Duration::from_millis(tick * 50) }));
        let lines = ["Press".into()].into_iter().chain(held).map(|motion| piped_event("down", motion));
        std::fs::write(lcd.path(&format!("state/{}", lcd.listeners()[0])), String::from_iter(lines)).unwrap();
    };
    let lcd = Lcd::new();
    let mut buttons = lcd.listen(&["buttons", "--held", "500ms", "--count", "3"], b"", "out");
    hold_down(&lcd);
    lcd.press("up");
    assert_eq!((buttons.code(), lcd.text_of("out").as_str()), (Some(0), "down\ndown held\nup\n"));

    let mut menu = lcd.listen(&["menu", "--index"], "x\n".repeat(20).as_bytes(), "out");
    hold_down(&lcd);
    lcd.press("select");
    assert_eq!((menu.code(), lcd.text_of("out").as_str()), (Some(0), "8\n"));
}

#[test]
fn status_turns_its_pages_unless_a_menu_is_open() {
    let pages: String = ["a", "b", "c"].map(|row| format!("[[status.page]]\nrows = ['{row}']\n")).concat();
    let lcd = Lcd::sized(8, 1, &format!("[status]\ndwell = '1h'\n{pages}"));
    let _status = lcd.listen(&["status"], b"", "status");
    for (buttons, page) in [("right", "b"), ("down", "c"), ("right", "a"), ("up left", "b")] {
        lcd.press(buttons);
        lcd.await_row(1, page);
    }
    let mut menu = lcd.listen(&["menu", "x", "y"], b"", "out");
    lcd.press("down right");
    assert_eq!((menu.code(), lcd.rows()), (Some(0), vec!["b".to_owned()]));
}

#[test]
fn a_button_on_a_line_that_is_taken_is_a_mistake() {
    for (wiring, buttons, phrase) in [
        (GPIO, "up = 8", "the display's E"),
        (GPIO, "encoder = [5, 'GPIO18']", "the display's DB7"),
        (GPIO, "up = 5\ndown = 5", "`up`"),
        (GPIO, "encoder = [5]", "two lines"),
        (GPIO, "select = 99", "no line 99"),
        ("[i2c]\naddress = 0x27\n", "left = 3", "the display's SCL"),
    ] {
        assert_mentions(
            &Lcd::sized(16, 2, &format!("{wiring}[buttons]\n{buttons}")).stderr(&["config", "check"], 2),
            &[phrase],
        );
    }
    let lcd = crate::system_pins::with_older_pi_tree(Lcd::sized(16, 2, "[buttons]\nup = 14\ndown = 6"));
    assert_mentions(
        &lcd.run("doctor"),
        &["up on line 14, down on line 6", "GPIO14 (the up button) belongs to the serial console"],
    );
}

#[test]
fn a_named_button_goes_only_to_those_that_have_named_it() {
    let pages: String = ["a", "b", "c"].map(|row| format!("[[status.page]]\nrows = ['{row}']\n")).concat();
    let lcd = Lcd::sized(8, 1, &format!("[status]\ndwell = 'never'\n{pages}"));
    let _status = lcd.listen(&["status"], b"", "status");
    let mut plain = lcd.listen(&["buttons", "--count", "2"], b"", "plain");
    let mut named = [["up", "down"], ["down", "left"]]
        .map(|[first, second]| lcd.listen(&["buttons", first, second], b"", &format!("{first}-{second}")));
    lcd.press("up down down left right");
    lcd.await_row(1, "b");
    eventually("each has had its own", || {
        [lcd.text_of("up-down"), lcd.text_of("down-left")] == ["up\ndown\ndown\n", "down\ndown\nleft\n"]
    });
    // A listener that was killed names nothing any more.
    named[0].stop(Signal::KILL);
    lcd.press("up");
    lcd.await_row(1, "a");
    assert_eq!((plain.code(), lcd.text_of("plain").as_str()), (Some(0), "right\nup\n"));

    let mut menu = lcd.listen(&["menu", "x", "y"], b"", "out");
    lcd.press("down select");
    assert_eq!((menu.code(), lcd.text_of("out").as_str()), (Some(0), "y\n"));
    assert_mentions(&lcd.stderr(&["buttons", "dwn"], 2), &["down"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn press_can_hold_a_button() {
    let lcd = Lcd::sized(16, 2, "[buttons]\nencoder = [17, 27]\nselect = 16\nback_on_hold = true");
    let mut buttons = lcd.listen(&["buttons", "--held", "120ms", "--count", "3"], b"", "out");
    lcd.run("press up --for 119ms; press select --for 120ms");
    assert_eq!((buttons.code(), lcd.text_of("out").as_str()), (Some(0), "up\nselect\nselect held\n"));
    for (press, status) in [("press select", 0), ("press select --for 1s", 4)] {
        let mut menu = lcd.listen(&["menu", "x"], b"", "out");
        lcd.run(press);
        assert_eq!(menu.code(), Some(status), "{press}");
    }
}
