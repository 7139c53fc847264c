//! Keys by name: further switches, a keypad, and the configuration of input devices.

use rustix::process::Signal;

use crate::support::*;
use crate::wired_buttons::{await_first_update, switch};

const KEYPAD: &str = "[keypad]\nrows = [5, 6, 13, 19]\ncolumns = [12, 16, 20, 21]\n";

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn each_key_of_the_usual_keypads_has_its_name() {
    for (columns, names) in [
        (&[12, 16, 20, 21][..], "1 2 3 up 4 5 6 down 7 8 9 C left 0 select D"),
        (&[12, 16, 20], "1 2 3 4 5 6 7 8 9 left 0 select"),
    ] {
        let lcd = Lcd::sized(8, 2, &format!("[keypad]\nrows = [5, 6, 13, 19]\ncolumns = {columns:?}"));
        let _buttons = lcd.listen(&["buttons"], b"", "out");
        await_first_update(&lcd);
        let contacts =
            [5, 6, 13, 19].into_iter().flat_map(|row| columns.iter().map(move |column| (row, column)));
        for ((row, column), name) in contacts.zip(names.split(' ')) {
            switch(&lcd, &format!("contact {row} {column} closed"), &format!("{name}\n"));
            switch(&lcd, &format!("contact {row} {column} open"), "");
        }
        assert_eq!(lcd.text_of("out").replace('\n', " ").trim_end(), names);
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_doctor_shows_each_key_with_its_source() {
    let lcd = Lcd::sized(8, 2, &format!("{KEYPAD}[buttons.named]\nplay = 26"));
    let mut doctor = lcd.listen(&["doctor", "--buttons"], b"", "out");
    // The doctor has painted before it listens, so its readers are known to be ready only once a press shows.
    lcd.press("x");
    switch(&lcd, "line 26 open", "x       lcdctl press\n");
    switch(&lcd, "line 26 closed", "play    line 26\n");
    switch(&lcd, "contact 6 20 closed", "6       keypad row 2 on line 6, column 3 on line 20\n");
    assert_mentions(&lcd.text_of("out"), &["play on line 26", "row 4 on line 19, column 1 on line 12"]);
    doctor.stop(Signal::TERM);
    assert_eq!(lcd.transient_files(), [""; 0]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_source_that_fails_gets_one_warning_and_stops_no_other() {
    let lcd = Lcd::sized(8, 2, &format!("{KEYPAD}[buttons]\nup = 99"));
    let mut shell = lcd.program("sh");
    shell.args(["-c", "exec lcdctl menu a b c >out"]).env("PATH", lcd.search_path());
    let mut menu = lcd.launch(shell);
    lcd.await_row(1, ">a");
    eventually("it listens", || !lcd.listeners().is_empty());
    switch(&lcd, "contact 5 16 closed", "");
    lcd.await_row(2, ">b     ↓");
    switch(&lcd, "contact 19 20 closed", "b\n");
    assert_eq!(menu.code(), Some(0));
    assert_eq!(lcd.text_of("log").matches("warning: some keys do nothing").count(), 1);
    assert_mentions(&lcd.text_of("log"), &["no line 99"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn press_takes_any_character_and_the_names_that_the_file_could_give() {
    let inputs = "[[input]]\nname = 'Remote'\nkeys = { KEY_PLAYPAUSE = 'toggle', CODE_766 = 'odd' }\n";
    let lcd = Lcd::sized(8, 2, &format!("[buttons.named]\n'vol+' = 26\n{inputs}"));
    let names = ["7", "ż", "/", "+", "-", "space", "vol+", "toggle", "odd", "volumeup"];
    let count = names.len().to_string();
    let mut named = lcd.listen(&[&["buttons", "--count", &count], &names[..]].concat(), b"", "named");
    let mut plain = lcd.listen(&["buttons", "--count", "2"], b"", "plain");
    lcd.press(&format!("8 {} up", names.join(" ")));
    assert_eq!((named.code(), lcd.text_of("named")), (Some(0), names.join("\n") + "\n"));
    assert_eq!((plain.code(), lcd.text_of("plain").as_str()), (Some(0), "8\nup\n"));
    assert_eq!(lcd.transient_files(), [""; 0]);

    for (name, phrase) in [
        ("togle", "`toggle`"),
        ("playpause", "no key"),
        ("", "one character"),
        ("a b", "no space"),
        ("\t", "one character"),
    ] {
        assert_mentions(&lcd.stderr(&["press", name], 2), &[phrase]);
    }
    assert_mentions(&Lcd::new().stderr(&["press", "volumeup"], 2), &["no key `volumeup`"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_digit_moves_a_menu_and_a_question_and_other_keys_do_nothing() {
    let lcd = Lcd::sized(8, 2, "[buttons.named]\nplay = 26\n[buttons]\nselect = 16");
    for (presses, chosen) in
        [("3 select", "c\n"), ("2 9 0 x play select", "b\n"), ("4 select 2 select", "d/f\n")]
    {
        let mut menu = lcd.listen(&["menu", "--separator", "/", "a", "b", "c", "d/e", "d/f"], b"", "out");
        lcd.press(presses);
        assert_eq!((menu.code(), lcd.text_of("out").as_str()), (Some(0), chosen));
    }
    for (presses, status) in [("1 select", 0), ("1 1 0 select", 4), ("2 y select", 4)] {
        let mut question = lcd.listen(&["confirm", "Sure?"], b"", "out");
        lcd.press(presses);
        assert_eq!(question.code(), Some(status), "{presses}");
    }
}

#[test]
fn a_mistake_in_the_keys_tables_is_refused_with_its_line() {
    let keypad = |more: &str| format!("{KEYPAD}{more}");
    for (tables, phrases) in [
        (
            "[keypad]\nrows = [5, 6, 13, 8]\ncolumns = [12, 16, 20]".to_owned(),
            ["the display's E", "keypad row 4"],
        ),
        (
            "[keypad]\nrows = [5, 6, 13, 19]\ncolumns = [12, 16, 'GPIO6']".to_owned(),
            ["keypad row 2", "keypad column 3"],
        ),
        (
            "[keypad]\nnumbering = 'board'\nrows = [29]\ncolumns = [22]\nkeys = ['x']".to_owned(),
            ["GPIO25", "DB4"],
        ),
        (keypad("[buttons]\nencoder = [17, 21]"), ["`encoder`", "keypad column 4"]),
        (keypad("[buttons.named]\nplay = 13"), ["`play`", "keypad row 3"]),
        ("[buttons.named]\nplay = 7".to_owned(), ["the display's RS", "`play`"]),
        ("[buttons.named]\nplay = 5\nactive_low = false".to_owned(), ["no switch", "under [buttons]"]),
        ("[buttons.named]\n'a b' = 5".to_owned(), ["cannot be a key's name", "no space"]),
        (
            "[keypad]\nrows = [5, 6, 13, 99]\ncolumns = [12, 16, 20]".to_owned(),
            ["no line 99", "GPIO 0 to 27"],
        ),
        ("[keypad]\nrows = [5]".to_owned(), ["no `columns`", "[12, 16, 20, 21]"]),
        ("[keypad]\nrows = []\ncolumns = [5]".to_owned(), ["0 lines", "from 1 to 8"]),
        ("[keypad]\nrows = [5]\ncolumns = [6]".to_owned(), ["no usual keys", "add `keys`"]),
        (keypad("keys = ['1 2 3 A']"), ["1 rows", "`rows` has 4"]),
        (keypad("keys = ['123A', '456B', '789C', '*0#D']"), ["1 names", "spaces between"]),
        ("[input]\nname = 'Pad'".to_owned(), ["must be a list", "[[double brackets]]"]),
        ("[[input]]\naxis = true".to_owned(), ["either `name` or `path`", "lcdctl doctor"]),
        ("[[input]]\nname = ' '".to_owned(), ["is empty", "lcdctl doctor"]),
        ("[[input]]\npath = 'event0'".to_owned(), ["not in /dev", "by-id"]),
        ("[[input]]\nname = 'Pad'\n[[input]]\nname = 'Pad '".to_owned(), ["named twice", "`path`"]),
        (
            "[[input]]\nname = 'Pad'\nkeys = { playpause = 'play' }".to_owned(),
            ["no key `playpause`", "`KEY_PLAYPAUSE`"],
        ),
    ] {
        let message = Lcd::sized(16, 2, &format!("{GPIO}{tables}")).stderr(&["config", "check"], 2);
        assert_mentions(&message, &[phrases[0], phrases[1], "config.toml:1"]);
    }
    let numbered = Lcd::sized(16, 2, "[[input]]\npath = '/dev/input/event3'").stderr(&["config", "check"], 0);
    assert_mentions(&numbered, &["after a reboot", "use `name`"]);
}
