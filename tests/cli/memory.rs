//! The remembered screen: its file, its lock, and when it is refreshed.

use std::process::Stdio;

use rustix::process::Signal;
use serde_json::Value;

use crate::support::*;

#[test]
fn a_call_refreshes_when_one_is_due_or_unfinished_or_the_set_up_changed() {
    type Cause = fn(&Lcd);
    let causes: [Cause; 3] = [
        |lcd| lcd.configure("[display]\ncolumns = 16\nrows = 4\nrefresh = '0s'"),
        |lcd| lcd.edit_state("json", |memory| memory["finished"] = false.into()),
        |lcd| lcd.configure("[display]\ncolumns = 16\nrows = 4\nrefresh = 'never'\nrom = 'a02'"),
    ];
    for cause in causes {
        let lcd = Lcd::new();
        lcd.run("print kept");
        lcd.garble();
        cause(&lcd);
        lcd.run("print --row 2 new");
        assert_eq!(
            (lcd.glass(), lcd.count("clears")),
            (["kept", "new", "", ""].map(String::from).to_vec(), 1)
        );
    }
}

#[test]
fn a_new_size_keeps_the_text_that_fits() {
    let lcd = Lcd::new();
    lcd.run("print --row 1 0123456789; print --row 3 three; position 4 16");
    lcd.configure("[display]\ncolumns = 6\nrows = 3");
    lcd.run("shift left 0");
    assert_eq!(lcd.glass(), ["012345", "", "three"]);
}

#[test]
fn a_damaged_file_is_a_warning_and_a_cold_start() {
    type Damage = fn(&Lcd);
    let damages: [Damage; 6] = [
        |lcd| std::fs::write(lcd.state_file("json"), "").unwrap(),
        |lcd| std::fs::write(lcd.state_file("json"), b"{\"version\":1,\xff").unwrap(),
        |lcd| lcd.edit_state("json", |memory| memory["version"] = 999.into()),
        |lcd| lcd.edit_state("json", |memory| memory["screen"]["cursor"] = 999.into()),
        |lcd| lcd.edit_state("json", |memory| memory["screen"]["geometry"]["columns"] = 0.into()),
        |lcd| lcd.edit_state("json", |memory| memory["frame"]["codes"] = vec![32].into()),
    ];
    for damage in damages {
        let lcd = Lcd::new();
        lcd.run("print old");
        damage(&lcd);
        assert_mentions(&lcd.stderr(&["print", "--row", "2", "new"], 0), &["warning: ", "damaged"]);
        assert_eq!((lcd.glass(), lcd.count("clears")), (["", "new", "", ""].map(String::from).to_vec(), 2));
    }
}

#[test]
fn a_symlink_in_the_folder_steers_no_write() {
    let lcd = Lcd::new();
    lcd.run("print x");
    lcd.write("precious", "untouched");
    let file = lcd.state_file("json");
    std::fs::remove_file(&file).unwrap();
    for link in [file.with_extension("json.new"), file] {
        std::os::unix::fs::symlink(lcd.path("precious"), link).unwrap();
    }
    lcd.run("print y");
    assert_eq!((lcd.text_of("precious").as_str(), lcd.rows()[0].as_str()), ("untouched", "y"));
}

#[test]
fn a_display_that_stays_locked_is_status_3_and_can_still_be_shown() {
    let lcd = Lcd::new();
    lcd.run("print kept");
    let _lock = lcd.lock();
    assert_mentions(&lcd.stderr(&["clear"], 3), &["stayed locked"]);
    assert_eq!(lcd.rows()[0], "kept");
}

#[test]
fn a_light_that_has_changed_is_a_success_whoever_takes_the_lock_next() {
    let lcd = Lcd::new();
    lcd.run("print kept");
    // A full standard output holds the call up just after its change, as it draws the module.
    let (mut ours, its) = full_socket();
    let mut call =
        Running(lcd.command(&["backlight", "30%"]).stdout(its).stderr(Stdio::null()).spawn().unwrap());
    eventually("the light has changed", || lcd.run("backlight").trim() == "30%");
    let _lock = lcd.lock();
    within_the_limit("its output", move || std::io::copy(&mut ours, &mut std::io::sink())).unwrap();
    assert_eq!(call.code(), Some(0));
}

#[test]
fn the_lock_is_not_held_while_standard_input_is_read() {
    let lcd = Lcd::new();
    let mut waiting = lcd.start(&["print", "--row", "1"]);
    waiting.feed("slow");
    lcd.run("print --row 2 quick");
    drop(waiting.0.stdin.take());
    assert_eq!(waiting.code(), Some(0));
    assert_eq!(lcd.rows()[..2], ["slow", "quick"]);
}

/// Each folder holds what a release stored, the `show --format json` that it gave, and any `post --list`.
#[test]
fn what_earlier_releases_stored_opens_whole() {
    let releases =
        std::fs::read_dir(repository("tests/fixtures")).unwrap().map(|entry| entry.unwrap().path());
    let samples: Vec<_> = releases
        .flat_map(|release| std::fs::read_dir(release).unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(samples.len() >= 2);
    for sample in samples {
        let read = |name: &str| std::fs::read(sample.join(name)).unwrap();
        let lcd = Lcd::with_config(read("config.toml"));
        for file in std::fs::read_dir(sample.join("state")).unwrap().map(Result::unwrap) {
            lcd.write(
                &format!("state/{}", file.file_name().to_string_lossy()),
                std::fs::read(file.path()).unwrap(),
            );
        }
        if sample.join("posts.txt").exists() {
            // Posts last only for one boot, so these are made this boot's.
            let boot = std::fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap();
            lcd.edit_state("posts", |posts| posts["boot"] = boot.trim().into());
            assert_eq!(lcd.run("post --list").into_bytes(), read("posts.txt"));
        }
        lcd.write("glyph.txt", read("glyph.txt"));
        assert_eq!(lcd.stderr(&["config", "check"], 0) + &lcd.stderr(&["refresh"], 0), "");
        let stored: Value = serde_json::from_slice(&read("show.json")).unwrap();
        for script in ["refresh", "define-char 0 --file glyph.txt --as ♥"] {
            lcd.run(script);
            let shown = lcd.json();
            for (key, value) in stored.as_object().unwrap() {
                assert_eq!(&shown[key], value, "{key} of {}", sample.display());
            }
        }
    }
}

#[test]
fn a_call_that_cannot_wake_the_others_fails_and_never_shows() {
    let lcd = Lcd::sized(4, 1, "");
    lcd.run("print old");
    std::fs::create_dir(lcd.path("state/wake")).unwrap();
    lcd.stderr(&["print", "--row", "1", "--scroll", "too long"], 1);
    lcd.run("refresh");
    assert_eq!(lcd.glass(), ["old"]);
}

#[test]
fn a_call_that_is_killed_while_it_paints_changes_nothing_and_the_next_refreshes() {
    let lcd = Lcd::sized(8, 2, "");
    lcd.run("print kept");
    // A full standard error holds the call up as it traces its first instruction.
    let (_ours, its) = full_socket();
    let mut command = lcd.command(&["-vv", "print", "--row", "1", "lost"]);
    let mut call = Running(command.stderr(its).spawn().unwrap());
    eventually("it has drafted the screen", || lcd.path("state/sim-e8.json.new").exists());
    call.stop(Signal::KILL);
    lcd.garble();
    lcd.run("print --row 2 next");
    assert_eq!((lcd.glass(), lcd.transient_files()), (vec!["kept".to_owned(), "next".to_owned()], vec![]));
}
