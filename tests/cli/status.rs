//! `status`.

use rustix::process::Signal;

use crate::support::*;

fn config(columns: usize, status: &str) -> String {
    format!("[display]\ncolumns = {columns}\nrows = 4\n[status]\ninterval = '20ms'\n{status}")
}

/// What one row's template shows, given the `[status.values]`.
fn rendered(template: &str, values: &str) -> String {
    let lcd =
        Lcd::sized(80, 1, &format!("[[status.page]]\nrows = ['{template}']\n[status.values]\n{values}"));
    lcd.write("sensor", "21456\n");
    lcd.run("status --once");
    lcd.rows().remove(0)
}

fn hostname() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

#[test]
fn the_default_page_suits_the_geometry() {
    for (columns, rows) in [(8, 1), (16, 2), (20, 3), (20, 4), (40, 2)] {
        let lcd = Lcd::sized(columns, rows, "");
        lcd.run("status --once");
        let shown = lcd.rows();
        assert!(shown[0].starts_with(&hostname().chars().take(columns).collect::<String>()), "{shown:?}");
        assert_eq!(
            shown.concat().contains("Load ") && shown.concat().contains("°C"),
            columns * rows >= 60,
            "{shown:?}"
        );
    }
}

#[test]
fn built_in_values_are_read_from_the_system() {
    assert_eq!(
        rendered("{hostname} {ip:lo} {ip:absent0} {rx:absent0} {disk:/absent}", ""),
        format!("{} 127.0.0.1 -- -- --", hostname())
    );
    for template in ["{cpu}", "{memory}", "{disk}", "{disk:/proc}"] {
        assert!((0..=100).contains(&rendered(template, "").parse::<i32>().unwrap()), "{template}");
    }
    let shape = |template: &str| rendered(template, "").replace(|c: char| c.is_ascii_digit(), "0");
    assert_eq!(shape("{time} {date} {time:%H.%M.%S}"), "00:00 0000-00-00 00.00.00");
    assert!(
        shape("{load:15}").ends_with("0.00")
            && shape("{tx:lo}").starts_with('0')
            && shape("{uptime}").starts_with('0')
    );
}

#[test]
fn the_time_is_local() {
    let lcd = Lcd::sized(16, 1, "[[status.page]]\nrows = ['{time:%z}']");
    assert!(lcd.command(&["-q", "status", "--once"]).env("TZ", "NPT-5:45").collected().status.success());
    assert_eq!(lcd.rows(), ["+0545"]);
}

#[test]
fn options_shape_a_value() {
    let values = "t = { file = 'sensor', scale = 0.001 }\nw = { command = 'echo; echo word; echo more' }\nn = { command = 'echo 42%' }";
    for (template, shown) in [
        ("{t} {t|decimals=0} {n|decimals=2}", "21.5 21 42.00"),
        ("[{t|width=6}][{t|width=6|left}][{t|width=3}]", "[  21.5][21.5  ][###]"),
        ("[{w|width=6}][{w|width=6|right}][{w|width=6|center}][{w|width=2}]", "[word  ][  word][ word ][wo]"),
        ("[{n|bar=5}][{t|bar=2|max=43}][{w|bar=3}]", "[██▏  ][█ ][-- ]"),
        ("{{w}} }}{{", "{w} }{"),
    ] {
        assert_eq!(rendered(template, values), shown);
    }
}

#[test]
fn a_value_is_only_ever_text() {
    let command = r#"v = { command = '''printf '{hostname} $(id) \\0 \033[2Jx' ''' }"#;
    assert_eq!(rendered("{v}", command), r"{hostname} $(id) \0 x");
}

#[test]
fn a_command_that_fails_hangs_or_floods_shows_a_placeholder_and_leaves_nothing_running() {
    // Each `sleep` is a child that must be killed. The 3 s give even a busy machine time to note the ID of the first.
    let lcd = Lcd::with_config(config(
        16,
        "[[status.page]]\nrows = ['{fails} {hangs} {floods} {forks} {pipe}']\n[status.values]
         fails = { command = 'echo x; exit 3' }
         hangs = { command = 'sleep 1000 & echo $! > hung; wait', timeout = '3s' }
         floods = { command = 'yes' }
         forks = { command = 'sleep 1000 & echo $! > forked; echo ok' }
         pipe = { file = 'fifo', timeout = '50ms' }",
    ));
    assert!(lcd.program("mkfifo").arg("fifo").collected().status.success());
    assert_mentions(
        &lcd.stderr(&["status", "--once"], 0),
        &["{fails}", "longer than 3s", "64 KiB", "{pipe}"],
    );
    assert_eq!(lcd.rows()[0], "-- -- -- ok --");
    lcd.await_the_end_of("hung");
    lcd.await_the_end_of("forked");
}

#[test]
fn a_hung_command_stalls_nothing_and_ends_with_status() {
    // The `sleep` is the command that hangs.
    let lcd = Lcd::with_config(config(
        16,
        "on_exit = 'Stopped'\n[[status.page]]\nfirst_row = 2\nrows = ['{slow}', '{live}']\n[status.values]
         slow = { command = 'echo $$ > hung; sleep 1000', timeout = '1h' }
         live = { file = 'value' }",
    ));
    lcd.run("print --row 1 above; print --row 4 below");
    let mut status = lcd.start(&["status"]);
    for value in ["one", "two"] {
        lcd.write("value", value);
        lcd.await_row(3, value);
    }
    eventually("the command has started", || lcd.text_of("hung").ends_with('\n'));
    assert_eq!(lcd.rows(), ["above", "--", "two", "below"]);
    assert_eq!(status.stop(Signal::TERM).code(), Some(0));
    assert_eq!(lcd.glass(), ["above", "Stopped", "", "below"]);
    lcd.await_the_end_of("hung");
}

#[test]
fn pages_rotate_and_a_long_row_scrolls_to_its_end() {
    let lcd = Lcd::with_config(config(
        8,
        "dwell = '100ms'\nscroll = '50ms'\n[[status.page]]\nrows = ['first', 'a long, long row']\n[[status.page]]\nrows = ['second']",
    ));
    let _status = lcd.record(&["status"]);
    lcd.await_top_rows(&["first", "second", "first"]);
    lcd.await_recorded_rows(2, &["a long,", "long row", "", "a long,"]);
}

#[test]
fn sighup_reloads_and_a_bad_file_keeps_the_old_pages() {
    let page = |rows: &str| {
        config(16, &format!("[[status.page]]\nrows = {rows}\n[status.values]\nv = {{ file = 'value' }}"))
    };
    let lcd = Lcd::with_config(page("['old {v}', 'dropped']"));
    let mut status = lcd.start(&["status"]);
    lcd.await_row(2, "dropped");
    for (number, bad) in (1..)
        .zip([page("['{nonsense}']"), page("['x']") + &format!("\n{}", GPIO.replace("rs = 7", "rs = 99"))])
    {
        lcd.configure(bad);
        status.signal(Signal::HUP);
        eventually("the mistake is logged", || {
            lcd.text_of("log").matches("stays as it was").count() == number
        });
        lcd.configure(page("['new']"));
        lcd.write("value", number.to_string());
        lcd.await_row(1, &format!("old {number}"));
    }
    status.signal(Signal::HUP);
    eventually("the new page shows", || lcd.rows()[..2] == ["new", ""]);
    assert_eq!(status.stop(Signal::INT).code(), Some(0));
}

#[test]
fn two_reloads_with_no_paint_between_them_leave_no_stale_row() {
    let page = |rows: &str| config(16, &format!("[[status.page]]\nrows = {rows}"));
    let lcd = Lcd::with_config(page("['a', 'b', 'c']"));
    let status = lcd.start(&["status"]);
    lcd.await_row(3, "c");
    // A folder in the draft's place fails every update.
    eventually("the draft's name is free", || std::fs::create_dir(lcd.path("state/sim-e8.json.new")).is_ok());
    for (count, rows) in (1..).zip(["['d', 'e']", "['f']"]) {
        lcd.configure(page(rows));
        status.signal(Signal::HUP);
        eventually("it has reloaded", || lcd.text_of("log").matches("reloaded").count() == count);
    }
    std::fs::remove_dir(lcd.path("state/sim-e8.json.new")).unwrap();
    lcd.await_row(1, "f");
    assert_eq!(lcd.rows(), ["f", "", "", ""]);
}
