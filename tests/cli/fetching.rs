//! Streams, `max_age`, and commands that fail quietly.

use rustix::process::Signal;

use crate::support::*;

fn showing(field: &str, value: &str) -> Lcd {
    Lcd::sized(
        16,
        1,
        &format!(
            "[status]\ninterval = '20ms'\n[[status.page]]\nrows = ['{field}']\n[status.values]\nv = {{ {value} }}"
        ),
    )
}

#[test]
fn each_line_of_a_stream_that_parses_is_the_value() {
    let lcd = showing("{v.t}", "command = 'cat pipe', stream = true, parse = 'json'");
    assert!(lcd.program("mkfifo").arg("pipe").collected().status.success());
    let _status = lcd.start(&["status"]);
    let pipe = std::fs::File::options().read(true).write(true).open(lcd.path("pipe")).unwrap();
    let too_long = "x".repeat(5 << 20) + "\n";
    for (sent, glass) in [
        ("{\"t\": 1}\r\n{\"t\"", "1"),
        (": 2}\n", "2"),
        ("{}\n{\"t\": 3}\noops\n\n", "3"),
        (&too_long, "3"),
        ("{\"t\": 4}\n", "4"),
        ("{\"other\": 4}\n", "--"),
        ("\r{\"t\": 5}\r{\"t\"", "5"),
        (": 6}\r", "6"),
        ("\n{\"t\": 7}\r\n", "7"),
    ] {
        write_to_pipe(&pipe, sent.as_bytes());
        lcd.await_glass(&[glass]);
    }
    assert_eq!(lcd.text_of("log").matches("has no value").count(), 1);
}

#[test]
fn a_stream_is_started_again_and_a_flood_ends_on_its_last_line() {
    let lcd = showing("{v}", "command = 'echo >>runs; wc -l <runs', stream = true");
    let _status = lcd.record(&["status"]);
    eventually("a later run's line has shown", || {
        lcd.top_rows().iter().any(|row| row.parse().is_ok_and(|runs: u32| runs >= 2))
    });
    // The `sleep` keeps the stream open after its flood, until the test ends.
    let lcd = showing("{v}", "command = 'seq 200000; sleep 99', stream = true");
    let _status = lcd.start(&["status"]);
    lcd.await_glass(&["200000"]);
}

// Each of these commands prints the ID of a child, whose `sleep` only keeps it alive until it is killed. `timeout` and
// `setsid` each leave the command's process group.
const PLAIN: &str = "command = 'sleep 999 & echo $!; wait', stream = true";
const IN_A_PIPELINE: &str =
    "command = 'timeout 999 sh -c \"echo \\$\\$; exec sleep 999\" | cat', stream = true";
const DETACHED: &str = "command = 'setsid sh -c \"sleep 999 & echo \\$!\"', every = '1h'";

/// Ends `status` with `signal`, and waits until the child that `value` has started is gone.
fn check_the_child_ends(value: &str, signal: Signal) {
    let lcd = showing("{v}", value);
    let mut status = lcd.record(&["status"]);
    let shown_id = || lcd.top_rows().iter().find_map(|row| row.parse::<u32>().ok());
    eventually("the child's ID has shown", || shown_id().is_some());
    let child = format!("/proc/{}/cmdline", shown_id().unwrap());
    let is_running = || !std::fs::read(&child).unwrap_or_default().is_empty();
    eventually("the child runs", is_running);
    status.stop(signal);
    eventually(&format!("the child of {value} has gone"), || !is_running());
}

#[test]
fn nothing_that_a_command_starts_outlives_status() {
    for value in [PLAIN, IN_A_PIPELINE, DETACHED] {
        check_the_child_ends(value, Signal::TERM);
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn nothing_that_a_stream_starts_outlives_a_status_that_is_killed() {
    for value in [PLAIN, IN_A_PIPELINE] {
        check_the_child_ends(value, Signal::KILL);
    }
}

#[test]
fn max_age_keeps_a_reading_through_failures() {
    let lcd = showing("{v}", "command = 'echo >>runs; cat v', every = '10ms', max_age = '1h'");
    lcd.write("v", "7");
    let _status = lcd.record(&["status"]);
    lcd.await_top_rows(&["7"]);
    std::fs::remove_file(lcd.path("v")).unwrap();
    let runs = lcd.text_of("runs").len();
    eventually("it has failed a few times", || lcd.text_of("runs").len() > runs + 5);
    let rows = lcd.top_rows();
    assert_eq!(rows.iter().skip_while(|row| *row != "7").collect::<Vec<_>>(), ["7"]);
}

#[test]
fn max_age_keeps_a_reading_that_came_and_went_while_the_display_was_locked() {
    for source in [
        "command = 'echo >>runs; rm go && echo 7', every = '10ms'",
        "command = 'echo >>runs; rm go && echo 7; false', stream = true",
    ] {
        let lcd = showing("{v}", &format!("{source}, max_age = '1h'"));
        lcd.run("print x");
        lcd.write("go", "");
        let lock = lcd.lock();
        let _status = lcd.start(&["status"]);
        eventually("it has failed since", || lcd.text_of("runs").len() >= 3);
        drop(lock);
        lcd.await_glass(&["7"]);
    }
}

#[test]
fn max_age_drops_a_reading_that_is_not_renewed() {
    // The stream polls for the file `v`, and prints it once.
    for source in [
        "command = 'cat v && rm v', every = '10ms'",
        "command = 'while sleep .01; do cat v && rm v; done', stream = true",
        "file = 'v', every = '10ms'",
    ] {
        let lcd = showing("{v}", &format!("{source}, max_age = '500ms'"));
        lcd.run("print x");
        let _status = lcd.record(&["status"]);
        // On a busy machine, a reading may be too old by the time that it could show.
        eventually("the reading has shown", || {
            lcd.write("v", "7\n");
            lcd.top_rows().contains(&"7".to_owned())
        });
        lcd.await_top_rows(&["7", "--"]);
    }
    let lcd = showing("{v}", "file = '/proc/sys/kernel/ostype', max_age = '1ms'");
    lcd.run("status --once");
    assert_eq!(lcd.glass(), ["Linux"]);
}

#[test]
fn an_error_with_no_output_is_a_failure_and_plain_silence_is_blank() {
    for (command, glass, logged) in [
        ("echo refused >&2 | cat", "[--]", true),
        ("yes >&2', timeout = '1h", "[--]", true),
        ("true", "[]", false),
        ("echo note >&2; echo 1", "[1]", false),
    ] {
        let lcd = showing("[{v}]", &format!("command = '{command}'"));
        assert_eq!(
            (lcd.stderr(&["status", "--once"], 0).contains("no value"), lcd.glass()),
            (logged, vec![glass.to_owned()])
        );
    }
}

#[test]
fn a_pattern_is_found_anywhere_in_4_mib_and_never_cut() {
    for source in ["file = 'v'", "command = 'cat v'"] {
        for (before, after, glass) in
            [(80_000, 0, "12345"), (65_528, 9, "12345"), (4_000_000, 0, "12345"), (0, 5 << 20, "--")]
        {
            let lcd = showing("{v}", &format!("{source}, timeout = '1m', pattern = 'temp (\\d+)'"));
            lcd.write("v", format!("{}\ntemp 12345\n{}", "x".repeat(before), "x".repeat(after)));
            lcd.run("status --once");
            assert_eq!(lcd.glass(), [glass], "{source}, after {before} bytes");
        }
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn reads_that_hang_hold_up_no_other_and_nothing_grows_at_a_reload() {
    let hung: String =
        ["a", "b", "c"].map(|name| format!("{name} = {{ file = '{name}', timeout = '20ms' }}\n")).concat();
    let config = |round: usize| {
        let page = format!("[[status.page]]\nrows = ['{round}{{a}}{{b}}{{c}} {{v}} {{d}}']");
        format!(
            "[display]\ncolumns = 16\nrows = 1\n[status]\ninterval = '20ms'\n{page}\n[status.values]\n{hung}v = {{ file = 'v' }}\nd = {{ expression = 'disk >= 0' }}"
        )
    };
    let lcd = Lcd::with_config(config(0));
    assert!(lcd.program("mkfifo").args(["a", "b", "c"]).collected().status.success());
    // A pipe that has a writer and no data hangs its reader, as a dead network mount does.
    let _writers = ["a", "b", "c"]
        .map(|name| std::fs::File::options().read(true).write(true).open(lcd.path(name)).unwrap());
    let status = lcd.start(&["status"]);
    let threads = || std::fs::read_dir(format!("/proc/{}/task", status.0.id())).unwrap().count();
    let mut at_first = None;
    for round in 0..6 {
        lcd.write("v", round.to_string());
        lcd.await_glass(&[&format!("{round}------ {round} true")]);
        at_first.get_or_insert_with(threads);
        lcd.configure(config(round + 1));
        status.signal(Signal::HUP);
    }
    // The two healthy reads may each have been given a thread since.
    assert!(threads() <= at_first.unwrap() + 2, "{at_first:?} threads have become {}", threads());
}

#[test]
fn a_reload_keeps_an_unchanged_stream_and_ends_all_of_a_changed_one() {
    // The `sleep` only keeps a child alive until it is killed, and its length tells one command from another.
    let stream = |seconds: u32| format!("command = 'setsid sleep {seconds} & echo $!; wait', stream = true");
    let config = |title: &str, seconds: u32| {
        let values =
            format!("[status.values]\nkept = {{ {} }}\nchanged = {{ {} }}", stream(999), stream(seconds));
        format!(
            "[display]\ncolumns = 16\nrows = 4\n[[status.page]]\nrows = ['{title}', '{{kept}}', '{{changed}}']\n{values}"
        )
    };
    let lcd = Lcd::with_config(config("old", 998));
    let status = lcd.start(&["status"]);
    let children = |title: &str| {
        let mut rows = Vec::new();
        eventually("both IDs show", || {
            rows = lcd.rows();
            rows[0] == title && rows[1..3].iter().all(|row| row.parse::<u32>().is_ok())
        });
        rows[1..3].to_vec()
    };
    let is_running = |id: &str| !std::fs::read(format!("/proc/{id}/cmdline")).unwrap_or_default().is_empty();
    let before = children("old");
    lcd.configure(config("new", 997));
    status.signal(Signal::HUP);
    let after = children("new");
    eventually("the changed stream's child has gone", || !is_running(&before[1]));
    assert_eq!(after[0], before[0]);
    eventually("the others run", || after.iter().all(|id| is_running(id)));
}
