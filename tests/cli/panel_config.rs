//! The panel's tables, and what root asks of the file that has them.

use std::fs;
use std::os::unix::fs::{PermissionsExt, lchown, symlink};

use rustix::fs::{CWD, FileType, Mode, OFlags, mknodat};
use rustix::process::{Signal, geteuid};

use crate::panel::{reload, start_panel};
use crate::support::*;

const DISPLAY: &str = "[display]\ncolumns = 16\nrows = 2\n";
const ITEM: &str = "[[panel.item]]\nbutton = 'a'\nrun = 'echo first >>ran'\n";
const NOBODY: u32 = 65534;

#[test]
fn a_mistake_in_an_item_is_an_error_with_its_line() {
    // The first item's heading is on line 4.
    for (items, line, words) in [
        ("label = 'A'", 4, "has no `run`"),
        ("run = 'x'", 4, "neither a `label` nor a `button`"),
        ("button = 'up'\nrun = 'x'\n[[panel.item]]\nrun = 'y'\nbutton = 'up'", 9, "two items"),
        ("button = 'select'\nrun = 'x'\n[[panel.item]]\nlabel = 'A'\nrun = 'y'", 5, "already opens"),
        ("label = 'A'\nrun = ' '", 6, "a command for the shell"),
        ("label = 'A'\nrun = ['ls', '-l']", 6, "as one text"),
        ("label = 'A'\nrun = \"a\\u0000\"", 6, "NUL"),
        ("label = ' / '\nrun = 'x'", 5, "the text to show"),
        ("label = 'A'\nrun = 'x'\nconfirm = true", 7, "Shut down?"),
        ("label = 'A'\nrun = 'x'\nconfirm = ''", 7, "the text to show"),
        ("button = 12\nrun = 'x'", 5, "[buttons.named]"),
        ("button = 'a b'\nrun = 'x'", 5, "cannot be a key's name"),
        ("label = 'A'\ncommand = 'x'", 6, "did you mean `run`?"),
    ] {
        let lcd = Lcd::with_config(format!("{DISPLAY}[[panel.item]]\n{items}"));
        assert_mentions(&lcd.stderr(&["config", "check"], 2), &[&format!("config.toml:{line}: "), words]);
    }
    assert_mentions(&Lcd::new().stderr(&["panel"], 2), &["no items", "config example --panel"]);
}

#[test]
fn a_key_that_no_source_has_gets_a_warning_and_press_can_send_it() {
    let check = |tables: &str, key: &str| {
        let lcd = Lcd::with_config(format!("{DISPLAY}{tables}\n[[panel.item]]\nbutton = '{key}'\nrun = 'x'"));
        lcd.press(key);
        lcd.stderr(&["config", "check"], 0)
    };
    let wired = "[buttons]\nselect = 16\nnamed = { pause = 12 }";
    assert_mentions(&check("", "play"), &["warning", ":6: ", "`play`", "only `lcdctl press`"]);
    assert_mentions(&check(wired, "puase"), &["did you mean `pause`?"]);
    assert_mentions(&check(wired, "left"), &["no source has the key `left`"]);
    let remote = "[[input]]\nname = 'Remote'";
    for (tables, key) in [("", "left"), ("", "7"), (wired, "pause"), (wired, "select"), (remote, "volumeup")]
    {
        assert_eq!(check(tables, key), "");
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_ready_items_can_be_appended_and_each_asks_first() {
    let lcd = Lcd::unconfigured();
    lcd.configure(DISPLAY.trim_end().to_owned() + &lcd.run("config example --panel"));
    lcd.install("systemctl", "echo \"$*\" >>ran");
    let _panel = start_panel(&lcd);
    for (presses, question, ran) in
        [("select", "Restart?", "reboot\n"), ("down select", "Shut down?", "reboot\npoweroff\n")]
    {
        lcd.press("select");
        lcd.await_rows(&[">Restart", " Shut down"]);
        lcd.press(presses);
        lcd.await_row(1, question);
        lcd.press("down select");
        eventually("it has run", || lcd.text_of("ran") == ran);
    }
}

#[test]
#[ignore = "needs root"]
fn root_refuses_a_file_that_another_user_could_change_by_any_way() {
    assert!(geteuid().is_root(), "this test needs root");
    // Each case has a mode for a place, or else gives it to another user.
    for (place, mode, words) in [
        ("real/lcd.toml", Some(0o664), "lcd.toml can be written by other users"),
        ("real/lcd.toml", Some(0o1646), "lcd.toml can be written by other users"),
        ("real/lcd.toml", None, "lcd.toml belongs to the user"),
        ("real", Some(0o775), "real can be written"),
        ("real", None, "real belongs to"),
        ("links", Some(0o757), "links can be written"),
        ("sticky/second", None, "second belongs to"),
        ("sticky", None, "sticky belongs to"),
        (".", Some(0o777), "can be written"),
    ] {
        let lcd = Lcd::unconfigured();
        lcd.write("real/lcd.toml", DISPLAY);
        for (folder, mode) in [("links", 0o755), ("sticky", 0o1777)] {
            fs::create_dir(lcd.path(folder)).unwrap();
            fs::set_permissions(lcd.path(folder), PermissionsExt::from_mode(mode)).unwrap();
        }
        symlink("../sticky/second/lcd.toml", lcd.path("links/first")).unwrap();
        symlink(lcd.path("real"), lcd.path("sticky/second")).unwrap();
        let start = || lcd.stderr(&["panel", "--config", "links/first"], 2);
        assert_mentions(&start(), &["no items"]);
        match mode {
            Some(mode) => fs::set_permissions(lcd.path(place), PermissionsExt::from_mode(mode)).unwrap(),
            None => lchown(lcd.path(place), Some(NOBODY), None).unwrap(),
        }
        let message = start();
        assert_mentions(&message, &["runs no commands", words]);
        assert!(!message.contains("chown") && !lcd.path("state").exists(), "{message}");
    }
    let lcd = Lcd::unconfigured();
    symlink("loop", lcd.path("loop")).unwrap();
    assert_mentions(&lcd.stderr(&["panel", "--config", "loop"], 2), &["cannot read"]);
}

#[test]
#[ignore = "needs root"]
fn root_keeps_its_items_when_a_reload_finds_a_file_that_others_could_change() {
    assert!(geteuid().is_root(), "this test needs root");
    let lcd = Lcd::with_config(format!("{DISPLAY}{ITEM}"));
    let panel = start_panel(&lcd);
    lcd.configure(format!("{DISPLAY}{}", ITEM.replace("first", "second")));
    assert_eq!(lcd.stderr(&["panel", "--check"], 0), "");
    lchown(lcd.path(".config/lcdctl/config.toml"), Some(NOBODY), None).unwrap();
    assert_mentions(&lcd.stderr(&["panel", "--check"], 2), &["the panel runs no commands"]);
    reload(&lcd, &panel, "stays as it was: the panel runs no commands");
    lcd.press("a");
    eventually("the former item has run", || lcd.text_of("ran") == "first\n");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn nothing_is_written_through_a_link_in_the_shared_folder() {
    // The action polls for the file `go`, so that it runs until the names of its files have been noted.
    let action = "lcdctl post n Hi; echo shown; until rm go 2>/dev/null; do sleep .01; done";
    let lcd = Lcd::with_config(format!("{DISPLAY}{ITEM}[[panel.item]]\nbutton = 'b'\nrun = '{action}'"));
    let exercise = || {
        let mut panel = start_panel(&lcd);
        lcd.press("up b");
        eventually("it runs", || lcd.state_files().iter().any(|name| name.contains(".action-")));
        let names = lcd.state_files();
        lcd.write("go", "");
        lcd.await_top_rows(&["shown"]);
        panel.stop(Signal::TERM);
        names
    };
    let mut names = exercise();
    names.extend(lcd.state_files());
    names.extend(names.clone().into_iter().map(|name| name + ".new"));
    names.extend(["wake", "sim-e8.listener-0-link"].map(str::to_owned));
    mknodat(CWD, lcd.path("pipe"), FileType::Fifo, Mode::RWXU, 0).unwrap();
    let pipe = rustix::fs::open(lcd.path("pipe"), OFlags::RDWR | OFlags::NONBLOCK, Mode::empty()).unwrap();
    lcd.write("victim", "as it was");
    for target in ["victim", "absent", "pipe"] {
        for link in [symlink, fs::hard_link] {
            for name in &names {
                let _ = fs::remove_file(lcd.path("state").join(name));
                let _ = link(lcd.path(target), lcd.path("state").join(name));
            }
            rustix::io::write(&pipe, b"unread").unwrap();
            exercise();
            assert_eq!((lcd.text_of("victim").as_str(), lcd.path("absent").exists()), ("as it was", false));
            assert_eq!(rustix::io::read(&pipe, &mut [0; 64]), Ok("unread".len()));
        }
    }
}
