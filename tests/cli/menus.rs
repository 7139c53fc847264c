//! `menu` and `confirm`.

use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::support::*;
use crate::terminal::Terminal;

#[test]
fn a_menu_shows_where_the_choice_is_and_that_there_is_more_on_any_glass() {
    let cases: [(usize, usize, &[&str]); 4] = [
        (8, 1, &[">two   ↕"]),
        (8, 2, &["Radio", ">two   ↕"]),
        (10, 3, &["Radio", " one", ">two     ↓"]),
        (40, 4, &["Radio", " one", ">two", " three"]),
    ];
    for (columns, rows, shown) in cases {
        let lcd = Lcd::sized(columns, rows, "");
        let mut menu = lcd.listen(&["menu", "--title", "Radio", "one", "two", "three"], b"", "out");
        lcd.press("up down");
        lcd.await_rows(shown);
        lcd.await_glass(shown);
        lcd.press("down down select");
        assert_eq!((menu.code(), lcd.text_of("out").as_str()), (Some(0), "three\n"));
    }
}

#[test]
fn an_item_is_only_text_and_comes_out_byte_for_byte() {
    let lcd = Lcd::sized(16, 1, "");
    let item = b" \x1b[31m$(id) caf\xe9\\n\t ";
    for (input, options, printed) in [
        ([b"first\n\n", &item[..], b"\n"].concat(), &["menu"][..], [&item[..], b"\n"].concat()),
        (b"first\n\nthird".to_vec(), &["menu", "--index"], b"3\n".to_vec()),
        ("\u{feff}a\r\nż\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect(), &["menu"], "ż\n".into()),
        (Vec::new(), &["menu", "a", "-5 °C\r"], "-5 °C\r\n".into()),
        ((1..=10_000).map(|n| format!("{n}\n")).collect::<String>().into(), &["menu"], b"2\n".to_vec()),
    ] {
        let mut menu = lcd.listen(options, &input, "out");
        lcd.press("down right");
        assert_eq!((menu.code(), std::fs::read(lcd.path("out")).unwrap()), (Some(0), printed));
    }
    assert_mentions(&lcd.stderr(&["menu"], 2), &["no items"]);
    assert_eq!(lcd.output(&["menu"], &b"x\n".repeat(600_000)).status.code(), Some(2));
}

/// Writes under a menu, ends the menu with `end`, and waits until the module has the screen again.
fn check_the_screen_comes_back(end: fn(&Lcd, &mut Running)) {
    let lcd = Lcd::sized(8, 2, "");
    lcd.run("print --row 1 before; shift left 1; display off");
    let mut menu = lcd.listen(&["menu", "a", "b"], b"", "out");
    lcd.await_rows(&[">a", " b"]);
    lcd.run("display on; home; print --row 2 during");
    assert_eq!(lcd.glass(), [">a", " b"]);
    end(&lcd, &mut menu);
    eventually("the module has the screen again", || {
        [lcd.codes(0, 6), lcd.codes(0x40, 6)] == [b"before", b"during"]
    });
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn when_a_menu_is_killed_the_screen_comes_back_with_what_was_written_meanwhile() {
    check_the_screen_comes_back(|_, menu| assert_eq!(menu.stop(Signal::KILL).signal(), Some(9)));
}

#[test]
fn however_a_menu_ends_the_screen_comes_back_with_what_was_written_meanwhile() {
    check_the_screen_comes_back(|lcd, menu| assert_eq!((lcd.press("select"), menu.code()).1, Some(0)));
    check_the_screen_comes_back(|lcd, menu| assert_eq!((lcd.press("left"), menu.code()).1, Some(4)));
    check_the_screen_comes_back(|_, menu| assert_eq!(menu.stop(Signal::TERM).signal(), Some(15)));
    let lcd = Lcd::sized(8, 1, "");
    lcd.run("print under");
    assert_eq!(
        (lcd.stderr(&["menu", "--timeout", "20ms", "a"], 4), lcd.codes(0, 5)),
        (String::new(), b"under".to_vec())
    );
}

#[test]
fn the_newest_dialog_alone_gets_the_presses() {
    let lcd = Lcd::sized(12, 2, "");
    let mut buttons = lcd.listen(&["buttons", "--count", "1"], b"", "buttons");
    let mut menu = lcd.listen(&["menu", "a", "b"], b"", "menu");
    lcd.await_row(1, ">a");
    for (presses, status) in [
        ("select", 4),
        ("down left", 4),
        ("down up select", 4),
        ("down select", 0),
        ("right right up select", 4),
        ("right right select", 0),
    ] {
        let mut question = lcd.listen(&["confirm", "Shut", "down?"], b"", "out");
        lcd.await_rows(&["Shut down?", ">No  Yes"]);
        lcd.press(presses);
        assert_eq!(question.code(), Some(status), "{presses}");
    }
    lcd.press("select");
    assert_eq!((menu.code(), lcd.text_of("menu").as_str()), (Some(0), "a\n"));
    lcd.press("up");
    assert_eq!((buttons.code(), lcd.text_of("buttons").as_str()), (Some(0), "up\n"));
}

#[test]
fn a_long_item_and_a_long_question_scroll_to_their_ends() {
    let lcd = Lcd::sized(8, 1, "[status]\nscroll = '40ms'");
    for (command, end) in [("menu", ">ng item"), ("confirm", "item>No")] {
        let mut dialog = lcd.listen(&[command, "a rather long item"], b"", "out");
        lcd.await_row(1, end);
        dialog.stop(Signal::TERM);
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "qemu-user lacks TCGETS2, which the keyboard needs")]
fn on_a_terminal_the_keys_are_the_buttons_and_the_terminal_is_put_back() {
    let script = "trap : INT QUIT; choice=$(printf 'a\\nb\\nc\\n' | lcdctl menu); echo \"got [$choice] $?\"; read -r _";
    for (keys, ending) in [
        ("\x1b[B\x1bOB\x1b[A\r", "[b] 0"),
        ("\x1b[C", "[a] 0"),
        ("\x1b", "[] 4"),
        ("\x1a\x03", "[] 130"),
        ("\x1c", "[] 131"),
    ] {
        let lcd = Lcd::new();
        let mut terminal = Terminal::run(&lcd, &format!("ulimit -c 0; {script}"));
        assert!(!terminal.expect(">a").is_cooked());
        assert!(terminal.send(keys).expect(ending).is_cooked(), "{keys:?}");
    }
}

#[test]
fn print_says_when_it_is_waiting_for_the_keyboard() {
    let lcd = Lcd::new();
    assert!(
        Terminal::run(&lcd, "lcdctl print --row 3")
            .expect("reading the keyboard")
            .send("typed\n\x04")
            .status()
            .success()
    );
    assert_eq!(lcd.rows()[2], "typed");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn where_the_wired_buttons_lack_something_the_others_stand_in() {
    for (wired, command, presses, status, printed) in [
        ("right = 5", &["confirm", "Off?"][..], "right right", 0, ""),
        ("down = 5\nselect = 6", &["confirm", "Off?"], "down down select", 4, ""),
        ("up = 5\nselect = 6", &["confirm", "Off?"], "up select", 0, ""),
        ("down = 5\nselect = 6", &["menu", "a", "b"], "down down select", 0, "a\n"),
        ("up = 5\nselect = 6", &["number", "--max", "2"], "up up up select", 0, "0\n"),
        ("encoder = [17, 27]\nselect = 6", &["menu", "a", "b"], "down down select", 0, "b\n"),
    ] {
        let lcd = Lcd::sized(8, 2, &format!("[buttons]\n{wired}"));
        let mut dialog = lcd.listen(command, b"", "out");
        lcd.press(presses);
        assert_eq!((dialog.code(), lcd.text_of("out").as_str()), (Some(status), printed), "{wired}");
    }
}

#[test]
fn help_beside_a_question_or_an_item_is_no_choice() {
    let lcd = Lcd::new();
    for line in [
        "confirm Run shutdown -h now?",
        "menu -v -h",
        "menu a --help",
        "menu -h -h",
        "confirm -vh",
        "number --max 5 -h",
        "input --mask -h",
    ] {
        let output = lcd.output(&line.split(' ').collect::<Vec<_>>(), b"");
        assert_eq!((output.status.code(), output.stdout), (Some(2), Vec::new()), "{line}");
    }
    assert_mentions(&lcd.run("--sim confirm --help"), &["Examples"]);
}

#[test]
fn items_with_nul_between_them_are_refused() {
    for input in [&b"Jazz\0News\0"[..], b"a\0b\0c\0", b"one\0two\n"] {
        let output = Lcd::new().output(&["menu"], input);
        assert_eq!(output.status.code(), Some(2));
        assert_mentions(&String::from_utf8_lossy(&output.stderr), &["NUL", "tr "]);
    }
}

#[test]
fn a_menu_starts_on_its_default_and_can_go_round() {
    for (options, presses, printed) in [
        ("--default b", "select", "b\n"),
        ("--default x", "select", "a\n"),
        ("--default 3 --index", "up select", "2\n"),
        ("--cycle", "up select", "c\n"),
        ("--cycle --default c", "down select", "a\n"),
    ] {
        let lcd = Lcd::sized(8, 1, "");
        let mut menu =
            lcd.listen(&format!("menu a b c {options}").split(' ').collect::<Vec<_>>(), b"", "out");
        lcd.press(presses);
        assert_eq!((menu.code(), lcd.text_of("out").as_str()), (Some(0), printed), "{options}");
    }
}

#[test]
fn paths_are_submenus_and_left_goes_back_to_where_it_was() {
    let lcd = Lcd::sized(12, 2, "");
    let items = b"Play\nSet::Volume\nQuit\nSet::Light::On\nSet::Light::Off\n";
    let mut menu = lcd.listen(&["menu", "--separator", "::"], items, "out");
    for (presses, glass) in [
        ("down", [" Play", ">Set >     ↓"]),
        ("select down", [" Volume", ">Light >"]),
        ("right", [">On", " Off"]),
        ("left left", [" Play", ">Set >     ↓"]),
    ] {
        lcd.press(presses);
        lcd.await_glass(&glass);
    }
    lcd.press("select down select down select");
    assert_eq!((menu.code(), lcd.text_of("out").as_str()), (Some(0), "Set::Light::Off\n"));

    let mut menu = lcd.listen(&["menu", "--separator", "::", "--default", "Set::Light::Off"], items, "out");
    lcd.await_glass(&[" On", ">Off"]);
    lcd.press("left left");
    lcd.await_glass(&[" Play", ">Set >     ↓"]);
    lcd.press("left");
    assert_eq!(menu.code(), Some(4));
}

#[test]
fn a_dialog_is_lit_and_on_while_it_is_open_and_the_json_says_so() {
    let lcd = Lcd::sized(16, 2, "");
    lcd.run("backlight 40%; backlight off; display off; shift left 2; cursor blink");
    let state = || ["backlight", "display", "shift"].map(|key| lcd.json()[key].to_string());
    let mut question = lcd.listen(&["confirm", "Wipe?"], b"", "out");
    assert_eq!(state(), ["40", "true", "0"]);
    assert_eq!(lcd.module()["levels"]["lit"], true);
    lcd.press("left");
    assert_eq!(question.code(), Some(4));
    assert_eq!(state(), ["0", "false", "2"]);
}
