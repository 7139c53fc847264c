//! Files that cannot be used, and mistakes in a part of the configuration: each stops only what it must, and loses nothing.

use std::os::unix::fs::MetadataExt;

use rustix::fs::{FlockOperation, flock};
use rustix::process::Signal;

use crate::support::*;

#[test]
fn a_waiting_post_leaves_only_what_another_call_has_made_urgent() {
    for (first, second, stays) in
        [("", "Failed --urgent", true), ("", "Halfway", false), ("--urgent", "Fire --urgent", true)]
    {
        let lcd = Lcd::new();
        let call = format!("post backup Running --wait {first}");
        let mut waiting = lcd.start(&Vec::from_iter(call.split_whitespace()));
        lcd.await_row(1, "Running");
        lcd.run(&format!("post backup {second}"));
        waiting.stop(Signal::TERM);
        assert_eq!(lcd.run("post --list").contains("backup"), stays, "{first}, then {second}");
    }
}

#[test]
fn a_mistake_stops_only_the_commands_that_use_its_part() {
    for (mistake, named, stopped) in [
        ("[[status.page]]\nrows = ['x']\nurgnet = true", "urgnet", "status --once"),
        ("[[status.page]]\nrows = ['x'", "config.toml:", "status --once"),
        ("[status]\ndwell = 'soon'", "dwell", "status --once"),
        ("[[panel.item]]\nlabel = 'x'", "run", "panel"),
        ("[buttons]\nok = 5", "ok", "confirm Sure?"),
        ("[announce]\nbot = 'x'", "bot", "announce boot"),
    ] {
        let lcd = Lcd::sized(16, 2, &format!("{mistake}\n{GPIO}"));
        for call in ["print --row 1 Text", "post unit Failed --urgent", "show"] {
            assert_mentions(&lcd.stderr(&Vec::from_iter(call.split(' ')), 0), &["warning", named]);
        }
        assert_eq!(lcd.glass(), ["Failed", ""]);
        for call in [stopped, "config check"] {
            assert_mentions(&lcd.stderr(&Vec::from_iter(call.split(' ')), 2), &[named]);
        }
    }
    // The wiring is every command's, also where it follows a part that has a mistake.
    let lcd = Lcd::sized(16, 2, &format!("[status]\ndwell = 'soon'\n{}", GPIO.replace("gpio", "gpoi")));
    assert_mentions(&lcd.stderr(&["print", "x"], 2), &["gpoi"]);
}

#[test]
fn a_folder_in_a_files_place_is_named_and_nothing_is_lost() {
    for name in ["sim-e8.json.new", "sim-e8.posts.new", "sim-e8.module.new"] {
        let lcd = Lcd::new();
        lcd.run("post old Kept");
        let obstacle = lcd.obstruct(name);
        assert_mentions(&lcd.stderr(&["post", "new", "Refused"], 1), &[name]);
        std::fs::remove_dir(obstacle).unwrap();
        lcd.run("refresh");
        assert_eq!((lcd.glass()[0].as_str(), lcd.transient_files()), ("Kept", Vec::new()));
    }
}

#[test]
fn a_lease_that_someone_holds_for_themselves_keeps_no_call_from_the_display() {
    let lcd = Lcd::new();
    lcd.run("print --row 1 one");
    let lease = std::fs::File::create(lcd.path("state/sim-e8.running")).unwrap();
    flock(&lease, FlockOperation::LockExclusive).unwrap();
    let _hold = lcd.start(&["hold"]);
    eventually("it has a lease of its own", || lease.metadata().unwrap().nlink() == 0);
    lcd.run("print --row 1 two");
    assert_eq!(lcd.glass()[0], "two");
}

#[test]
fn commands_that_run_on_wait_until_the_screen_can_be_stored_again() {
    for (call, before, after) in [("follow", "one", "two"), ("post job Running --wait", "Running", "Running")]
    {
        let lcd = Lcd::with_config("[display]\ncolumns = 16\nrows = 1\nrefresh = '100ms'");
        let mut running = lcd.start(&Vec::from_iter(call.split(' ')));
        running.feed("one\n");
        lcd.await_row(1, before);
        let obstacle = lcd.obstruct("sim-e8.json.new");
        running.feed("two\n");
        eventually("it says what fails", || lcd.text_of("log").contains("sim-e8.json.new"));
        // Any other failure would end it within a tenth of a second, by its own clock.
        std::thread::sleep(std::time::Duration::from_millis(500));
        lcd.garble();
        std::fs::remove_dir(obstacle).unwrap();
        lcd.await_glass(&[after]);
        running.stop(Signal::TERM);
        assert_eq!(lcd.transient_files(), [""; 0]);
    }
}

#[test]
fn a_backpack_at_the_write_only_address_works_with_a_warning_that_names_model() {
    let lcd = Lcd::sized(16, 2, "[i2c]\naddress = 0x3e");
    assert_mentions(&lcd.stderr(&["print", "--row", "1", "Hello"], 0), &["0x3E", "`model`"]);
    assert_eq!(lcd.glass(), ["Hello", ""]);
}

#[test]
fn the_numbers_of_sysfs_get_one_error_under_every_numbering() {
    for numbering in ["", "numbering = 'gpio'", "numbering = 'board'", "numbering = 'wiringpi'"] {
        let lcd = Lcd::sized(
            16,
            2,
            &format!("[gpio]\nrs = 519\ne = 520\ndata = [537, 536, 535, 530]\n{numbering}"),
        );
        let message = lcd.stderr(&["print", "x"], 2);
        assert!(message.contains("sysfs") && !message.contains("numbering ="), "{message}");
    }
}
