//! Real commands, files and streams: a slow sensor raises no alarm and loses none, and a dead one raises `when_unknown`.

use crate::support::*;

/// The keys for each kind of source. The sensor is the script `sensor`, which a test replaces.
const COMMAND: &str = "command = 'sh sensor', every = '50ms'";
const FILE: &str = "file = 'reading', every = '50ms'";
const STREAM: &str = "command = 'while sh sensor; do sleep 0.05; done', stream = true";
/// What fills the file in the background.
const WRITER: &str = "while sleep 0.1; do sh sensor >reading; done";

/// A display that watches the value `t`, which has these `keys`.
fn watching(keys: &str) -> Lcd {
    let pages = "page = [{ rows = ['calm {t}'] }, { when = 't > 75', when_unknown = true, urgent = true, rows = ['ALARM {t}'] }]";
    Lcd::sized(16, 1, &format!("[status]\ninterval = '1h'\nvalues.t = {{ {keys} }}\n{pages}"))
}

fn start_writer(lcd: &Lcd) -> Running {
    let mut writer = lcd.program("sh");
    writer.args(["-c", WRITER]);
    lcd.launch(writer)
}

fn has_run(lcd: &Lcd, count: usize) {
    let before = lcd.text_of("runs").len();
    eventually("the sensor has answered again", || lcd.text_of("runs").len() >= before + count);
}

/// Lets a sensor that takes a while to answer say 60 and then 90, and checks that nothing else ever shows.
fn check_a_slow_sensor(keys: &str) {
    // The `sleep` is the sensor's own time. Its file is empty for that long, and whole for the writer's 100 ms.
    let saying = |value: u32| format!("sleep 0.4; echo {value}; echo >>runs");
    let lcd = watching(&format!("{keys}, max_age = '30s', timeout = '30s'"));
    lcd.write("sensor", saying(60));
    lcd.write("reading", "");
    let _writer = keys.contains("file").then(|| start_writer(&lcd));
    let _status = lcd.record(&["status"]);
    lcd.await_top_rows(&["calm 60"]);
    has_run(&lcd, 3);
    lcd.write("sensor", saying(90));
    lcd.await_top_rows(&["ALARM 90"]);
    has_run(&lcd, 4);
    let mut rows = lcd.top_rows();
    rows.retain(|row| !row.is_empty());
    let settled = Vec::from_iter(rows.iter().skip_while(|row| *row == "calm --"));
    assert_eq!(settled, ["calm 60", "ALARM 90"], "{keys}");
}

#[test]
fn a_slow_sensor_raises_no_alarm_and_loses_none() {
    for keys in [COMMAND, "file = 'reading', every = '500ms'", STREAM] {
        check_a_slow_sensor(keys);
    }
}

/// Lets a healthy sensor turn into each of `deaths`, and checks that the alarm comes.
fn check_deaths(keys: &str, deaths: &[&str]) {
    let started = deaths.iter().map(|death| {
        let lcd = watching(&format!("{keys}, max_age = '500ms', timeout = '500ms'"));
        lcd.write("sensor", "echo 60");
        let writer = keys.contains("file").then(|| start_writer(&lcd));
        let status = lcd.start(&["status"]);
        lcd.await_rows(&["calm 60"]);
        lcd.write("sensor", death);
        (writer, status, lcd, death)
    });
    for (_writer, _status, lcd, death) in Vec::from_iter(started) {
        eventually(&format!("`{death}` raises the alarm"), || {
            let row = lcd.rows().remove(0);
            row.starts_with("ALARM") && !row.contains("60")
        });
    }
}

/// An error, a hang, silence, a blank and words.
const DEATHS: [&str; 5] =
    ["echo 'No such device' >&2; exit 1", "sleep 999", "true", "echo", "echo unavailable"];

#[test]
fn a_command_that_dies_raises_the_alarm() {
    check_deaths(COMMAND, &DEATHS);
}

#[test]
fn a_file_whose_writer_dies_raises_the_alarm() {
    // The writer's last run leaves the file removed, or whole for good.
    check_deaths(FILE, &[&DEATHS[..], &["rm reading; kill $PPID", "echo 60; kill $PPID"]].concat());
}

#[test]
fn a_stream_that_dies_raises_the_alarm() {
    // The last one ends the stream with status 0.
    check_deaths(STREAM, &[&DEATHS[..], &["exit 1"]].concat());
}

#[test]
fn emptying_a_file_renews_its_age_only_if_it_never_had_content() {
    let pages = "page = [{ rows = ['{full|default=old}|{beat|default=old}|{tick}'] }]";
    let value = |name: &str, max_age: &str| {
        format!(
            "values.{name} = {{ file = '{name}', every = '20ms', timeout = '50ms', max_age = '{max_age}' }}\n"
        )
    };
    let values =
        value("full", "1s") + &value("beat", "10s") + "values.tick = { file = 'tick', every = '20ms' }\n";
    let lcd = Lcd::sized(16, 1, &format!("[status]\n{values}{pages}"));
    lcd.write("full", "60");
    lcd.write("tick", "1");
    assert!(lcd.program("touch").args(["-d", "1 hour ago", "beat"]).collected().status.success());
    let _status = lcd.record(&["status"]);
    lcd.await_top_rows(&["60|old|1"]);
    eventually("only the heartbeat is fresh", || {
        lcd.write("full", "");
        lcd.write("beat", "");
        lcd.rows() == ["old||1"]
    });
}

#[test]
fn a_stream_that_hangs_after_a_restart_keeps_its_reading_and_is_logged() {
    let lcd =
        watching("command = '[ -e ran ] && sleep 999; touch ran; echo 60', stream = true, timeout = '1s'");
    let _status = lcd.start(&["status"]);
    eventually("the silence is logged", || {
        lcd.text_of("log").contains("{t} was started again, and it has printed no line")
    });
    assert_eq!(lcd.rows(), ["calm 60"]);
}

#[test]
fn a_blank_item_is_a_missing_one_among_numbers() {
    for (expression, wanted) in [
        ("[a, b]|max", "90"),
        ("[b, a]|min", "90"),
        ("[b, a, 5]|sort|first", "5"),
        ("[a, b, 90]|unique|length", "1"),
        ("(b ~ ',' ~ a)|split(',')|sum", "90"),
        ("(b ~ ',' ~ a)|split(',')|map('int')|sum", "90"),
        ("80 in [a, b]", "false"),
        ("[a, b]|sum", "--"),
        ("[a, 'word']|sort|length", "2"),
    ] {
        let values =
            format!("a.command = 'true'\nb.command = 'echo 90'\nresult.expression = \"{expression}\"");
        let lcd =
            Lcd::sized(8, 1, &format!("[[status.page]]\nrows = ['{{result}}']\n[status.values]\n{values}"));
        assert_eq!(lcd.run("status --once; show").trim_end(), wanted, "{expression}");
    }
}

#[test]
fn the_ready_page_for_mpd_takes_a_warning_for_no_failure() {
    for (mpc, wanted) in
        [("echo 'warning: MPD 0.21 required' >&2", false), ("echo 'MPD error: refused' >&2; exit 1", true)]
    {
        let lcd = Lcd::sized(16, 2, &Lcd::unconfigured().run("config example --pages mpd"));
        lcd.install("mpc", mpc);
        assert!(
            lcd.command(&["status", "--once"]).env("PATH", lcd.search_path()).collected().status.success()
        );
        let rows = lcd.rows();
        assert_eq!((rows[1] == "No answer", rows[0].contains('·')), (wanted, !wanted), "{rows:?}");
    }
}
