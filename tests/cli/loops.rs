//! `follow`, `marquee`, `print --for` and `hold`.

use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::support::*;

#[test]
fn follow_scrolls_its_rows_as_lines_come() {
    let lcd = Lcd::new();
    lcd.run("print --row 1 title; print --row 4 foot");
    let mut follow = lcd.start(&["follow", "--rows", "2-3"]);
    follow.feed("one\n");
    lcd.await_row(2, "one");
    follow.feed("\x1b[31mtwo\x1b[0m\r\n10%\r");
    lcd.await_row(3, "10%");
    follow.feed("20%\r");
    lcd.await_row(3, "20%");
    assert_eq!(lcd.rows(), ["title", "two", "20%", "foot"]);
    assert_eq!(follow.stop(Signal::TERM).signal(), Some(Signal::TERM.as_raw()));
}

#[test]
fn follow_skips_through_a_flood_and_ends_on_the_last_lines() {
    let lcd = Lcd::new();
    let mut flood: String = (1..=200_000).map(|n| n.to_string() + "\n").collect();
    flood += &"x".repeat(3 << 20);
    lcd.pipe(&["-q", "follow"], flood + "\nend");
    assert_eq!(lcd.glass(), ["199999", "200000", "xxxxxxxxxxxxxxxx", "end"]);
    assert!(lcd.count("strobes") < 200_000);
}

#[test]
fn marquee_passes_every_cell_through_its_row_alone() {
    let lcd = Lcd::sized(3, 2, "");
    let frames = lcd.run("-q print top; marquee --row 2 --once --step 1ms abłde");
    let rows: Vec<&str> =
        frames.lines().filter_map(|line| line.strip_prefix('│')?.strip_suffix('│')).collect();
    assert_eq!(rows, ["abł", "błd", "łde", "de ", "e  ", "   "].map(|row| ["top", row]).concat());
}

#[test]
fn marquee_goes_round_until_it_is_stopped() {
    let lcd = Lcd::sized(8, 1, "");
    let mut marquee = lcd.record(&["marquee", "--row", "1", "--step", "20ms", "abcdefgh"]);
    lcd.await_top_rows(&["abcdefgh", "gh    ab", "abcdefgh"]);
    assert_eq!(marquee.stop(Signal::INT).signal(), Some(Signal::INT.as_raw()));
}

#[test]
fn a_cover_ends_by_itself_and_leaves_the_cursor() {
    let lcd = Lcd::sized(8, 1, "");
    let frames = lcd.run("-q print under; print --col 2 --for 50ms XY");
    assert_mentions(&frames, &["│uXYer   │\n╰────────╯\n╭────────╮\n│under   │"]);
    assert_eq!(lcd.json()["cursor"]["column"], 6);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn covers_overlap_hide_later_writes_and_go_with_their_process() {
    check_overlapping_covers(|_| {});
}

#[test]
fn covers_overlap_and_a_killed_one_has_gone_after_the_next_update() {
    check_overlapping_covers(|lcd| _ = lcd.run("shift left 0"));
}

/// Lays two covers over a row, stops the lower one and kills the upper one. Then it calls `after_the_kill`.
fn check_overlapping_covers(after_the_kill: fn(&Lcd)) {
    let lcd = Lcd::new();
    let mut lower = lcd.start(&["print", "--row", "1", "--for", "1h", "lower cover"]);
    lcd.await_row(1, "lower cover");
    let mut upper = lcd.start(&["print", "--row", "1", "--col", "1", "--for", "1h", "UPPER"]);
    lcd.await_row(1, "UPPER cover");
    lcd.run("print --row 1 written under it");
    assert_eq!(lcd.glass()[0], "UPPER cover");
    lower.stop(Signal::TERM);
    assert_eq!(lcd.codes(0, 16), b"UPPERen under it");
    upper.stop(Signal::KILL);
    after_the_kill(&lcd);
    lcd.await_glass(&["written under it", "", "", ""]);
    assert_eq!(lcd.glass()[0], "written under it");
    assert!(
        std::fs::read_dir(lcd.path("state")).unwrap().all(|file| !file
            .unwrap()
            .file_name()
            .to_string_lossy()
            .contains("cover"))
    );
}

#[test]
fn hold_follows_the_backlight_and_stops_with_status_0() {
    for signal in [Signal::TERM, Signal::INT] {
        let lcd = Lcd::new();
        lcd.run("init");
        let mut hold = lcd.start(&["hold"]);
        eventually("hold has the line", || lcd.stderr(&["backlight", "30%"], 0).is_empty());
        for (setting, lit) in [("off", false), ("on", true), ("off", false)] {
            lcd.run(&format!("backlight {setting}"));
            eventually("the light follows", || lcd.module()["levels"]["lit"] == lit);
        }
        assert_eq!(hold.stop(signal).code(), Some(0));
    }
}

#[test]
fn every_long_running_command_refreshes_on_schedule() {
    for arguments in
        ["hold", "follow --row 2", "marquee --row 2 --step 1h x", "print --row 2 --for 1h x", "status"]
    {
        let lcd = Lcd::with_config(
            "[display]\ncolumns = 16\nrows = 2\nrefresh = '50ms'\n[status]\ninterval = '1h'\n[[status.page]]\nfirst_row = 2\nrows = ['x']",
        );
        lcd.run("print kept");
        let strobes = lcd.count("strobes");
        let _running = lcd.start(&arguments.split(' ').collect::<Vec<_>>());
        eventually("it has refreshed once", || lcd.count("strobes") > strobes + 60);
        for _ in 0..2 {
            let lock = lcd.lock();
            lcd.garble();
            drop(lock);
            eventually(&format!("`{arguments}` mends the glass"), || lcd.codes(0, 5) == b"kept ");
        }
    }
}

#[test]
fn services_outlive_a_failure_and_log_it_and_the_return_once() {
    for service in ["hold", "status"] {
        let lcd = Lcd::with_config("[display]\ncolumns = 16\nrows = 2\nrefresh = '10ms'");
        // A file where the state folder belongs fails every transaction.
        lcd.write("state", "");
        let socket = std::os::unix::net::UnixDatagram::bind(lcd.path("notify")).unwrap();
        socket.set_read_timeout(Some(WAIT_LIMIT)).unwrap();
        let mut command = lcd.command(&[service]);
        command.env("NOTIFY_SOCKET", lcd.path("notify"));
        let mut running = lcd.launch(command);
        let receive = || {
            let mut message = [0; 1024];
            let length = socket.recv(&mut message).unwrap();
            String::from_utf8_lossy(&message[..length]).split('=').next().unwrap().to_owned()
        };
        assert_eq!([(); 5].map(|()| receive()), ["STATUS", "READY", "WATCHDOG", "WATCHDOG", "WATCHDOG"]);
        drop(socket);
        std::fs::remove_file(lcd.path("state")).unwrap();
        eventually("the return is logged", || lcd.text_of("log").contains("the display is back"));
        assert_eq!(running.stop(Signal::TERM).code(), Some(0));
        assert_eq!(lcd.text_of("log").matches("error: ").count(), 1);
    }
}
